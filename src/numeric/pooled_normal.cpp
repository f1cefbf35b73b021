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
  if (multiples != proportions_) {
    proportions_ = multiples;
    factor_.reset(parts_[0].rows(), parts_[0].rows());
    factorise(multiples, factor_);
  }
  draw_normal(factor_, 1 / std::sqrt(largest), x, random);
}

void PooledNormal::draw_with(Matrix part, const Vector& multiples, double* x,
                             RandomStream& random) const {
  factorise(multiples, part);
  draw_normal(part, 1, x, random);
}

void PooledNormal::factorise(const Vector& multiples, Matrix& sum) const {
  for (int k = 0; k < length(parts_); ++k) {
    add_scaled(multiples[k], parts_[k].column(0), sum.column(0), length(sum.values()));
  }
  if (!try_cholesky(sum)) throw Failure("singular");
}

}  // namespace wishgraph
