#include "numeric/column_update.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {

namespace {

// Up to this size the inverse stays in the cache, and shorter queues of updates are quicker.
constexpr int kCachedSize = 200;

}  // namespace

ColumnUpdate::ColumnUpdate(Matrix matrix) : ColumnUpdate(std::move(matrix), {}, 0) {}

ColumnUpdate::ColumnUpdate(Matrix matrix, const Vector& packed_inverse, double log_determinant)
    : matrix_(std::move(matrix)),
      log_determinant_(log_determinant),
      size_(matrix_.rows()),
      padded_size_(padded(size_)),
      block_rank_(size_ <= kCachedSize ? kMaxUpdateRank / 2 : kMaxUpdateRank),
      kernel_(kernels()),
      terms_(size_ + kMaxUpdateRank + 3),
      neighbours_(size_),
      positions_(size_),
      units_(size_),
      whitened_(size_),
      solution_(size_) {
  inverse_ = aligned_arrays(inverse_memory_, padded_size_, size_);
  arrays_ = aligned_arrays(array_memory_, kRows + size_ + 3, size_);
  if (!packed_inverse.empty()) {
    const double* next = packed_inverse.data();
    for (int j = 0; j < size_; next += size_ - j++) std::copy_n(next, size_ - j, inverse_[j] + j);
  } else if (is_diagonal(matrix_)) {
    for (int j = 0; j < size_; ++j) {
      inverse_[j][j] = 1 / matrix_(j, j);
      log_determinant_ += std::log(matrix_(j, j));
    }
  } else {
    const Matrix factor = cholesky(matrix_);
    const Matrix inverted = inverse(factor);
    log_determinant_ = wishgraph::log_determinant(factor);
    for (int j = 0; j < size_; ++j) std::copy_n(inverted.column(j), size_, inverse_[j]);
  }
  apply_updates();
}

Vector ColumnUpdate::packed_inverse() const {
  Vector packed;
  packed.reserve(pair_count(size_ + 1));
  for (int j = 0; j < size_; ++j) packed.insert(packed.end(), inverse_[j] + j, inverse_[j] + size_);
  return packed;
}

void ColumnUpdate::rescale(const Vector& factors) {
  for (int j = 0; j < size_; ++j) {
    solution_[j] = 1 / factors[j];
    log_determinant_ -= 2 * std::log(factors[j]);
  }
  for (int j = 0; j < size_; ++j) {
    for (int i = 0; i < size_; ++i) matrix_(i, j) *= solution_[i] * solution_[j];
    for (int i = j; i < size_; ++i) inverse_[j][i] *= factors[i] * factors[j];
  }
  apply_updates();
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
  for (int a = 0; a < 3; ++a) {
    kernel_.symmetric_column(inverse_, vertices[a], row(a), padded_size_);
  }
  const auto inner = [&](const std::array<double, 3>& v, const double* x) {
    return v[0] * x[vertices[0]] + v[1] * x[vertices[1]] + v[2] * x[vertices[2]];
  };
  const auto add_square = [&](const std::array<double, 3>& v, double divisor) {
    const double unit = 1 / divisor;
    int count = 0;
    for (int a = 0; a < 3; ++a) {
      terms_[count++] = {kRows + a, v[a]};
      for (int b = 0; b < 3; ++b) matrix_(vertices[a], vertices[b]) += v[a] * v[b] * unit;
    }
    for (const Term& term : pending_) {
      terms_[count++] = {term.array, term.coefficient * inner(v, arrays_[term.array])};
    }
    double* direction = arrays_[kPending + length(pending_)];
    kernel_.combine(arrays_, terms_.data(), count, direction, padded_size_);
    push_update(-1 / (divisor + inner(v, direction)));
  };
  add_square(after, after[2]);
  add_square(before, -before[2]);
  log_determinant_ += std::log(after[2] / before[2]);
  if (length(pending_) == block_rank_) apply_updates();
}

// Leaves in `terms_` the combination that gives column k of the inverse, with its stored part in
// `array`. Returns the number of terms.
int ColumnUpdate::load_column(int k, int array) {
  kernel_.symmetric_column(inverse_, k, arrays_[array], padded_size_);
  int count = 0;
  for (const Term& term : pending_) {
    terms_[count++] = {term.array, term.coefficient * arrays_[term.array][k]};
  }
  terms_[count++] = {array, 1};
  return count;
}

// Makes the next pending array, which the caller has filled, an update of the inverse.
void ColumnUpdate::push_update(double coefficient) {
  const int array = kPending + length(pending_);
  pending_.push_back({array, coefficient});
  kernel_.add_scaled_square(coefficient, arrays_[array], arrays_[kDiagonal], padded_size_);
}

