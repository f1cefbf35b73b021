// The covariance Wishart distribution in a Hasse order, where the regressions of the variables on
// their earlier neighbours are independent (Khare and Rajaratnam 2011, section 5).
#ifndef WISHGRAPH_COVARIANCE_HASSE_WISHART_H_
#define WISHGRAPH_COVARIANCE_HASSE_WISHART_H_

#include <vector>

#include "covariance/cov_wishart.h"
#include "graph/poll.h"
#include "kernels/random.h"

namespace wishgraph {

class HasseWishart {
 public:
  // `distribution` must outlive the object.
  HasseWishart(const CovWishart& distribution, const Poll& poll);

  // Equation (5.5).
  double log_constant() const;
  // Corollary 4, which needs every row's shape above 1.
  Matrix mean_covariance(const Poll& poll) const;
  Matrix mean_concentration(const Poll& poll) const;
  // Theorem 3. Sets the diagonal and the edges of `covariance`, whose other entries must be zero,
  // and returns the log determinant.
  double draw(Matrix& covariance, RandomStream& random) const;

 private:
  // The Cholesky factor of U on a vertex's earlier neighbours, itself, and then its later twins.
  const Matrix& factor(int v) const { return factors_[factor_index_[v]]; }
  // (-slopes, 1) over the root of the residual, for the regression at one position of a factor.
  static Vector whitening_row(const Matrix& factor, int position);
  double set_row(int v, const double* slopes, Matrix& covariance) const;

  const CovWishart& distribution_;
  std::vector<Matrix> factors_;
  std::vector<int> factor_index_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_HASSE_WISHART_H_
