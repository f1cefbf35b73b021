#include "rows/ranked_column.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// More levels than this are moved in groups. It covers the usual rating scales, from 0 to 10.
constexpr int kMaxBands = 12;
// The width of a band that has a share s of the cells is about s over this density.
constexpr double kTypicalDensity = 0.2;

}  // namespace

// The cells between two thresholds, which move together as value = shift + stretch x old value.
struct RankedColumn::Band : SliceSums {
  int first = 0;
  int last = 0;
  double weight = 0;   // of all its cells, by which the sums are weighted too
  double counted = 0;  // its cells, by their survey weights
  double top = 0;      // the band's greatest value, and so its upper threshold
  double shift = 0;
  double stretch = 1;

  int count() const { return last - first; }
  // The sum of squared deviations from the means, up to a constant.
  double squares() const {
    return weight * square(shift) + square(stretch) * zz +
           2 * (shift * (stretch * z - m) - stretch * zm);
  }
};

RankedColumn::RankedColumn(const double* values, std::vector<int> seen)
    : by_rank_(std::move(seen)) {
  std::stable_sort(by_rank_.begin(), by_rank_.end(),
                   [values](int a, int b) { return values[a] < values[b]; });
  for (int k = 0; k < length(by_rank_); ++k) {
    if (k == 0 || values[by_rank_[k]] != values[by_rank_[k - 1]]) starts_.push_back(k);
  }
  if (length(starts_) < 2) throw Failure("damaged");
  starts_.push_back(length(by_rank_));
}

// Two maxima at once hide their latency.
double RankedColumn::top(int level, const double* values) const {
  const int* rows = &by_rank_[starts_[level]];
  const int count = count_of(level);
  double even = values[rows[count - 1]];
  double odd = even;
  for (int k = 0; k + 1 < count; k += 2) {
    even = std::max(even, values[rows[k]]);
    odd = std::max(odd, values[rows[k + 1]]);
  }
  return std::max(even, odd);
}

Vector RankedColumn::midpoints(const double* values) const {
  Vector sorted;
  for (const int i : by_rank_) sorted.push_back(values[i]);
  Vector result;
  for (int level = 1; level < level_count(); ++level) {
    const double below = greatest(&sorted[starts_[level - 1]], count_of(level - 1));
    result.push_back((below + least(&sorted[starts_[level]], count_of(level))) / 2);
  }
  return result;
}

// Over-relaxed slice sampling (Neal 2003). Each cell is uniform on the part of its slice that lies
// between the levels below and above. It is reflected there, and jittered. The cells are gathered
// level by level, so that this runs on vectors.
void RankedColumn::update(const LatentCells& cells, RandomStream& random) const {
  double* values = cells.work[0];
  double* means = cells.work[1];
  for (int k = 0; k < length(by_rank_); ++k) {
    values[k] = cells.values[by_rank_[k]];
    means[k] = cells.means[by_rank_[k]];
  }
  find_slices(cells, random);
  const Slices slices{values, means, cells.work[2], cells.work[3]};
  const Kernels& kernel = kernels();

  const int stride = 1 + (level_count() - 1) / kMaxBands;
  std::vector<Band> bands;
  bands.reserve(kMaxBands + 1);
  double top = -kInfinity;
  for (int level = 0, end = 1 + random.below(stride); level < level_count(); end += stride) {
    Band& band = bands.emplace_back();
    band.first = starts_[level];
    for (; level < std::min(end, level_count()); ++level) {
      const int next = starts_[level + 1];
      const double upper =
          level + 1 < level_count() ? least(values + next, count_of(level + 1)) : kInfinity;
      top = kernel.reflect_in_slices(slices, starts_[level], next, top, upper, kJitter, band);
    }
    band.last = starts_[level];
    band.top = top;
    weigh(band, cells);
  }

  move_thresholds(bands, cells.spread, random);
  for (const Band& band : bands) {
    const double shift = band.shift;
    const double stretch = band.stretch;
    for (int k = band.first; k < band.last; ++k) {
      cells.values[by_rank_[k]] = shift + stretch * values[k];
    }
  }
}

