#include "priors/correction.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// A pair's means are over about this many recent probes, plus this share of all so far. So the
// start is forgotten, and the noise changes from batch to batch, so that the batch means include
// it.
constexpr double kLeastWindow = 8;
constexpr double kWindowShare = 1.0 / 16;
// Pairs whose edge is never in doubt still get a plain mean.
constexpr double kLeastDoubt = 1e-100;
// Shrinks the shape towards none. It is about what one probe of a few doubtful edges can tell.
constexpr double kRidge = 0.05;

double doubt_of(double odds) { return 1 / (2 + odds + 1 / odds); }

}  // namespace

// Within about sqrt(p) edges, the mean error changes too little to matter.
Correction::Correction(double delta, int size, const Memory& memory)
    : delta_(delta),
      probe_(delta),
      knot_spacing_(static_cast<int>(std::sqrt(size))),
      shape_(recall(memory, "shape", 2)),
      offsets_(recall(memory, "offsets", pair_count(size))),
      tilt_(recall(memory, "tilt", offsets_.size() + 1)),
      probes_(recall(memory, "probes", 1)[0]),
      knot_means_(recall(memory, "knot_means", kMeans * (offsets_.size() / knot_spacing_ + 2))),
      pair_means_(recall(memory, "pair_means", kMeans * offsets_.size())),
      sums_(recall(memory, "probe_sums", kSums)),
      leftover_(recall(memory, "leftover", 1)[0]) {}

void Correction::save(Memory& memory) const {
  memory["shape"] = shape_;
  memory["offsets"] = offsets_;
  memory["tilt"] = tilt_;
  if (probes_ == 0) return;
  memory["probes"] = {probes_};
  memory["knot_means"] = knot_means_;
  memory["pair_means"] = pair_means_;
  memory["probe_sums"] = sums_;
  memory["leftover"] = {leftover_};
}

void Correction::learn(const PriorSurrogate& graph, Arrays odds, RandomStream& random,
                       const Poll& poll) {
  const std::vector<Reading> readings = read(graph, odds, random, poll);
  const int edges = std::min(graph.edge_count(), length(offsets_) - 1);
  average_by_pair(readings, average_by_size(readings, edges));
  ++probes_;
  solve();
}

std::vector<Correction::Reading> Correction::read(const PriorSurrogate& graph, Arrays odds,
                                                  RandomStream& random, const Poll& poll) const {
  const Matrix ratios = probe_.measure(graph, random, poll);
  Vector log_degrees(graph.size());
  for (int k = 0; k < graph.size(); ++k) log_degrees[k] = std::log(delta_ + k);
  std::vector<Reading> readings;
  readings.reserve(offsets_.size());
  for (int j = 1; j < graph.size(); ++j) {
    for (int i = 0; i < j; ++i) {
      const int own = graph.adjacent(i, j) ? 1 : 0;
      const double mean = (ratios(i, j) + ratios(j, i)) / 2;
      const double noise = square((ratios(i, j) - mean) / mean);
      // The log of a noisy mean is too small by half its relative variance.
      const double log_ratio = (2 * own - 1) * (std::log(mean) + noise / 2);
      const double surrogate = std::log(graph.odds_factor(i, j));
      const double degrees =
          log_degrees[graph.degree(i) - own] + log_degrees[graph.degree(j) - own];
      readings.push_back({{log_ratio - surrogate, surrogate, degrees},
                          noise,
                          doubt_of(odds[j][i]) + doubt_of(odds[i][j]) + kLeastDoubt});
    }
  }
  return readings;
}

// Adds the readings to the knots on either side, and returns the means at this number of edges.
Correction::Terms Correction::average_by_size(const std::vector<Reading>& readings, int edges) {
  Terms totals{};
  double doubt = 0;
  for (const Reading& reading : readings) {
    for (int t = 0; t < kTerms; ++t) totals[t] += reading.doubt * reading.terms[t];
    doubt += reading.doubt;
  }
  const int below = edges / knot_spacing_;
  const double upper = (edges % knot_spacing_ + 0.5) / knot_spacing_;
  Terms level{};
  for (const int side : {0, 1}) {
    const double share = side == 0 ? 1 - upper : upper;
    double* means = &knot_means_[kMeans * (below + side)];
    means[kTerms] += share * doubt;
    for (int t = 0; t < kTerms; ++t) {
      means[t] += share * (totals[t] - doubt * means[t]) / means[kTerms];
      level[t] += share * means[t];
    }
    // A knot without probes takes the means of the next one towards this graph.
    const int step = side == 0 ? -kMeans : kMeans;
    for (int k = kMeans * (below + side) + step; k >= 0 && k < length(knot_means_); k += step) {
      if (knot_means_[k + kTerms] == 0)
        std::copy_n(&knot_means_[k - step], kTerms, &knot_means_[k]);
    }
  }
  return level;
}

// West's (1979) update of weighted means and sums of products.
void Correction::average_by_pair(const std::vector<Reading>& readings, const Terms& level) {
  const double kept = 1 - 1 / (kLeastWindow + kWindowShare * probes_);
  std::array<double, kSums> added{};
  double* means = pair_means_.data();
  for (const Reading& reading : readings) {
    means[kTerms] = kept * means[kTerms] + reading.doubt;
    const double share = reading.doubt / means[kTerms];
    const double weight = reading.doubt * (1 - share);
    Terms left;
    for (int t = 0; t < kTerms; ++t) {
      left[t] = reading.terms[t] - level[t] - means[t];
      means[t] += share * left[t];
      for (int s = 0; s <= t; ++s) added[kTerms * t + s] += weight * left[t] * left[s];
    }
    added[kNoise] += weight * reading.noise;
    added[kWeight] += weight;
    means += kMeans;
  }
  for (int k = 0; k < kSums; ++k) sums_[k] = kept * sums_[k] + added[k];
}

// The shape is the regression of the error on the other two terms, within sizes and pairs. The tilt
// and the offsets take up the means of what it leaves.
void Correction::solve() {
  const auto sum = [&](int t, int s) {
    return sums_[kTerms * t + s] + (t == s && t > 0 ? kRidge : 0);
  };
  const double determinant = sum(1, 1) * sum(2, 2) - square(sum(2, 1));
  shape_ = {(sum(2, 2) * sum(1, 0) - sum(2, 1) * sum(2, 0)) / determinant,
            (sum(1, 1) * sum(2, 0) - sum(2, 1) * sum(1, 0)) / determinant};
  const double squares = sum(0, 0) - shape_[0] * sum(1, 0) - shape_[1] * sum(2, 0);
  leftover_ = sums_[kWeight] > 0 ? (squares - sums_[kNoise]) / sums_[kWeight] : kInfinity;

  const auto left = [&](const double* means) {
    return means[0] - shape_[0] * means[1] - shape_[1] * means[2];
  };
  for (int k = 0; k < length(offsets_); ++k) {
    offsets_[k] = left(&pair_means_[kMeans * k]);
    const double* knot = &knot_means_[kMeans * (k / knot_spacing_)];
    const double upper = (k % knot_spacing_ + 0.5) / knot_spacing_;
    tilt_[k + 1] = tilt_[k] - ((1 - upper) * left(knot) + upper * left(knot + kMeans));
  }
}

}  // namespace wishgraph
