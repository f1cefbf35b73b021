#include "numeric/column_update.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {

ColumnUpdate::ColumnUpdate(Matrix matrix)
    : matrix_(std::move(matrix)),
      size_(matrix_.rows()),
      padded_size_(padded(size_)),
      block_rank_(size_ <= 200 ? kMaxUpdateRank / 2 : kMaxUpdateRank),
      kernel_(kernels()),
      solution_(size_) {
  const Matrix factor = cholesky(matrix_);
  const Matrix inverted = inverse(factor);
  log_determinant_ = wishgraph::log_determinant(factor);
  inverse_ = aligned_arrays(inverse_memory_, padded_size_, size_);
  arrays_ = aligned_arrays(array_memory_, kRows + size_, size_);
  for (int j = 0; j < size_; ++j) {
    std::copy_n(inverted.column(j), size_, inverse_[j]);
    arrays_[kDiagonal][j] = inverted(j, j);
  }
}

double ColumnUpdate::inverse_at(int a, int b) const {
  if (a == b) return arrays_[kDiagonal][a];
  double value = inverse_[std::min(a, b)][std::max(a, b)];
  for (const Term& term : pending_) {
    value += term.coefficient * (arrays_[term.array][a] * arrays_[term.array][b]);
  }
  return value;
}

Matrix ColumnUpdate::inverse_block(const Vertices& vertices) const {
  Matrix block(length(vertices), length(vertices));
  for (int b = 0; b < block.columns(); ++b) {
    for (int a = 0; a <= b; ++a) block.set_symmetric(a, b, inverse_at(vertices[a], vertices[b]));
  }
  return block;
}

// Each of the two terms changes the inverse by Sherman and Morrison's formula. The positive one
// goes first, so that the matrix stays definite.
void ColumnUpdate::exchange_regression(const std::array<int, 3>& vertices,
                                       const std::array<double, 3>& before,
                                       const std::array<double, 3>& after) {
  for (int a = 0; a < 3; ++a) copy_stored_column(vertices[a], kRows + a);
  const auto inner = [&](const std::array<double, 3>& v, const double* x) {
    return v[0] * x[vertices[0]] + v[1] * x[vertices[1]] + v[2] * x[vertices[2]];
  };
  const auto add_square = [&](const std::array<double, 3>& v, double divisor) {
    terms_.clear();
    for (int a = 0; a < 3; ++a) {
      terms_.push_back({kRows + a, v[a]});
      for (int b = 0; b < 3; ++b) matrix_(vertices[a], vertices[b]) += v[a] * v[b] / divisor;
    }
    for (const Term& term : pending_) {
      terms_.push_back({term.array, term.coefficient * inner(v, arrays_[term.array])});
    }
    double* direction = arrays_[kPending + length(pending_)];
    kernel_.combine(arrays_, terms_.data(), length(terms_), direction, padded_size_);
    push_update(-1 / (divisor + inner(v, direction)));
  };
  add_square(after, after[2]);
  add_square(before, -before[2]);
  log_determinant_ += std::log(after[2] / before[2]);
  if (length(pending_) == block_rank_) apply_updates();
}

void ColumnUpdate::copy_stored_column(int k, int array) {
  double* out = arrays_[array];
  for (int i = 0; i < k; ++i) out[i] = inverse_[i][k];
  std::copy(inverse_[k] + k, inverse_[k] + padded_size_, out + k);
}

// Leaves in `terms_` the combination that gives column k of the inverse, with its stored part in
// `array`.
void ColumnUpdate::load_column(int k, int array) {
  copy_stored_column(k, array);
  terms_.resize(pending_.size() + 1);
  terms_[0] = {array, 1};
  for (int t = 0; t < length(pending_); ++t) {
    terms_[t + 1] = {pending_[t].array, pending_[t].coefficient * arrays_[pending_[t].array][k]};
  }
}

// Makes the next pending array, which the caller has filled, an update of the inverse.
void ColumnUpdate::push_update(double coefficient) {
  const int array = kPending + length(pending_);
  pending_.push_back({array, coefficient});
  kernel_.add_scaled_square(coefficient, arrays_[array], arrays_[kDiagonal], padded_size_);
}

void ColumnUpdate::begin(int j, const double* linear) {
  column_ = j;
  neighbours_.clear();
  whitened_.clear();
  // M is the inverse less the outer product of its column j over its variance.
  double* column = arrays_[kPending + length(pending_)];
  load_column(j, kPending + length(pending_));
  kernel_.combine(arrays_, terms_.data(), length(terms_), column, padded_size_);
  old_variance_ = column[j];
  if (!(old_variance_ > 0)) throw Failure("chain_breakdown", {j});
  push_update(-1 / old_variance_);
  std::copy_n(arrays_[kDiagonal], padded_size_, arrays_[kVariances]);
  std::copy_n(linear, size_, arrays_[kResiduals]);
}

