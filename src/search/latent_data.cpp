#include "search/latent_data.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/special.h"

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

LatentData::LatentData(const Matrix& values, const std::vector<bool>& ranked)
    : columns_(values.columns()) {
  for (int j = 0; j < values.columns(); ++j) {
    Column& column = columns_[j];
    const double* x = values.column(j);
    for (int i = 0; i < values.rows(); ++i) {
      if (std::isnan(x[i])) {
        column.missing.push_back(i);
      } else if (ranked[j]) {
        column.by_rank.push_back(i);
      }
    }
    if (!ranked[j]) continue;
    std::vector<int>& rows = column.by_rank;
    std::stable_sort(rows.begin(), rows.end(), [x](int a, int b) { return x[a] < x[b]; });
    for (int k = 0; k < length(rows); ++k) {
      if (k == 0 || x[rows[k]] != x[rows[k - 1]]) column.level_starts.push_back(k);
    }
    column.level_starts.push_back(length(rows));
  }
}

// Each level is free between the highest value of the level below and the lowest of the one above.
void LatentData::update_within_levels(const Column& column, Conditional given,
                                      RandomStream& random) {
  const std::vector<int>& starts = column.level_starts;
  const double unit = 1 / given.spread;
  double lower = -kInfinity;
  for (int level = 0; level + 1 < length(starts); ++level) {
    double upper = kInfinity;
    const int next_end = starts[std::min(level + 2, length(starts) - 1)];
    for (int k = starts[level + 1]; k < next_end; ++k) {
      upper = std::min(upper, given.values[column.by_rank[k]]);
    }
    double highest = lower;
    for (int k = starts[level]; k < starts[level + 1]; ++k) {
      const int i = column.by_rank[k];
      const double mean = given.means[i];
      const double draw = random.truncated_normal((lower - mean) * unit, (upper - mean) * unit);
      given.values[i] = std::min(std::max(mean + given.spread * draw, lower), upper);
      highest = std::max(highest, given.values[i]);
    }
    lower = highest;
  }
}

// One cell at a time, the boundary between two levels moves by about 1 / n, though it is uncertain
// by 1 / sqrt(n). So these Metropolis steps move a boundary and stretch the cells on both sides
// with it.
void LatentData::move_thresholds(const Column& column, Conditional given, RandomStream& random) {
  const std::vector<int>& starts = column.level_starts;
  const int levels = length(starts) - 1;
  const int stride = 1 + (levels - 1) / kMaxBands;
  std::vector<Band> bands;
  for (int end = 1 + random.below(stride); bands.empty() || bands.back().last < starts.back();
       end += stride) {
    bands.push_back({bands.empty() ? 0 : bands.back().last, starts[std::min(end, levels)]});
  }
  if (bands.size() < 2) return;
  const auto value_at = [&](int k) -> double& { return given.values[column.by_rank[k]]; };
  Vector tops(bands.size() - 1, -kInfinity);
  for (int b = 0; b < length(tops); ++b) {
    for (int k = bands[b].first; k < bands[b].last; ++k) tops[b] = std::max(tops[b], value_at(k));
    if (b > 0 && !(tops[b] > tops[b - 1])) return;
  }

  Thresholds thresholds(tops);
  for (int b = 0; b < length(bands); ++b) {
    Band& band = bands[b];
    band.count = band.last - band.first;
    const double origin = thresholds.origin(b);
    const double unit = 1 / thresholds.width(b);
    for (int k = band.first; k < band.last; ++k) {
      const double position = value_at(k) = (value_at(k) - origin) * unit;
      const double mean = given.means[column.by_rank[k]];
      band.position += position;
      band.position_squared += square(position);
      band.mean += mean;
      band.position_by_mean += position * mean;
    }
  }
  for (int step = 0; step < kThresholdSweeps * length(tops); ++step) {
    step_threshold(step % length(tops), bands, given.spread, thresholds, random);
  }
  for (int b = 0; b < length(bands); ++b) {
    const double origin = thresholds.origin(b);
    const double width = thresholds.width(b);
    for (int k = bands[b].first; k < bands[b].last; ++k) value_at(k) = origin + width * value_at(k);
  }
}

void LatentData::update(const Matrix& concentration, Matrix& latent, RandomStream& random,
                        const Poll& poll) const {
  const int n = latent.rows();
  const int size = latent.columns();
  const auto column_mean = [&](int j) {
    return std::accumulate(latent.column(j), latent.column(j) + n, 0.0) / n;
  };
  Vector centre(size);
  for (double& value : centre) value = random.normal() / std::sqrt(n);
  solve_upper(cholesky(concentration), size, centre.data());
  for (int j = 0; j < size; ++j) centre[j] += column_mean(j);

  Vector means(n);
  for (int j = 0; j < size; ++j) {
    const Column& column = columns_[j];
    if (!is_ranked(j) && column.missing.empty()) continue;
    poll();
    const double* weights = concentration.column(j);
    std::fill(means.begin(), means.end(), dot(weights, centre.data(), size) / weights[j]);
    for (int k = 0; k < size; ++k) {
      if (k != j && weights[k] != 0)
        add_scaled(-weights[k] / weights[j], latent.column(k), means.data(), n);
    }
    const Conditional given{latent.column(j), means.data(), 1 / std::sqrt(weights[j])};
    for (const int i : column.missing) given.values[i] = means[i] + given.spread * random.normal();
    if (!is_ranked(j)) continue;
    update_within_levels(column, given, random);
    move_thresholds(column, given, random);
    // Ranks say nothing of location, so it would wander. Moving it with its mean changes nothing.
    const double shift = column_mean(j);
    for (int i = 0; i < n; ++i) given.values[i] -= shift;
    centre[j] -= shift;
  }
}

}  // namespace wishgraph
