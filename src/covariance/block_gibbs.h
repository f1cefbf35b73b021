// The block Gibbs sampler of Khare and Rajaratnam (2011, theorem 2): each column of L is normal
// given the rest, and D is inverse gamma. docs/methods.md shows how a sweep takes time proportional
// to vertices times edges.
#ifndef WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_
#define WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_

#include <vector>

#include "covariance/cov_wishart.h"
#include "numeric/random.h"

namespace wishgraph {

// Sigma = L D L'.
struct ModifiedCholesky {
  Vector lower;  // the free entries of L, in the order of Graph::edges()
  Vector diagonal;
};

class BlockGibbs {
 public:
  // `distribution` must outlive the object.
  explicit BlockGibbs(const CovWishart& distribution);

  // Where column v starts in ModifiedCholesky::lower.
  int column_start(int v) const { return starts_[v]; }
  // The cost of invert() and sweep() together, in nanoseconds on a typical core.
  double cost() const;

  ModifiedCholesky dispersed_start(RandomStream& random) const;
  // Returns Sigma^-1, which the next sweep() of the same state needs.
  const Matrix& invert(const ModifiedCholesky& state);
  // One sweep, with `scale` for U. Without `random`, it takes conditional means of L and 1 / D.
  void sweep(const Matrix& scale, ModifiedCholesky& state, RandomStream* random);
  // Sets the diagonal and the edges of `covariance`.
  void multiply_out(const ModifiedCholesky& state, Matrix& covariance) const;

 private:
  void update_column(int v, double* column, RandomStream* random);
  void eliminate(int v, const double* column);

  const CovWishart& distribution_;
  const Graph& graph_;
  std::vector<int> starts_;
  Matrix inverse_;
  Matrix reduced_;  // lower triangle: U, with the residuals of earlier columns regressed out
  Matrix block_;
  Vector previous_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_
