#include "rows/ranked_column.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/matrix.h"

namespace wishgraph {
namespace {

constexpr int kMaxBands = 12;
constexpr int kThresholdSweeps = 3;

// The cells between two thresholds, as origin + width x position. The outer two bands have width 1.
struct Band {
  int first = 0;
  int last = 0;
  double count = 0;
  double position = 0;
  double position_squared = 0;
  double mean = 0;
  double position_by_mean = 0;

  // The log density of the band's cells, with the Jacobian of stretching them.
  double log_density(double origin, double width, double spread) const {
    const double squares = count * square(origin) + square(width) * position_squared +
                           2 * (origin * (width * position - mean) - width * position_by_mean);
    return (count - 1) * std::log(width) - squares / (2 * square(spread));
  }
};

// Threshold b is the greatest value in band b.
class Thresholds {
 public:
  explicit Thresholds(Vector tops) : tops_(std::move(tops)) {}

  double& operator[](int b) { return tops_[b]; }
  double origin(int band) const { return tops_[std::max(band - 1, 0)]; }
  double width(int band) const {
    return band == 0 || band == length(tops_) ? 1 : tops_[band] - tops_[band - 1];
  }

 private:
  Vector tops_;
};

void step_threshold(int b, const std::vector<Band>& bands, double spread, Thresholds& thresholds,
                    RandomStream& random) {
  const auto log_density = [&] {
    if (!(thresholds.width(b) > 0 && thresholds.width(b + 1) > 0)) return -kInfinity;
    return bands[b].log_density(thresholds.origin(b), thresholds.width(b), spread) +
           bands[b + 1].log_density(thresholds.origin(b + 1), thresholds.width(b + 1), spread);
  };
  // The step must not depend on the thresholds, so the widths are guessed from the counts.
  double precision = 0;
  for (const int band : {b, b + 1}) {
    const bool is_outer = band == 0 || band + 1 == length(bands);
    precision += is_outer
                     ? bands[band].count
                     : bands[band].count / 3 + square(0.2 * bands.back().last) / bands[band].count;
  }
  const double before = log_density();
  const double old = thresholds[b];
  thresholds[b] += 2.4 * spread / std::sqrt(precision) * random.normal();
  if (!(std::log(random.uniform()) < log_density() - before)) thresholds[b] = old;
}

}  // namespace

void draw_within_levels(const RankedColumn& column, RandomStream& random) {
  const std::vector<int>& starts = column.level_starts;
  const int levels = length(starts) - 1;
  double lower = -kInfinity;
  for (int level = 0; level < levels; ++level) {
    const int count = starts[level + 1] - starts[level];
    double* values = column.values + starts[level];
    const double* means = column.means + starts[level];
    const double upper = level + 1 < levels
                             ? least(values + count, starts[level + 2] - starts[level + 1])
                             : kInfinity;
    // The lowest level is measured downwards from its upper end.
    const double end = level == 0 ? upper : lower;
    const double spread = level == 0 ? -column.spread : column.spread;
    const double unit = 1 / spread;
    for (int k = 0; k < count; ++k) values[k] = (end - means[k]) * unit;
    random.fill_truncated_excesses(values, (upper - lower) * std::abs(unit), count);
    double highest = lower;
    for (int k = 0; k < count; ++k) {
      values[k] = std::min(std::max(end + spread * values[k], lower), upper);
      highest = std::max(highest, values[k]);
    }
    lower = highest;
  }
}

void move_thresholds(const RankedColumn& column, RandomStream& random) {
  const std::vector<int>& starts = column.level_starts;
  const int levels = length(starts) - 1;
  const int stride = 1 + (levels - 1) / kMaxBands;
  std::vector<Band> bands;
  bands.reserve(kMaxBands + 1);
  for (int end = 1 + random.below(stride); bands.empty() || bands.back().last < starts.back();
       end += stride) {
    bands.push_back({bands.empty() ? 0 : bands.back().last, starts[std::min(end, levels)]});
  }
  if (bands.size() < 2) return;
  double* values = column.values;
  Vector tops(bands.size() - 1);
  for (int b = 0; b < length(tops); ++b) {
    tops[b] = greatest(values + bands[b].first, bands[b].last - bands[b].first);
    if (b > 0 && !(tops[b] > tops[b - 1])) return;
  }

  const int count = length(tops);
  Thresholds thresholds(std::move(tops));
  for (int b = 0; b < length(bands); ++b) {
    // A copy, so that the sums stay in registers.
    Band band = bands[b];
    band.count = band.last - band.first;
    const double origin = thresholds.origin(b);
    const double unit = 1 / thresholds.width(b);
    for (int k = band.first; k < band.last; ++k) {
      const double position = values[k] = (values[k] - origin) * unit;
      const double mean = column.means[k];
      band.position += position;
      band.position_squared += square(position);
      band.mean += mean;
      band.position_by_mean += position * mean;
    }
    bands[b] = band;
  }
  for (int step = 0; step < kThresholdSweeps * count; ++step) {
    step_threshold(step % count, bands, column.spread, thresholds, random);
  }
  for (int b = 0; b < length(bands); ++b) {
    const double origin = thresholds.origin(b);
    const double width = thresholds.width(b);
    for (int k = bands[b].first; k < bands[b].last; ++k) values[k] = origin + width * values[k];
  }
}

}  // namespace wishgraph
