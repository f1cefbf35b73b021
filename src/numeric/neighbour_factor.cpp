#include "numeric/neighbour_factor.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {

NeighbourFactor::NeighbourFactor(int size, int own_arrays, int most)
    : size_(size),
      first_row_(kOwn + own_arrays),
      arrays_(aligned_arrays(memory_, first_row_ + most + 3, size)),
      terms_(size + kMaxUpdateRank + 3),
      neighbours_(size),
      positions_(size),
      units_(size),
      whitened_(size),
      solution_(size),
      slots_(size) {}

void NeighbourFactor::set_ridge(int k, double ridge, double shift) {
  ridges_.resize(positions_.size());
  shifts_.resize(positions_.size());
  arrays_[kVariances][k] += ridges_[k] = ridge;
  arrays_[kResiduals][k] += shifts_[k] = shift;
}

void NeighbourFactor::take_ridge(int k, double* variances, double* residuals) const {
  if (ridges_.empty()) return;
  variances[k] -= ridges_[k];
  residuals[k] -= shifts_[k];
}

void NeighbourFactor::append(int k, int count) {
  const int position = count_++;
  const double variance = arrays_[kVariances][k];
  if (!(variance > 0)) throw Failure("chain_breakdown", {column_, k});
  const double unit = 1 / std::sqrt(variance);
  for (int a = 0; a < position; ++a) terms_[count++] = {row_array(a), -row(a)[k]};
  neighbours_[position] = k;
  positions_[k] = position;
  units_[position] = unit;
  whitened_[position] = arrays_[kResiduals][k] * unit;
  kernel_.regress(arrays_, terms_.data(), count, {unit, -1, -whitened_[position]}, row(position),
                  arrays_[kVariances], arrays_[kResiduals], padded(size_));
  if (ridges_.empty()) return;
  // The new row came from M without the ridge.
  row(position)[k] = std::sqrt(variance);
  arrays_[kVariances][k] = arrays_[kResiduals][k] = 0;
}

void NeighbourFactor::rotate_out(int k) {
  const int last = --count_;
  if (positions_[k] < inverted_) --inverted_;
  for (int a = positions_[k]; a < last; ++a) {
    const int next = neighbours_[a] = neighbours_[a + 1];
    positions_[next] = a;
    units_[a] = 1 / std::sqrt(square(row(a)[next]) + square(row(a + 1)[next]));
    const double cosine = row(a)[next] * units_[a];
    const double sine = row(a + 1)[next] * units_[a];
    kernel_.rotate(cosine, sine, row(a), row(a + 1), padded(size_));
    if (a < inverted_) kernel_.rotate(cosine, sine, inverse_[a], inverse_[a + 1], slot_count_);
    const double upper = whitened_[a];
    whitened_[a] = cosine * upper + sine * whitened_[a + 1];
    whitened_[a + 1] = cosine * whitened_[a + 1] - sine * upper;
  }
  terms_[0] = {row_array(last), 1};
  kernel_.regress(arrays_, terms_.data(), 1, {1, 1, whitened_[last]}, row(last),
                  arrays_[kVariances], arrays_[kResiduals], padded(size_));
  take_ridge(k, arrays_[kVariances], arrays_[kResiduals]);
}

void NeighbourFactor::extend_inverse() {
  if (inverted_ == 0 || used_slots_ + count_ - inverted_ > slot_count_) {
    inverted_ = used_slots_ = 0;
    slot_count_ = padded(count_ + count_ / 4 + 2);
    if (slot_count_ > inverse_.stride)
      inverse_ = aligned_arrays(inverse_memory_, slot_count_ + 2 * kVectorStep, slot_count_);
  }
  for (; inverted_ < count_; ++inverted_) {
    const int k = neighbours_[inverted_];
    const double unit = units_[inverted_];
    for (int a = 0; a < inverted_; ++a) terms_[a] = {a, -unit * row(a)[k]};
    kernel_.combine(inverse_, terms_.data(), inverted_, inverse_[inverted_], slot_count_);
    inverse_[inverted_][slots_[k] = used_slots_++] = unit;
  }
}

