#include "rows/slope_prior.h"

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The prior spread of a ranked variable's slopes is half-normal, with this variance. The covariates
// have variance 1, and the variable about that.
constexpr double kMeanSlopeVariance = 1;

}  // namespace

SlopePrior::SlopePrior(const Table& table, const Memory& memory)
    : table_(table), variances_(table.values.columns(), kMeanSlopeVariance) {
  restore(memory, "rows.slope_variances", variances_);
}

void SlopePrior::update(const Matrix& slopes, RandomStream& random) {
  if (!has_slopes()) return;
  for (int j = 0; j < slopes.rows(); ++j) {
    if (!table_.is_bounded(j)) continue;
    double squares = 0;
    for (int k = 0; k < slopes.columns(); ++k) squares += square(slopes(j, k));
    variances_[j] = random.generalised_inverse_gaussian((1 - slopes.columns()) / 2.0,
                                                        1 / kMeanSlopeVariance, squares);
  }
}

void SlopePrior::add_scale_prior(int j, ScalePrior& prior) const {
  if (has_slopes()) prior.add_growing(1, variances_[j] / kMeanSlopeVariance);
}

void SlopePrior::rescale(int j, double factor) {
  if (has_slopes()) variances_[j] *= square(factor);
}

void SlopePrior::save(Memory& memory) const { memory["rows.slope_variances"] = variances_; }

}  // namespace wishgraph
