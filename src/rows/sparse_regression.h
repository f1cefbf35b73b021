// A Gibbs step for slopes that are each zero or normal, under a normal likelihood.
#ifndef WISHGRAPH_ROWS_SPARSE_REGRESSION_H_
#define WISHGRAPH_ROWS_SPARSE_REGRESSION_H_

#include <algorithm>
#include <cmath>

#include "kernels/random.h"
#include "kernels/special.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {

// The likelihood is exp(linear'b - multiple b' squares b / 2). A slope that is not zero has the
// prior precision in `ridges`.
struct SlopeDensity {
  const Matrix& squares;
  double multiple;
  const double* linear;
  const double* ridges;
};

class SparseRegression : private NeighbourFactor {
 public:
  explicit SparseRegression(int size) : NeighbourFactor(size, 1) {}

  // Decides for each slope in turn whether it is zero, with all of them integrated out, and then
  // draws them. keeps(k, is_present, Bayes factor) makes each decision.
  template <typename Keeps>
  void update(const SlopeDensity& density, double* slopes, const Keeps& keeps,
              RandomStream& random) {
    restart(0);
    for (int k = 0; k < size(); ++k) {
      arrays()[kVariances][k] = density.multiple * density.squares(k, k) + density.ridges[k];
      arrays()[kResiduals][k] = density.linear[k];
    }
    for (int k = 0; k < size(); ++k) {
      if (slopes[k] != 0) add(k, density);
    }
    for (int k = 0; k < size(); ++k) {
      const bool is_present = slopes[k] != 0;
      const auto [variance, residual] =
          is_present ? without(k) : Unexplained{variances()[k], residuals()[k]};
      const double factor = std::sqrt(density.ridges[k] / variance) *
                            std::exp(std::min(square(residual) / variance / 2, kMaxExponent));
      if (keeps(k, is_present, factor) == is_present) continue;
      is_present ? rotate_out(k) : add(k, density);
    }
    double* whitened = arrays()[kOwn];
    for (int a = 0; a < neighbour_count(); ++a) whitened[a] = whitened_linear()[a] + random.normal();
    const double* values = unwhiten(whitened);
    std::fill_n(slopes, size(), 0.0);
    for (int a = 0; a < neighbour_count(); ++a) slopes[neighbour(a)] = values[a];
  }

 private:
  void add(int k, const SlopeDensity& density) {
    double* own = arrays()[kOwn];
    for (int i = 0; i < size(); ++i) own[i] = density.multiple * density.squares(i, k);
    own[k] += density.ridges[k];
    terms()[0] = {kOwn, 1};
    append(k, 1);
  }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SPARSE_REGRESSION_H_