// Draws each cell's slice, from the values and means in work arrays 0 and 1. Its half width goes
// into array 2, and a uniform draw for its jitter into array 3.
void RankedColumn::find_slices(const LatentCells& cells, RandomStream& random) const {
  const int count = length(by_rank_);
  const double* values = cells.work[0];
  const double* means = cells.work[1];
  double* radii = cells.work[2];
  if (cells.weights == nullptr) {
    random.fill_slices(values, means, square(cells.spread), radii, cells.work[3], padded(count));
    return;
  }
  // A squared half width is the squared deviation plus a random part, which the weight divides.
  // Slices that are taken at the means give that part alone.
  random.fill_slices(means, means, square(cells.spread), radii, cells.work[3], padded(count));
  for (int k = 0; k < count; ++k) {
    radii[k] =
        std::sqrt(square(values[k] - means[k]) + square(radii[k]) / cells.weights[by_rank_[k]]);
  }
}

void RankedColumn::weigh(Band& band, const LatentCells& cells) const {
  band.weight = band.counted = band.count();
  if (cells.weights == nullptr) return;
  band.weight = band.counted = band.z = band.zz = band.m = band.zm = 0;
  for (int k = band.first; k < band.last; ++k) {
    const double times = cells.counts == nullptr ? 1 : cells.counts[by_rank_[k]];
    const double weight = cells.weights[by_rank_[k]] * times;
    const double value = cells.work[0][k];
    const double mean = cells.work[1][k];
    band.counted += times;
    band.weight += weight;
    band.z += weight * value;
    band.zz += weight * value * value;
    band.m += weight * mean;
    band.zm += weight * value * mean;
  }
}

// One cell at a time, the boundary between two levels moves by about 1 / n, though it is uncertain
// by 1 / sqrt(n). So a Metropolis step moves each boundary, and stretches the bands on both sides
// with it. The outer two bands are only shifted.
void RankedColumn::move_thresholds(std::vector<Band>& bands, double spread,
                                   RandomStream& random) const {
  const int last = length(bands) - 1;
  const auto threshold = [&](int b) { return bands[b].shift + bands[b].stretch * bands[b].top; };
  // Band b as it would be between two thresholds.
  const auto placed = [&](int b, double lower, double upper) {
    Band band = bands[b];
    if (b > 0 && b < last) band.stretch = (upper - lower) / (band.top - bands[b - 1].top);
    band.shift = b > 0 ? lower - band.stretch * bands[b - 1].top : upper - band.top;
    return band;
  };
  // The step must not depend on the thresholds, so the widths are guessed from the counts.
  const auto precision = [&](int b) {
    const double count = bands[b].count();
    return b == 0 || b == last ? count
                               : count / 3 + square(kTypicalDensity * length(by_rank_)) / count;
  };
  // The threshold's own cell has no part in the Jacobian.
  const auto log_ratio = [&](int b, const Band& moved) {
    return (moved.counted - moved.counted / moved.count()) *
               std::log(moved.stretch / bands[b].stretch) -
           (moved.squares() - bands[b].squares()) / (2 * square(spread));
  };
  for (int b = 0; b < last; ++b) {
    const double step = kRandomWalkScale * spread / std::sqrt(precision(b) + precision(b + 1));
    const double proposal = threshold(b) + step * random.normal();
    const Band below = placed(b, b > 0 ? threshold(b - 1) : 0, proposal);
    const Band above = placed(b + 1, proposal, threshold(b + 1));
    // A negative stretch gives NaN, and so is refused.
    if (std::log(random.uniform()) < log_ratio(b, below) + log_ratio(b + 1, above)) {
      bands[b] = below;
      bands[b + 1] = above;
    }
  }
}

}  // namespace wishgraph
