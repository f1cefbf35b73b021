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
      solution_(size) {}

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
  for (int a = positions_[k]; a < last; ++a) {
    const int next = neighbours_[a] = neighbours_[a + 1];
    positions_[next] = a;
    units_[a] = 1 / std::sqrt(square(row(a)[next]) + square(row(a + 1)[next]));
    const double cosine = row(a)[next] * units_[a];
    const double sine = row(a + 1)[next] * units_[a];
    kernel_.rotate(cosine, sine, row(a), row(a + 1), padded(size_));
    const double upper = whitened_[a];
    whitened_[a] = cosine * upper + sine * whitened_[a + 1];
    whitened_[a + 1] = cosine * whitened_[a + 1] - sine * upper;
  }
  terms_[0] = {row_array(last), 1};
  kernel_.regress(arrays_, terms_.data(), 1, {1, 1, whitened_[last]}, row(last),
                  arrays_[kVariances], arrays_[kResiduals], padded(size_));
  take_ridge(k, arrays_[kVariances], arrays_[kResiduals]);
}

// The column of L^-1 for k, which is left in `solution_`, gives its precision and its slope among
// the neighbours.
NeighbourFactor::Unexplained NeighbourFactor::with_own_ridge(int k) {
  const int position = positions_[k];
  std::fill(&solution_[position], &solution_[count_ - 1] + 1, 0.0);
  solution_[position] = 1;
  double precision = 0;
  double slope = 0;
  for (int a = position; a < count_; ++a) {
    const double value = solution_[a] *= units_[a];
    const double* factor = row(a);
    for (int c = a + 1; c < count_; ++c) solution_[c] -= factor[neighbours_[c]] * value;
    precision += square(value);
    slope += value * whitened_[a];
  }
  return {1 / precision, slope / precision};
}

NeighbourFactor::Unexplained NeighbourFactor::without(int k) {
  const Unexplained part = with_own_ridge(k);
  if (ridges_.empty()) return part;
  return {part.variance - ridges_[k], part.residual - shifts_[k]};
}

void NeighbourFactor::preview_removal(int k, double* variances, double* residuals) {
  const Unexplained part = with_own_ridge(k);
  const double spread = std::sqrt(part.variance);
  int count = 0;
  for (int a = positions_[k]; a < count_; ++a) terms_[count++] = {row_array(a), solution_[a]};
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
