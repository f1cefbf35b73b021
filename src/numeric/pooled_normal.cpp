#include "numeric/pooled_normal.h"

#include <algorithm>
#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {

void draw_normal(const Matrix& factor, double spread, double* x, RandomStream& random) {
  const int size = factor.rows();
  solve_lower(factor, size, x);
  for (int j = 0; j < size; ++j) x[j] = spread * (spread * x[j] + random.normal());
  solve_upper(factor, size, x);
}

void PooledNormal::draw(Vector& multiples, double* x, RandomStream& random) {
  double largest = 0;
  for (const double multiple : multiples) largest = std::max(largest, std::abs(multiple));
  for (double& multiple : multiples) multiple /= largest;
  if (multiples != proportions_) factorise(multiples);
  draw_normal(factor_, 1 / std::sqrt(largest), x, random);
}

void PooledNormal::factorise(const Vector& multiples) {
  proportions_ = multiples;
  const int size = parts_[0].rows();
  factor_.reset(size, size);
  for (int k = 0; k < length(parts_); ++k) {
    add_scaled(multiples[k], parts_[k].column(0), factor_.column(0), size * size);
  }
  if (!try_cholesky(factor_)) throw Failure("singular");
}

}  // namespace wishgraph
