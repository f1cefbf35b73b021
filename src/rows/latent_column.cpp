#include "rows/latent_column.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// A missing cell is drawn with this correlation to its last value (Adler 1981), so that its errors
// cancel. Nearer to -1, the cells' squares would be slow to change.
constexpr double kOverRelaxation = -0.7;

}  // namespace

LatentColumn::LatentColumn(const double* values, int count, bool is_ranked,
                           const double* censored) {
  for (int i = 0; i < count; ++i) (std::isnan(values[i]) ? missing_ : seen_).push_back(i);
  for (int i = 0; censored != nullptr && i < count; ++i) {
    if (censored[i] == 0) continue;
    censored_.push_back(i);
    limits_.push_back(values[i]);
  }
  if (is_ranked) ranks_.emplace(values, seen_);
}

void LatentColumn::update(const LatentCells& cells, RandomStream& random) const {
  const double fresh = cells.spread * std::sqrt(1 - square(kOverRelaxation));
  for (const int i : missing_) {
    const double step = cells.weights == nullptr ? fresh : fresh / std::sqrt(cells.weights[i]);
    cells.values[i] = cells.means[i] + kOverRelaxation * (cells.values[i] - cells.means[i]) +
                      step * random.normal();
  }
  if (ranks_) ranks_->update(cells, random);
  if (!censored_.empty()) update_censored(cells, random);
}

// Each one's distance below its limit, in standard deviations, is normal and positive.
void LatentColumn::update_censored(const LatentCells& cells, RandomStream& random) const {
  const int count = length(censored_);
  double* spreads = cells.work[0];
  double* means = cells.work[1];
  double* distances = cells.work[2];
  for (int c = 0; c < count; ++c) {
    const int i = censored_[c];
    spreads[c] = cells.spread / (cells.weights == nullptr ? 1 : std::sqrt(cells.weights[i]));
    means[c] = (limits_[c] - cells.means[i]) / spreads[c];
  }
  random.fill_positive_normal(means, cells.work[3], distances, count);
  for (int c = 0; c < count; ++c)
    cells.values[censored_[c]] = limits_[c] - spreads[c] * distances[c];
}

Vector LatentColumn::thresholds(const double* values) const {
  return ranks_ ? ranks_->midpoints(values) : Vector();
}

void LatentColumn::add_imputed(const double* values, Vector& imputed) const {
  if (missing_.empty()) return;
  const Vector limits = thresholds(values);
  for (const int i : missing_) {
    const auto below = std::upper_bound(limits.begin(), limits.end(), values[i]);
    imputed.push_back(ranks_ ? static_cast<double>(below - limits.begin() + 1) : values[i]);
  }
}

}  // namespace wishgraph