// Variances and residuals are those of the regression on the neighbours, one row at a time.
void ColumnUpdate::account_for_row(int position, double sign) {
  kernel_.add_scaled_square(-sign, row(position), arrays_[kVariances], padded_size_);
  const std::array<Term, 2> terms{
      {{kResiduals, 1}, {kRows + position, -sign * whitened_[position]}}};
  kernel_.combine(arrays_, terms.data(), 2, arrays_[kResiduals], padded_size_);
}

void ColumnUpdate::add(int k) {
  const int position = length(neighbours_);
  const double variance = arrays_[kVariances][k];
  if (!(variance > 0)) throw Failure("chain_breakdown", {column_, k});
  const double unit = 1 / std::sqrt(variance);
  load_column(k, kRows + position);
  for (int a = 0; a < position; ++a) terms_.push_back({kRows + a, -row(a)[k]});
  for (Term& term : terms_) term.coefficient *= unit;
  kernel_.combine(arrays_, terms_.data(), length(terms_), row(position), padded_size_);
  neighbours_.push_back(k);
  whitened_.push_back(arrays_[kResiduals][k] * unit);
  account_for_row(position, 1);
}

int ColumnUpdate::position_of(int k) const {
  return static_cast<int>(std::find(neighbours_.begin(), neighbours_.end(), k) -
                          neighbours_.begin());
}

void ColumnUpdate::remove(int k) {
  const int last = length(neighbours_) - 1;
  for (int a = position_of(k); a < last; ++a) {
    const int next = neighbours_[a] = neighbours_[a + 1];
    const double norm = std::sqrt(square(row(a)[next]) + square(row(a + 1)[next]));
    const double cosine = row(a)[next] / norm;
    const double sine = row(a + 1)[next] / norm;
    kernel_.rotate(cosine, sine, row(a), row(a + 1), padded_size_);
    const double upper = whitened_[a];
    whitened_[a] = cosine * upper + sine * whitened_[a + 1];
    whitened_[a + 1] = cosine * whitened_[a + 1] - sine * upper;
  }
  account_for_row(last, -1);
  neighbours_.pop_back();
  whitened_.pop_back();
}

ColumnUpdate::Unexplained ColumnUpdate::without(int k) {
  // The column of L^-1 for k gives its precision and its slope among the neighbours.
  const int count = length(neighbours_);
  const int position = position_of(k);
  std::fill(solution_.begin() + position, solution_.begin() + count, 0.0);
  solution_[position] = 1;
  double precision = 0;
  double slope = 0;
  for (int a = position; a < count; ++a) {
    const double* factor = row(a);
    const double value = solution_[a] / factor[neighbours_[a]];
    for (int c = a + 1; c < count; ++c) solution_[c] -= factor[neighbours_[c]] * value;
    precision += square(value);
    slope += value * whitened_[a];
  }
  return {1 / precision, slope / precision};
}

void ColumnUpdate::finish(const Vector& whitened_column, double schur) {
  const int j = column_;
  const int count = length(neighbours_);
  double diagonal = schur;
  terms_.resize(count);
  for (int a = 0; a < count; ++a) {
    terms_[a] = {kRows + a, whitened_column[a]};
    diagonal += square(whitened_column[a]);
  }

  for (int i = 0; i < size_; ++i) {
    if (matrix_(i, j) != 0) matrix_.set_symmetric(i, j, 0);
  }
  matrix_(j, j) = diagonal;
  for (int a = count - 1; a >= 0; --a) {
    double value = terms_[a].coefficient;
    for (int c = a + 1; c < count; ++c) value -= row(a)[neighbours_[c]] * solution_[c];
    solution_[a] = value / row(a)[neighbours_[a]];
    matrix_.set_symmetric(neighbours_[a], j, solution_[a]);
  }
  log_determinant_ += std::log(schur * old_variance_);

  // The inverse is now M + v v' / schur, where v is M K[, j] off j and -1 at j. Each sweep sets
  // every column of the implied K afresh, so rounding errors in the inverse do not build up.
  double* direction = arrays_[kPending + length(pending_)];
  kernel_.combine(arrays_, terms_.data(), count, direction, padded_size_);
  direction[j] = -1;
  push_update(1 / schur);
  if (length(pending_) == block_rank_) apply_updates();
}

void ColumnUpdate::apply_updates() {
  kernel_.update_triangle(arrays_, pending_.data(), length(pending_), inverse_, padded_size_);
  pending_.clear();
  for (int i = 0; i < size_; ++i) arrays_[kDiagonal][i] = inverse_[i][i];
}

}  // namespace wishgraph
