// The logarithm of the integral of exp(f) below a limit, for a concave f that has no derivatives to
// offer. Such an integrand has one peak, of any width and anywhere, and perhaps sharp edges.
#ifndef WISHGRAPH_SKEW_NORMAL_LOG_CONCAVE_H_
#define WISHGRAPH_SKEW_NORMAL_LOG_CONCAVE_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "kernels/special.h"

namespace wishgraph {

// Below this, rounding hides the shape of a log integrand. Its peak then stands for the log
// integral, to ten digits or more.
constexpr double kLogPeakSuffices = -1e12;

class LogConcaveIntegral {
 public:
  explicit LogConcaveIntegral(std::function<double(double)> f) : f_(std::move(f)) {}

  double log_below(double limit) const {
    const Peak peak = find_peak(limit);
    if (peak.value < kLogPeakSuffices) return peak.value;
    const double low = reach(peak, -1, kInfinity);
    const double high = reach(peak, 1, limit - peak.x);
    std::vector<Panel> panels{panel(low, peak.x, peak.value), panel(peak.x, high, peak.value)};
    // No rule can do better than the rounding of f, and of x over a range in which f falls by
    // kDepth.
    const double rounding =
        kEpsilon * (std::abs(peak.value) + kDepth * std::abs(peak.x) / (high - low));
    for (;;) {
      double sum = 0;
      for (const Panel& each : panels) sum += each.value;
      Panel& worst =
          *std::max_element(panels.begin(), panels.end(),
                            [](const Panel& a, const Panel& b) { return a.gap < b.gap; });
      if (!(worst.gap > (kTolerance + rounding) * sum) || panels.size() == kMaxPanels) {
        return peak.value + std::log(sum);
      }
      const double middle = (worst.low + worst.high) / 2;
      const Panel upper = panel(middle, worst.high, peak.value);
      worst = panel(worst.low, middle, peak.value);
      panels.push_back(upper);
    }
  }

 private:
  static constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  // The gap allowed between a panel's two rules, over the integral. The finer rule is closer still.
  static constexpr double kTolerance = 3e-9;
  // The range ends where f is this far below its peak, which leaves out a share under 1e-11.
  static constexpr double kDepth = 26;
  // With this many intervals, half a normal curve meets the tolerance in one panel.
  static constexpr int kIntervals = 40;
  // Enough to close in on two sharp edges, at about 25 halvings each.
  static constexpr std::size_t kMaxPanels = 60;

  struct Point {
    double x;
    double value;
  };
  // Over `width`, f varies by less than 1.
  struct Peak {
    double x;
    double value;
    double width;
  };
  struct Panel {
    double low;
    double high;
    double value;
    double gap;
  };
  using Weights = std::array<double, kIntervals + 1>;

  Point at(double x) const { return {x, f_(x)}; }

  // The first point of a doubling walk at which f falls, or else `end`.
  Point walk_uphill(Point from, double direction, double end) const {
    for (double step = std::max(1.0, std::abs(from.x) / 2); from.x != end; step *= 2) {
      const Point next = at(step < std::abs(end - from.x) ? from.x + direction * step : end);
      if (!(next.value > from.value)) return next;
      from = next;
    }
    return from;
  }

  // Golden-section search, until f is nearly level or x has no digits left.
  Peak find_peak(double limit) const {
    const double section = (3 - std::sqrt(5.0)) / 2;
    const Point start = at(std::min(limit, 0.0));
    Point low = walk_uphill(start, -1, -kInfinity);
    Point high = walk_uphill(start, 1, limit);
    Point best = at(low.x + section * (high.x - low.x));
    for (;;) {
      const double width = high.x - low.x;
      const auto [least, top] = std::minmax(
          {low, best, high}, [](const Point& a, const Point& b) { return a.value < b.value; });
      if (!(top.value - least.value > 1) || width < 4 * kEpsilon * std::abs(best.x)) {
        return {top.x, top.value, width};
      }
      const double farther = best.x - low.x > high.x - best.x ? low.x : high.x;
      Point other = at(best.x + section * (farther - best.x));
      if (other.value > best.value) std::swap(other, best);
      (other.x < best.x ? low : high) = other;
    }
  }

  // Where the integrand has become negligible on one side, or the `room` on that side runs out.
  double reach(const Peak& peak, double direction, double room) const {
    for (double distance = peak.width; distance < room; distance *= 2) {
      const double x = peak.x + direction * distance;
      if (!(f_(x) > peak.value - kDepth)) return x;
    }
    return peak.x + direction * room;
  }

  // The Clenshaw-Curtis rule on [-1, 1] with the nodes cos(pi k / intervals).
  static Weights clenshaw_curtis(int intervals) {
    Weights weights{};
    for (int k = 0; k <= intervals; ++k) {
      double sum = 1;
      for (int j = 2; j <= intervals; j += 2) {
        sum -= (j == intervals ? 1 : 2) * std::cos(kPi * j * k / intervals) / (j * j - 1);
      }
      weights[k] = (k % intervals == 0 ? 1 : 2) * sum / intervals;
    }
    return weights;
  }

  // The integral over exp(top). The nodes include the ends, so no edge can hide beside one.
  Panel panel(double low, double high, double top) const {
    static const Weights fine = clenshaw_curtis(kIntervals);
    static const Weights coarse = clenshaw_curtis(kIntervals / 2);
    const double half = (high - low) / 2;
    double sum = 0;
    double coarse_sum = 0;
    for (int k = 0; k <= kIntervals && half > 0; ++k) {
      const double value = std::exp(f_(high - half * (1 - std::cos(kPi * k / kIntervals))) - top);
      sum += fine[k] * value;
      if (k % 2 == 0) coarse_sum += coarse[k / 2] * value;
    }
    return {low, high, half * sum, half * std::abs(sum - coarse_sum)};
  }

  std::function<double(double)> f_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_LOG_CONCAVE_H_
