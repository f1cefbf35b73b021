#include "posterior/correction.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "knob.h"

namespace wishgraph {
namespace {

// An offset is a mean over about this many recent probes, and this share of all so far.
const double kLeastWindow = knob("WINDOW", 4);
const double kWindowShare = knob("WSHARE", 1.0 / 16);
// Pairs whose edge is never in doubt still get a plain mean.
constexpr double kLeastDoubt = 1e-100;

double doubt_of(double odds) { return 1 / (2 + odds + 1 / odds); }

}  // namespace

Correction::Correction(double delta, int size, const Memory& memory)
    : probe_(delta),
      probes_(recall(memory, "probes", 1)[0]),
      knot_spacing_(static_cast<int>(std::sqrt(size))),
      offsets_(recall(memory, "offsets", pair_count(size))),
      tilt_(recall(memory, "tilt", offsets_.size() + 1)),
      offset_weights_(recall(memory, "offset_weights", offsets_.size())),
      slopes_(recall(memory, "slopes", offsets_.size() / knot_spacing_ + 2)),
      slope_weights_(recall(memory, "slope_weights", slopes_.size())),
      leftover_(recall(memory, "leftover", 2)) {}

void Correction::save(Memory& memory) const {
  memory["probes"] = {probes_};
  memory["offsets"] = offsets_;
  memory["tilt"] = tilt_;
  memory["offset_weights"] = offset_weights_;
  memory["slopes"] = slopes_;
  memory["slope_weights"] = slope_weights_;
  memory["leftover"] = leftover_;
}

void Correction::learn(const PriorSurrogate& graph, Arrays odds, RandomStream& random,
                       const Poll& poll) {
  const Matrix ratios = probe_.measure(graph, random, poll);
  std::vector<Reading> readings;
  readings.reserve(offsets_.size());
  for (int j = 1; j < graph.size(); ++j) {
    for (int i = 0; i < j; ++i) {
      const double mean = (ratios(i, j) + ratios(j, i)) / 2;
      const double noise = square((ratios(i, j) - mean) / mean);
      // The log of a noisy mean is too small by half its relative variance.
      const double unbiased = mean * (1 + noise / 2);
      const double ratio = graph.adjacent(i, j) ? unbiased : 1 / unbiased;
      readings.push_back({std::log(ratio / graph.odds_factor(i, j)), noise,
                          doubt_of(odds[j][i]) + doubt_of(odds[i][j]) + kLeastDoubt});
    }
  }
  const int edges = std::min(graph.edge_count(), length(offsets_) - 1);
  learn_tilt(readings, edges);
  learn_offsets(readings, edges);
}

void Correction::learn_tilt(const std::vector<Reading>& readings, int edges) {
  double sum = 0;
  double doubt = 0;
  for (const Reading& reading : readings) {
    sum += reading.doubt * reading.error;
    doubt += reading.doubt;
  }
  const int below = edges / knot_spacing_;
  const double share = (edges % knot_spacing_ + 0.5) / knot_spacing_;
  for (const int knot : {below, below + 1}) {
    const double weight = knot == below ? 1 - share : share;
    slope_weights_[knot] += weight * doubt;
    slopes_[knot] += weight * (sum - doubt * slopes_[knot]) / slope_weights_[knot];
  }
  // A knot without probes takes the slope of the next one towards this graph.
  for (int knot = below + 2; knot < length(slopes_); ++knot) {
    if (slope_weights_[knot] == 0) slopes_[knot] = slopes_[knot - 1];
  }
  for (int knot = below - 1; knot >= 0; --knot) {
    if (slope_weights_[knot] == 0) slopes_[knot] = slopes_[knot + 1];
  }
  for (int m = 0; m < length(offsets_); ++m) {
    const double* slope = &slopes_[m / knot_spacing_];
    const double upper = (m % knot_spacing_ + 0.5) / knot_spacing_;
    tilt_[m + 1] = tilt_[m] - (slope[0] + upper * (slope[1] - slope[0]));
  }
}

void Correction::learn_offsets(const std::vector<Reading>& readings, int edges) {
  const double slope = tilt_[edges] - tilt_[edges + 1];
  const double kept = 1 - 1 / (kLeastWindow + kWindowShare * probes_++);
  leftover_[0] *= kept;
  leftover_[1] *= kept;
  for (int pair = 0; pair < length(readings); ++pair) {
    const Reading& reading = readings[pair];
    const double left = reading.error - slope - offsets_[pair];
    offset_weights_[pair] = kept * offset_weights_[pair] + reading.doubt;
    offsets_[pair] += reading.doubt / offset_weights_[pair] * left;
    leftover_[0] += reading.doubt * (square(left) - reading.noise);
    leftover_[1] += reading.doubt;
  }
}

}  // namespace wishgraph
