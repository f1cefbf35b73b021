#include "skew_normal/tau_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The number of edges whose own best tau joins the grid.
constexpr int kEdgePeaks = 3;

// At an infinite alpha, the profile of tau has a peak for each edge, too narrow for a grid to find.
std::vector<Ascent> edge_peaks(const CliqueFit& problem, const std::vector<Vector>& directions,
                               const Runner& runner) {
  auto edges = make_in_parallel<EdgeLimit>(length(directions), runner, [&](int e) {
    return edge_at_best_tau(problem.design(), directions[e]);
  });
  std::stable_sort(edges.begin(), edges.end(), EdgeLimit::is_higher);
  std::vector<Ascent> peaks;
  for (int e = 0; e < length(edges) && length(peaks) < kEdgePeaks; ++e) {
    if (e > 0 && edges[e - 1].gain - edges[e].gain < 1e-4) continue;
    peaks.push_back(problem.from_edge(edges[e], runner));
  }
  return peaks;
}

Ascent with_tau_penalty(const CliqueFit& problem, Ascent fit) {
  if (problem.is_penalised()) fit.point.objective -= square(fit.point.tau) / 18;
  return fit;
}

// A golden-section search, on the scale of asinh(tau).
Ascent refine_tau(const CliqueFit& problem, Ascent best, double lowest, double highest,
                  const Runner& runner) {
  double low = std::asinh(lowest);
  double high = std::asinh(highest);
  double centre = std::asinh(best.point.tau);
  while (high - low > 1e-3) {
    const bool goes_up = high - centre > centre - low;
    const double probe = centre + 0.382 * (goes_up ? high - centre : low - centre);
    Ascent fit = with_tau_penalty(problem, problem.continued(best, std::sinh(probe), runner));
    if (fit.point.objective > best.point.objective + 1e-7) {
      (goes_up ? low : high) = centre;
      centre = probe;
      best = std::move(fit);
    } else {
      (goes_up ? high : low) = probe;
    }
  }
  return best;
}

}  // namespace

Ascent estimate_tau(const CliqueFit& problem, const Runner& runner) {
  const Vector grid{kLowestTau, -12, -5, -2.5, -1, 0, 1, 2, 3, 4.5};
  std::vector<Vector> edges = problem.find_edges(grid.back(), runner);
  std::vector<Ascent> fits = problem.profile(grid, edges, runner);
  for (Ascent& fit : fits) {
    if (fit.diverged && !problem.is_penalised()) edges.push_back(fit.point.theta);
    fit = with_tau_penalty(problem, fit);
  }
  Ascent best = *std::min_element(fits.begin(), fits.end(), is_better);
  // Each peak is refined as far as the points of the grid on either side of it.
  const auto refine = [&](const Ascent& peak) {
    const auto below = std::lower_bound(grid.begin(), grid.end(), peak.point.tau);
    const auto above = std::upper_bound(grid.begin(), grid.end(), peak.point.tau);
    Ascent fit = refine_tau(problem, peak, below == grid.begin() ? kLowestTau : *(below - 1),
                            above == grid.end() ? kHighestTau : *above, runner);
    if (is_better(fit, best)) best = std::move(fit);
  };
  for (int t = 0; t < length(fits); ++t) {
    const bool rises = t == 0 || is_better(fits[t], fits[t - 1]);
    if (rises && (t + 1 == length(fits) || !is_better(fits[t + 1], fits[t]))) refine(fits[t]);
  }
  for (const Ascent& peak : edge_peaks(problem, edges, runner)) {
    // These are at or near their own best tau already, so one far behind cannot catch up.
    if (peak.point.objective > best.point.objective - 1) refine(peak);
  }
  return best;
}

}  // namespace wishgraph
