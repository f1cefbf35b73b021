#include "numeric/column_update.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {

ColumnUpdate::ColumnUpdate(Matrix matrix) : ColumnUpdate(std::move(matrix), {}, 0) {}

ColumnUpdate::ColumnUpdate(Matrix matrix, const Vector& packed_inverse, double log_determinant)
    : NeighbourFactor(matrix.rows(), UpdatedMatrix::kArrays),
      matrix_(std::move(matrix)),
      log_determinant_(log_determinant),
      inverse_(size(), arrays(), kOwn) {
  if (!packed_inverse.empty()) {
    inverse_.assign(packed_inverse);
  } else if (is_diagonal(matrix_)) {
    Matrix inverted = matrix_;
    for (int j = 0; j < size(); ++j) {
      inverted(j, j) = 1 / matrix_(j, j);
      log_determinant_ += std::log(matrix_(j, j));
    }
    inverse_.assign(inverted);
  } else {
    const Matrix factor = cholesky(matrix_);
    log_determinant_ = wishgraph::log_determinant(factor);
    inverse_.assign(inverse(factor));
  }
}

void ColumnUpdate::rescale(const Vector& factors) {
  matrix_.rescale(reciprocals(factors));
  inverse_.rescale(factors);
  for (const double factor : factors) log_determinant_ -= 2 * std::log(factor);
}

// Each of the two terms changes the inverse by Sherman and Morrison's formula. The positive one
// goes first, so that the matrix stays definite.
void ColumnUpdate::exchange_regression(const std::array<int, 3>& vertices,
                                       const std::array<double, 3>& before,
                                       const std::array<double, 3>& after) {
  for (int a = 0; a < 3; ++a) inverse_.stored_column(vertices[a], row(a));
  const auto inner = [&](const std::array<double, 3>& v, const double* x) {
    return v[0] * x[vertices[0]] + v[1] * x[vertices[1]] + v[2] * x[vertices[2]];
  };
  const auto add_square = [&](const std::array<double, 3>& v, double divisor) {
    const double unit = 1 / divisor;
    int count = 0;
    for (int a = 0; a < 3; ++a) {
      terms()[count++] = {row_array(a), v[a]};
      for (int b = 0; b < 3; ++b) matrix_(vertices[a], vertices[b]) += v[a] * v[b] * unit;
    }
    for (const Term& term : inverse_.queue()) {
      terms()[count++] = {term.array, term.coefficient * inner(v, arrays()[term.array])};
    }
    double* direction = arrays()[inverse_.next_array()];
    combine(count, direction);
    inverse_.push(-1 / (divisor + inner(v, direction)));
  };
  add_square(after, after[2]);
  add_square(before, -before[2]);
  log_determinant_ += std::log(after[2] / before[2]);
  inverse_.apply_if_full();
}

void ColumnUpdate::begin(int j, const double* linear) {
  restart(j);
  // M is the inverse less the outer product of its column j over its variance.
  const int array = inverse_.next_array();
  combine(inverse_.column_terms(j, array, terms()), arrays()[array]);
  old_variance_ = arrays()[array][j];
  if (!(old_variance_ > 0)) throw Failure("chain_breakdown", {j});
  inverse_.push(-1 / old_variance_);
  std::copy_n(inverse_.diagonal(), padded(size()), arrays()[kVariances]);
  std::copy_n(linear, size(), arrays()[kResiduals]);
}

void ColumnUpdate::finish(const double* whitened_column, double schur) {
  const int j = column();
  const double* entries = unwhiten(whitened_column);
  double diagonal = schur;
  for (int a = 0; a < neighbour_count(); ++a) {
    terms()[a] = {row_array(a), whitened_column[a]};
    diagonal += square(whitened_column[a]);
    matrix_.set_symmetric(neighbour(a), j, entries[a]);
  }
  matrix_(j, j) = diagonal;
  log_determinant_ += std::log(schur * old_variance_);

  // The inverse is now M + v v' / schur, where v is M K[, j] off j and -1 at j. Each sweep sets
  // every column of the implied K afresh, so rounding errors in the inverse do not build up.
  double* direction = arrays()[inverse_.next_array()];
  combine(neighbour_count(), direction);
  direction[j] = -1;
  for (int a = 0; ridges() != nullptr && a < neighbour_count(); ++a) {
    const double excess = ridges()[neighbour(a)] * entries[a];
    direction[neighbour(a)] -= excess;
    matrix_(j, j) -= excess * entries[a];
  }
  inverse_.push(1 / schur);
  inverse_.apply_if_full();
}

}  // namespace wishgraph
