// A maximum-likelihood fit of a Gaussian model, of either kind.
#ifndef WISHGRAPH_NUMERIC_GAUSSIAN_FIT_H_
#define WISHGRAPH_NUMERIC_GAUSSIAN_FIT_H_

#include "numeric/matrix.h"

namespace wishgraph {

enum class GaussianModel { kConcentration, kCovariance };

struct FitOptions {
  double tolerance = 1e-9;
  int max_sweeps = 2000;
  // For each component of a covariance graph that fits this many observations badly.
  int max_starts = 1;
  double observations = 0;
};

struct GaussianFit {
  Matrix covariance;
  Matrix concentration;
  double discrepancy = 0;  // log |Sigma| + tr(K S), which the fit minimises
  bool converged = true;
  bool multimodal = false;  // whether different starts reached different maxima
};

inline GaussianFit fit_with_covariance(const Matrix& covariance, const Matrix& sample) {
  const Matrix factor = cholesky(covariance);
  GaussianFit fit{covariance, inverse(factor), log_determinant(factor)};
  fit.discrepancy += dot(fit.concentration.column(0), sample.column(0), length(sample.values()));
  return fit;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_GAUSSIAN_FIT_H_
