#include "priors/prior_probe.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {
namespace {

// Interpolating on this many intervals gives h to 1e-5.
constexpr int kIntervals = 128;
// The prior's sampler forgets its start at once: one sweep gave the same means as twelve.
constexpr int kSettlingSweeps = 1;
// These leave a noise of about 0.08 in a log ratio, as much as the ratio varies between graphs.
constexpr int kMeasuringSweeps = 2;

// By the trapezoid rule in the log of the chi-squared variable, out to where its density, even over
// the root of the variable, has fallen by e^-15.
double mean_inverse_root(double shared, double degrees) {
  const double step = std::min(0.5, 1 / std::sqrt(degrees));
  double total = 0;
  double sum = 0;
  for (const int direction : {1, -1}) {
    for (int k = direction > 0 ? 0 : -1; k > -1000; k += direction) {
      const double u = k * step;
      const double log_density = degrees / 2 * (u - std::expm1(u));
      if (log_density - std::min(u, 0.0) / 2 < -15) break;
      total += std::exp(log_density);
      sum += std::exp(log_density) / std::sqrt(shared + degrees * std::exp(u));
    }
  }
  return sum / total;
}

}  // namespace

PriorProbe::PriorProbe(double delta) : delta_(delta), excesses_(kIntervals + 2, delta + 1) {
  for (int k = 0; k < kIntervals; ++k) {
    const double shared = delta * square(k) / (square(kIntervals) - square(k));
    excesses_[k] = 1 / square(mean_inverse_root(shared, delta + 1)) - shared;
  }
}

double PriorProbe::inverse_density(double shared) const {
  const double position = kIntervals * std::sqrt(shared / (shared + delta_));
  const int k = static_cast<int>(position);
  const double excess = excesses_[k] + (position - k) * (excesses_[k + 1] - excesses_[k]);
  return std::sqrt(2 * kPi * (shared + excess));
}

void PriorProbe::measure_column(const PriorSurrogate& graph, int j, ColumnGibbs& state,
                                double* sums) const {
  for (int k = 0; k < graph.size(); ++k) {
    if (k == j) continue;
    const bool is_edge = graph.adjacent(k, j);
    const double variance = is_edge ? state.without(k).variance : state.variances()[k];
    const double total = state.inverse_diagonal()[k];
    const double shared = (total - variance) / (total * variance);
    const double value = inverse_density(shared > 0 && shared < kInfinity ? shared : 0);
    sums[k] += (is_edge ? 1 / value : value) / kMeasuringSweeps;
  }
}

Matrix PriorProbe::measure(const PriorSurrogate& graph, RandomStream& random,
                           const Poll& poll) const {
  const int size = graph.size();
  const Matrix scale = Matrix::identity(size);
  Matrix start(size, size);
  for (int v = 0; v < size; ++v) start(v, v) = 2 * random.gamma((delta_ + graph.degree(v)) / 2);
  ColumnGibbs state(delta_, scale, std::move(start));
  Matrix sums(size, size);
  for (int sweep = 0; sweep < kSettlingSweeps + kMeasuringSweeps; ++sweep) {
    for (int j = 0; j < size; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      state.start(j);
      graph.for_neighbours(j, [&](int k) { state.add(k); });
      if (sweep >= kSettlingSweeps) measure_column(graph, j, state, sums.column(j));
      state.draw(random);
    }
  }
  return sums;
}

}  // namespace wishgraph
