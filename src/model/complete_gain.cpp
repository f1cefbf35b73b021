#include "model/complete_gain.h"

#include <algorithm>
#include <cmath>

#include "hiw/exact_constant.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Blocks up to this size are cheap, and more accurate without the inverse.
constexpr int kSmallBlock = 6;
// A product of pivots within this factor of 1 has room for another.
constexpr double kSafeProduct = 1e100;

}  // namespace

double BlockDeterminants::operator()(const Vertices& vertices) {
  if (length(vertices) <= std::max(matrix_.rows() / 2, kSmallBlock)) {
    return of_block(matrix_, vertices);
  }
  if (inverse_.rows() == 0) {
    const Matrix factor = cholesky(matrix_);
    whole_ = log_determinant(factor);
    inverse_ = inverse(factor);
  }
  others_.clear();
  for (int v = 0, next = 0; v < matrix_.rows(); ++v) {
    if (next < length(vertices) && vertices[next] == v) {
      ++next;
    } else {
      others_.push_back(v);
    }
  }
  return whole_ + of_block(inverse_, others_);
}

double BlockDeterminants::of_block(const Matrix& matrix, const Vertices& vertices) {
  const int size = length(vertices);
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) work_(i, j) = matrix(vertices[i], vertices[j]);
  }
  if (!extend_cholesky(work_, 0, size)) throw Failure("singular", vertices);
  double sum = 0;
  double product = 1;
  for (int j = 0; j < size; ++j) {
    product *= work_(j, j);
    if (j + 1 < size && product < kSafeProduct && product > 1 / kSafeProduct) continue;
    sum += std::log(product);
    product = 1;
  }
  return 2 * sum;
}

CompleteGain::CompleteGain(const GraphModel& model)
    : model_(model),
      has_unit_prior_(model.prior_scale.values() == Matrix::identity(model.size()).values()),
      prior_(model.prior_scale),
      posterior_(model.posterior_scale) {
  for (int size = 0; size <= model.size(); ++size) {
    unit_gains_.push_back(log_complete_constant(model.posterior_delta(), size, 0) -
                          log_complete_constant(model.delta, size, 0));
  }
}

double CompleteGain::operator()(const Vertices& vertices) {
  const int others = length(vertices) - 1;
  const double prior = has_unit_prior_ ? 0 : (model_.delta + others) * prior_(vertices);
  const double posterior = (model_.posterior_delta() + others) * posterior_(vertices);
  return unit_gains_[length(vertices)] + (prior - posterior) / 2;
}

}  // namespace wishgraph
