// The block Gibbs sampler of Khare and Rajaratnam (2011, theorem 2): each column of L is normal
// given the rest, and D is inverse gamma. docs/methods.md shows how a sweep takes time proportional
// to vertices times edges.
#ifndef WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_
#define WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_

#include <vector>

#include "covariance/cov_wishart.h"
#include "kernels/random.h"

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
  BlockGibbs(const BlockGibbs&) = delete;
  BlockGibbs& operator=(const BlockGibbs&) = delete;

  // Where column v starts in ModifiedCholesky::lower.
  int column_start(int v) const { return starts_[v]; }
  // The cost of invert() and sweep() together, in nanoseconds on a typical core.
  double cost() const;

  ModifiedCholesky dispersed_start(RandomStream& random) const;
  // Computes Sigma^-1, which the next sweep() of the same state needs.
  void invert(const ModifiedCholesky& state);
  // tr(Sigma^-1 A) for a symmetric A, after invert().
  double trace_with(const Matrix& matrix) const;
  // One sweep, with `scale` for U. Without `random`, it takes conditional means of L and 1 / D.
  void sweep(const Matrix& scale, ModifiedCholesky& state, RandomStream* random);
  // Sets the diagonal and the edges of `covariance`.
  void multiply_out(const ModifiedCholesky& state, Matrix& covariance) const;

 private:
  void set_terms(int v, const double* column);
  void factorise_block(int v);
  void update_column(int v, double* column, RandomStream* random);
  void eliminate(int v, const double* column);

  const CovWishart& distribution_;
  const Graph& graph_;
  const Kernels& kernel_;
  std::vector<int> starts_;

  Vector memory_;
  Arrays inverse_{};
  // The scatter matrix, once the residuals of earlier columns are regressed out, is U + C + C'.
  Arrays change_{};
  double* scatter_ = nullptr;  // its current column, with zeros down to the diagonal
  Vector variances_;           // its diagonal, as far as the current column

  // The Cholesky factor of the block of Sigma^-1 on these vertices, which are in decreasing order.
  Vertices factored_;
  Matrix factor_;
  Vector solution_;
  std::vector<Term> terms_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_BLOCK_GIBBS_H_
