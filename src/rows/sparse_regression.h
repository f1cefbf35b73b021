// A Gibbs step for slopes that are each zero or normal, under a normal likelihood.
#ifndef WISHGRAPH_ROWS_SPARSE_REGRESSION_H_
#define WISHGRAPH_ROWS_SPARSE_REGRESSION_H_

#include <vector>

#include "kernels/random.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {

// Slopes that share a prior probability of not being zero, which is uniform.
struct SlopeGroup {
  int members;
  int present;

  // The prior odds of a slope that is not among those `present`, given the others.
  double odds() const { return (1.0 + present) / (members - present); }
};

// The likelihood is exp(linear'b - multiple b' squares b / 2). A slope that is not zero has the
// prior precision in `ridges`.
struct SlopeDensity {
  double multiple;
  const Vector& linear;
  const Vector& ridges;
  const std::vector<SlopeGroup*>& groups;
};

class SparseRegression : private NeighbourFactor {
 public:
  explicit SparseRegression(int size);

  // Takes the `squares` of the next updates.
  void prepare(Matrix squares, RandomStream& random);
  const Matrix& squares() const { return squares_; }
  // Decides which slopes are zero, with all of them integrated out, and then draws them. Keeps the
  // groups' counts.
  void update(const SlopeDensity& density, Vector& slopes, RandomStream& random);
  // The conditional probability that each slope is not zero, at its turn in the last update.
  const Vector& probabilities() const { return probabilities_; }
  // After an update: each slope's estimate and its error under a flat prior, given the others.
  void estimate(const Vector& ridges, double* estimates, double* errors);

 private:
  static constexpr int kNoPartner = -1;

  void add(int k, const SlopeDensity& density);
  void set_present(int k, bool is_present, const SlopeDensity& density);
  void update_one(int k, const SlopeDensity& density, RandomStream& random);
  void update_two(int k, int partner, const SlopeDensity& density, RandomStream& random);

  Matrix squares_;
  Vertices partners_;
  std::vector<bool> is_present_;
  Vector probabilities_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SPARSE_REGRESSION_H_
