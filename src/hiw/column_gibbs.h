// The Gibbs step that redraws one column of a G-Wishart matrix K given the others, and what each
// neighbour contributes once that column is integrated out.
#ifndef WISHGRAPH_HIW_COLUMN_GIBBS_H_
#define WISHGRAPH_HIW_COLUMN_GIBBS_H_

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/random.h"
#include "kernels/special.h"
#include "numeric/column_update.h"

namespace wishgraph {

class ColumnGibbs : public ColumnUpdate {
 public:
  // `scale` is D, and must outlive the object.
  ColumnGibbs(double delta, const Matrix& scale, Matrix concentration)
      : ColumnUpdate(std::move(concentration)),
        delta_(delta),
        scale_(scale),
        ratios_(padded(scale.rows())) {}

  // A step is start(), any number of add() and remove(), and draw().
  void start(int j) {
    begin(j, scale_.column(j));
    variance_ = 1 / scale_(j, j);
  }

  // L' K[N, j] is a vector of independent normals, and the Schur complement is gamma.
  void draw(RandomStream& random) {
    const double spread = std::sqrt(variance_);
    column_ = whitened_linear();
    for (double& value : column_) value = spread * random.normal() - variance_ * value;
    // With a delta below 1, the Schur complement is now and then lost in the rounding of K[j, j].
    // The floor keeps K invertible, and moves it by no more than that share of the entry.
    const double floor = 1e-11 * dot(column_.data(), column_.data(), length(column_));
    finish(column_, std::max(2 * variance_ * random.gamma(delta_ / 2), floor + 1e-11 * variance_));
  }

  // A neighbour multiplies the density by ratio_unit() times its ratio, exp(exponent) over the root
  // of its unexplained variance.
  double ratio_unit() const { return std::sqrt(2 * kPi * variance_); }
  double candidate_exponent(int k) const { return exponent({variances()[k], residuals()[k]}); }
  double neighbour_ratio(int k) {
    const Unexplained part = without(k);
    return std::exp(std::min(exponent(part), 345.0)) / std::sqrt(part.variance);
  }
  // The ratios of all other vertices from `first` on, over exp(offset). Indexed by vertex.
  const double* candidate_ratios(int first, double offset = 0) {
    const int from = first / kVectorStep * kVectorStep;
    kernels().normal_ratios(residuals() + from, variances() + from, variance_ / 2, offset,
                            ratios_.data() + from, length(ratios_) - from);
    return ratios_.data();
  }

 private:
  double exponent(Unexplained part) const {
    return variance_ * square(part.residual) / (2 * part.variance);
  }

  double delta_;
  const Matrix& scale_;
  double variance_ = 1;  // 1 / D[j, j]
  Vector column_;
  Vector ratios_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_COLUMN_GIBBS_H_