void ColumnUpdate::begin(int j, const double* linear) {
  column_ = j;
  count_ = 0;
  // M is the inverse less the outer product of its column j over its variance.
  const int array = kPending + length(pending_);
  kernel_.combine(arrays_, terms_.data(), load_column(j, array), arrays_[array], padded_size_);
  old_variance_ = arrays_[array][j];
  if (!(old_variance_ > 0)) throw Failure("chain_breakdown", {j});
  push_update(-1 / old_variance_);
  std::copy_n(arrays_[kDiagonal], padded_size_, arrays_[kVariances]);
  std::copy_n(linear, size_, arrays_[kResiduals]);
}

void ColumnUpdate::add(int k) {
  const int position = count_++;
  const double variance = arrays_[kVariances][k];
  if (!(variance > 0)) throw Failure("chain_breakdown", {column_, k});
  const double unit = 1 / std::sqrt(variance);
  int count = load_column(k, kRows + position);
  for (int a = 0; a < position; ++a) terms_[count++] = {kRows + a, -row(a)[k]};
  neighbours_[position] = k;
  positions_[k] = position;
  units_[position] = unit;
  whitened_[position] = arrays_[kResiduals][k] * unit;
  kernel_.regress(arrays_, terms_.data(), count, {unit, -1, -whitened_[position]}, row(position),
                  arrays_[kVariances], arrays_[kResiduals], padded_size_);
}

void ColumnUpdate::remove(int k) {
  const int last = --count_;
  clear_entry(k, column_);
  for (int a = positions_[k]; a < last; ++a) {
    const int next = neighbours_[a] = neighbours_[a + 1];
    positions_[next] = a;
    units_[a] = 1 / std::sqrt(square(row(a)[next]) + square(row(a + 1)[next]));
    const double cosine = row(a)[next] * units_[a];
    const double sine = row(a + 1)[next] * units_[a];
    kernel_.rotate(cosine, sine, row(a), row(a + 1), padded_size_);
    const double upper = whitened_[a];
    whitened_[a] = cosine * upper + sine * whitened_[a + 1];
    whitened_[a + 1] = cosine * whitened_[a + 1] - sine * upper;
  }
  terms_[0] = {kRows + last, 1};
  kernel_.regress(arrays_, terms_.data(), 1, {1, 1, whitened_[last]}, row(last),
                  arrays_[kVariances], arrays_[kResiduals], padded_size_);
}

// The column of L^-1 for k, which is left in `solution_`, gives its precision and its slope among
// the neighbours.
ColumnUpdate::Unexplained ColumnUpdate::without(int k) {
  const int position = positions_[k];
  solution_[position] = units_[position];
  double precision = square(units_[position]);
  double slope = units_[position] * whitened_[position];
  for (int c = position + 1; c < count_; ++c) {
    const double* factor = row(0) + neighbours_[c];
    double sum = 0;
    for (int a = position; a < c; ++a) sum -= factor[a * arrays_.stride] * solution_[a];
    solution_[c] = sum * units_[c];
    precision += square(solution_[c]);
    slope += solution_[c] * whitened_[c];
  }
  return {1 / precision, slope / precision};
}

void ColumnUpdate::preview_removal(int k, double* variances, double* residuals) {
  const Unexplained part = without(k);
  const double spread = std::sqrt(part.variance);
  int count = 0;
  for (int a = positions_[k]; a < count_; ++a) terms_[count++] = {kRows + a, solution_[a]};
  std::copy_n(arrays_[kVariances], padded_size_, variances);
  std::copy_n(arrays_[kResiduals], padded_size_, residuals);
  kernel_.regress(arrays_, terms_.data(), count, {spread, 1, part.residual / spread}, row(count_),
                  variances, residuals, padded_size_);
}

void ColumnUpdate::finish(const double* whitened_column, double schur) {
  const int j = column_;
  const int count = count_;
  double diagonal = schur;
  for (int a = 0; a < count; ++a) {
    terms_[a] = {kRows + a, whitened_column[a]};
    diagonal += square(whitened_column[a]);
  }

  matrix_(j, j) = diagonal;
  for (int a = count - 1; a >= 0; --a) {
    double value = terms_[a].coefficient;
    for (int c = a + 1; c < count; ++c) value -= row(a)[neighbours_[c]] * solution_[c];
    solution_[a] = value * units_[a];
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

void ColumnUpdate::abandon() {
  pending_.clear();
  apply_updates();
}

void ColumnUpdate::apply_updates() {
  if (!pending_.empty()) {
    kernel_.update_triangle(arrays_, pending_.data(), length(pending_), inverse_, size_);
  }
  pending_.clear();
  for (int i = 0; i < size_; ++i) arrays_[kDiagonal][i] = inverse_[i][i];
}

}  // namespace wishgraph
