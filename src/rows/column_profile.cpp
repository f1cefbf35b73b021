#include "rows/column_profile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/special.h"
#include "numeric/matrix.h"

namespace wishgraph {
namespace {

// This many values give the spread to within 3%.
constexpr int kSampleSize = 2000;
constexpr int kSlots = 16;
// The upper quartile of the standard normal distribution.
constexpr double kQuartile = 0.6744897501960817;

// The upper one, of an even number.
double median_of(Vector& values) {
  const auto middle = values.begin() + length(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

void add_centre_and_spread(const double* values, int count, int seen, ColumnProfile& profile) {
  const std::int64_t probes =
      std::min<std::int64_t>(count, std::int64_t{kSampleSize} * count / seen);
  Vector sample;
  for (std::int64_t probe = 0; probe < probes; ++probe) {
    const double value = values[probe * count / probes];
    if (std::isfinite(value)) sample.push_back(value);
  }
  if (sample.empty()) return;
  profile.sampled = length(sample);
  profile.median = median_of(sample);
  for (double& value : sample) value = std::abs(value - profile.median);
  sample.erase(std::remove(sample.begin(), sample.end(), 0.0), sample.end());
  if (!sample.empty()) profile.spread = median_of(sample) / kQuartile;
}

}  // namespace

ColumnProfile profile_column(const double* values, int count) {
  ColumnProfile profile{kInfinity, -kInfinity};
  std::array<double, kFewValues + 1> met{};
  // Small whole numbers, such as the levels of an item, are found again without a search.
  std::array<double, kSlots> slots{};
  slots.fill(std::nan(""));
  int seen = 0;
  for (int i = 0; i < count; ++i) {
    const double value = values[i];
    if (std::isnan(value)) continue;
    ++seen;
    if (profile.distinct <= kFewValues) {
      double& slot = slots[std::abs(value) < kSlots ? static_cast<int>(std::abs(value)) : 0];
      if (slot == value) continue;
      slot = value;
      if (std::count(met.begin(), met.begin() + profile.distinct, value) > 0) continue;
      met[profile.distinct++] = value;
    }
    profile.least = std::min(profile.least, value);
    profile.greatest = std::max(profile.greatest, value);
    profile.is_whole = profile.is_whole && value == std::floor(value);
  }
  if (seen > 0) add_centre_and_spread(values, count, seen, profile);
  return profile;
}

std::vector<int> rows_beyond(const double* values, int count, double centre, double reach) {
  std::vector<int> rows;
  for (int i = 0; i < count; ++i) {
    if (std::abs(values[i] - centre) > reach) rows.push_back(i);
  }
  return rows;
}

}  // namespace wishgraph