// The column of L^-1 for k gives its precision and its slope among the neighbours.
NeighbourFactor::Unexplained NeighbourFactor::with_own_ridge(int k) {
  if (inverted_ < count_) extend_inverse();
  const Arrays column{inverse_.first + slots_[k], inverse_.stride};
  double precision = 0;
  double slope = 0;
  for (int a = 0; a < count_; ++a) {
    precision += square(*column[a]);
    slope += *column[a] * whitened_[a];
  }
  return {1 / precision, slope / precision};
}

NeighbourFactor::Unexplained NeighbourFactor::less_ridge(int k, Unexplained part) const {
  if (ridges_.empty()) return part;
  return {part.variance - ridges_[k], part.residual - shifts_[k]};
}

NeighbourFactor::Unexplained NeighbourFactor::without(int k) {
  return less_ridge(k, with_own_ridge(k));
}

NeighbourFactor::UnexplainedPair NeighbourFactor::without(int a, int b) {
  const Unexplained first = with_own_ridge(a);
  const Unexplained second = with_own_ridge(b);
  double shared = 0;
  for (int c = 0; c < count_; ++c) shared -= inverse_[c][slots_[a]] * inverse_[c][slots_[b]];
  // Each one's slope on the other is `shared` times its variance.
  const double gain = 1 / (1 - square(shared) * first.variance * second.variance);
  const auto freed = [&](Unexplained own, Unexplained other) -> Unexplained {
    return {gain * own.variance, gain * (own.residual + shared * own.variance * other.residual)};
  };
  return {{less_ridge(a, freed(first, second)), less_ridge(b, freed(second, first))},
          gain * shared * first.variance * second.variance};
}

NeighbourFactor::UnexplainedPair NeighbourFactor::outside(int a, int b, double entry) const {
  for (int c = 0; c < count_; ++c) entry -= row(c)[a] * row(c)[b];
  return {{{{variances()[a], residuals()[a]}, {variances()[b], residuals()[b]}}}, entry};
}

NeighbourFactor::Unexplained NeighbourFactor::in_place_of(int k, int outsider) {
  const Unexplained part = with_own_ridge(k);
  double slope = 0;
  for (int c = positions_[k]; c < count_; ++c) slope += inverse_[c][slots_[k]] * row(c)[outsider];
  return {variances()[outsider] + square(slope) * part.variance,
          residuals()[outsider] + slope * part.residual};
}

void NeighbourFactor::preview_removal(int k, double* variances, double* residuals) {
  const Unexplained part = with_own_ridge(k);
  const double spread = std::sqrt(part.variance);
  int count = 0;
  for (int a = positions_[k]; a < count_; ++a)
    terms_[count++] = {row_array(a), inverse_[a][slots_[k]]};
  std::copy_n(arrays_[kVariances], padded(size_), variances);
  std::copy_n(arrays_[kResiduals], padded(size_), residuals);
  kernel_.regress(arrays_, terms_.data(), count, {spread, 1, part.residual / spread}, row(count_),
                  variances, residuals, padded(size_));
  take_ridge(k, variances, residuals);
}

const double* NeighbourFactor::unwhiten(const double* whitened) {
  for (int a = count_ - 1; a >= 0; --a) {
    double value = whitened[a];
    for (int c = a + 1; c < count_; ++c) value -= row(a)[neighbours_[c]] * solution_[c];
    solution_[a] = value * units_[a];
  }
  return solution_.data();
}

double NeighbourFactor::draw_whitened(double delta, double variance, RandomStream& random,
                                      double* whitened) const {
  const double spread = std::sqrt(variance);
  double squares = variance;
  for (int a = 0; a < count_; ++a) {
    whitened[a] = spread * random.normal() - variance * whitened_[a];
    squares += square(whitened[a]);
  }
  return std::max(2 * variance * random.gamma(delta / 2), kLeastSchurShare * squares);
}

}  // namespace wishgraph
