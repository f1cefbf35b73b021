// Student's t: each window's precision matrix is multiplied by a weight, which is gamma with mean 1
// and shape nu / 2.
#ifndef WISHGRAPH_ROWS_TAILS_H_
#define WISHGRAPH_ROWS_TAILS_H_

#include <string>

#include "numeric/memory.h"
#include "rows/scale_prior.h"

namespace wishgraph {

// The log density of a t vector of this size, but for the terms in its determinant and distance.
double log_t_constant(double nu, int size);

class Tails {
 public:
  // `name` is the entry of nu in the memory.
  Tails(std::string name, const Memory& memory);

  // Draws nu with the weights integrated out, and then the weights.
  void update(const Vector& distances, int size, RandomStream& random);
  // The same for weights that are held to a mean of 1. These need no stretch().
  void update_relative(const Vector& distances, int size, RandomStream& random);
  // The likelihood is the same if the weights and the covariance matrix grow alike. This draws the
  // root of such a factor, given what the matrix's `prior` says of it, and applies it to the
  // weights.
  double stretch(ScalePrior prior, RandomStream& random);

  double nu() const { return nu_[0]; }
  const Vector& weights() const { return weights_; }
  // Their conditional means.
  const Vector& expected_weights() const { return expected_; }
  void save(Memory& memory) const { memory[name_] = nu_; }

 private:
  std::string name_;
  Vector nu_;
  Vector weights_;
  Vector expected_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_TAILS_H_
