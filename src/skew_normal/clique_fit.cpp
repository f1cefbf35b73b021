#include "skew_normal/clique_fit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/failure.h"
#include "numeric/random.h"
#include "numeric/special.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

// Every start is followed until |alpha| passes the first of these, and the best few to the second,
// where the gain is within about n / 1e8 of its supremum.
constexpr double kScreeningAlpha = 2e3;
constexpr double kFinalAlpha = 1e8;
constexpr int kFinalists = 4;
constexpr double kEdgeSharpness = 100;
constexpr double kLimitSharpness = 1e4;
constexpr double kSoftened = 200;
// With more rows than this, any sharp end of the data shows in their skewness too, unless tau is so
// high that the end cuts off only a few rows.
constexpr int kMaxEdgeRows = 5000;
constexpr double kHighTau = 1.5;
// The number of edges whose own best tau joins the grid.
constexpr int kEdgePeaks = 3;

// Small samples have the most local maxima, and afford the most starts.
int starts_for(int rows, int size) {
  return std::clamp(24000 / rows, size == 1 ? 4 : 2,
                    size == 1 ? 4 : std::min(12 * size * size, 300));
}

bool is_better(const Ascent& a, const Ascent& b) { return a.point.objective > b.point.objective; }

bool is_higher(const EdgeLimit& a, const EdgeLimit& b) { return a.gain > b.gain; }

}  // namespace

CliqueFit::CliqueFit(const Matrix& residuals, const Matrix& covariates, const Vertices& clique,
                     bool penalised)
    : penalised_(penalised),
      design_{Matrix(residuals.rows(), length(clique) + covariates.columns()), length(clique)},
      start_count_(starts_for(residuals.rows(), length(clique))) {
  const int n = residuals.rows();
  const int size = design_.size;
  Matrix& rows = design_.rows;
  std::copy(covariates.values().begin(), covariates.values().end(), rows.column(size));
  // Gram-Schmidt, whose coefficients are the Cholesky factor of the covariance matrix.
  factor_.reset(size, size);
  for (int j = 0; j < size; ++j) {
    double* column = rows.column(j);
    std::copy_n(residuals.column(clique[j]), n, column);
    const double variance = dot(column, column, n) / n;
    for (int a = 0; a < j; ++a) {
      factor_(j, a) = dot(rows.column(a), column, n) / n;
      add_scaled(-factor_(j, a), rows.column(a), column, n);
    }
    factor_(j, j) = std::sqrt(dot(column, column, n) / n);
    if (!(square(factor_(j, j)) > 1e-13 * variance)) throw Failure("no_maximum", clique);
    for (int i = 0; i < n; ++i) column[i] /= factor_(j, j);
  }
  find_directions();
}

// Power iteration on the third moments, shifted so that the skewness rises steadily.
CliqueFit::Direction CliqueFit::towards_skewness(Vector direction, int steps) const {
  const Matrix& rows = design_.rows;
  const int n = rows.rows();
  Vector squares(n);
  for (int step = 0;; ++step) {
    normalise(direction);
    std::fill(squares.begin(), squares.end(), 0.0);
    for (int j = 0; j < design_.size; ++j)
      add_scaled(direction[j], rows.column(j), squares.data(), n);
    for (double& value : squares) value *= value;
    Vector pull(design_.size);
    for (int j = 0; j < design_.size; ++j) pull[j] = dot(rows.column(j), squares.data(), n) / n;
    const double skewness = dot(pull.data(), direction.data(), design_.size);
    const double strength = std::sqrt(dot(pull.data(), pull.data(), design_.size));
    if (step == steps || strength == 0) return {direction, skewness};
    add_scaled(skewness < 0 ? -0.5 * strength : 0.5 * strength, direction.data(), pull.data(),
               design_.size);
    direction = pull;
  }
}

// First the distinct peaks of skewness, and then directions at random. The stream is fixed, so that
// a fit depends on its data alone.
void CliqueFit::find_directions() {
  const int size = design_.size;
  RandomStream random(Seed(0));
  const auto random_direction = [&] {
    Vector direction(size);
    for (double& value : direction) value = random.normal();
    return direction;
  };
  if (size == 1) {
    directions_ = {towards_skewness({1}, 0), towards_skewness({-1}, 0)};
  }
  for (int attempt = 0; size > 1 && attempt < std::clamp(start_count_, 4, 30); ++attempt) {
    Direction peak = towards_skewness(random_direction(), 10);
    const bool is_known = std::any_of(
        directions_.begin(), directions_.end(),
        [&](const Direction& d) { return dot(d.unit.data(), peak.unit.data(), size) > 0.97; });
    if (!is_known) directions_.push_back(std::move(peak));
  }
  std::stable_sort(directions_.begin(), directions_.end(),
                   [](const Direction& a, const Direction& b) { return a.skewness > b.skewness; });
  // With many rows, directions at random are hopeless beside the peaks.
  if (start_count_ <= 4)
    start_count_ = std::min(start_count_, length(directions_) * (size == 1 ? 2 : 1));
  while (2 * length(directions_) < start_count_) {
    directions_.push_back(towards_skewness(random_direction(), 0));
  }
}

bool CliqueFit::needs_edges(double tau) const {
  return !penalised_ && (design_.rows.rows() <= kMaxEdgeRows || tau > kHighTau);
}

std::vector<Vector> CliqueFit::find_edges(double highest_tau, const Runner& runner) const {
  if (!needs_edges(highest_tau)) return {};
  std::vector<Vector> units(std::max(start_count_, length(directions_)));
  for (int a = 0; a < length(units); ++a) units[a] = directions_[a % length(directions_)].unit;
  return edge_directions(design_, units, std::max(start_count_ / 4 + 1, 2), runner.poll);
}

// Each edge starts soft enough to move to a better face. The best also starts all but at its limit,
// so that the fit cannot end below that.
std::vector<Vector> CliqueFit::edge_starts(const std::vector<Vector>& directions, double tau,
                                           const Runner& runner) const {
  if (directions.empty() || !needs_edges(tau)) return {};
  const auto edges = make_in_parallel<EdgeLimit>(
      length(directions), runner, [&](int e) { return edge_at(design_, directions[e], tau); });
  const EdgeLimit& best = *std::min_element(edges.begin(), edges.end(), is_higher);
  std::vector<Vector> starts{best.start(design_.size, kLimitSharpness, 4)};
  for (const EdgeLimit& edge : edges) starts.push_back(edge.start(design_.size, kEdgeSharpness, 1));
  return starts;
}

// Matches the mean and variance along the direction, and its skewness unless `is_sharp`.
Vector CliqueFit::start_for(const Direction& direction, double tau, bool is_sharp) const {
  const TruncatedCumulants latent = truncated_cumulants(tau);
  const auto variance_at = [&](double alpha) {
    return (1 + square(alpha) * latent.variance) / (1 + square(alpha));
  };
  const double reach = 1 / std::sqrt(latent.variance);
  double low = 0.3;
  double high = (is_sharp ? 12 : 5) * reach;
  for (int step = 0; step < 20 && !is_sharp; ++step) {
    const double alpha = std::sqrt(low * high);
    const double skewness =
        latent.third * std::pow(square(alpha) / (1 + square(alpha)) / variance_at(alpha), 1.5);
    (skewness < std::abs(direction.skewness) ? low : high) = alpha;
  }
  const double root = std::hypot(1.0, high);
  Vector theta = direction.unit;
  for (double& value : theta) value *= high * std::sqrt(variance_at(high));
  theta.push_back(tau * root + square(high) / root * latent.mean);
  theta.resize(design_.rows.columns(), 0.0);
  return theta;
}

// A diverged point is too sharp to move far, so as a start it is scaled back.
Vector CliqueFit::softened(const Ascent& ascent) const {
  Vector theta = ascent.point.theta;
  const double shrink =
      std::min(1.0, kSoftened / std::sqrt(dot(theta.data(), theta.data(), design_.size)));
  for (double& value : theta) value *= shrink;
  return theta;
}

Ascent CliqueFit::search(double tau, int start_count, const std::vector<Vector>& warm_starts,
                         const Runner& runner) const {
  const int known = length(directions_);
  const auto ascend_from = [&](Vector start, double limit) {
    SkewGain gain(design_, tau, penalised_);
    return ascend(gain, design_.size, std::move(start), limit, runner.poll);
  };
  const bool pairs_up = start_count > known;
  auto ascents = make_in_parallel<Ascent>(start_count + length(warm_starts), runner, [&](int s) {
    if (s >= start_count) return ascend_from(warm_starts[s - start_count], kScreeningAlpha);
    const Direction& direction = directions_[pairs_up ? s / 2 : s];
    return ascend_from(start_for(direction, tau, pairs_up && s % 2 == 1), kScreeningAlpha);
  });
  std::stable_sort(ascents.begin(), ascents.end(), is_better);
  Ascent best = ascents.front();
  int finalists = 0;
  for (int a = 0; a < length(ascents) && finalists < kFinalists; ++a) {
    // What is still to come is about 2 n / |alpha|; starts that share a face need it only once.
    const double to_come = 4.0 * design_.rows.rows() / kScreeningAlpha;
    if (!ascents[a].diverged || ascents[a].point.objective + to_come < best.point.objective)
      continue;
    if (a > 0 && std::abs(ascents[a - 1].point.objective - ascents[a].point.objective) < 1e-7)
      continue;
    ++finalists;
    Ascent final = ascend_from(ascents[a].point.theta, kFinalAlpha);
    if (!is_better(best, final)) best = std::move(final);
  }
  return best;
}

Ascent CliqueFit::continued(const Ascent& from, double tau, const Runner& runner) const {
  std::vector<Vector> starts{softened(from)};
  if (from.diverged && !penalised_)
    starts.push_back(
        edge_at(design_, from.point.theta, tau).start(design_.size, kLimitSharpness, 4));
  return search(tau, 0, starts, runner);
}

// The faces of the convex hull near the best so far are often as good, or better.
Ascent CliqueFit::try_nearby_faces(Ascent best, const Runner& runner) const {
  const int size = design_.size;
  RandomStream random(Seed(2));
  for (int round = 0; round < 8 && best.diverged && size > 1; ++round) {
    std::vector<Vector> starts(std::min(4 * size, start_count_), softened(best));
    for (Vector& theta : starts) {
      const double spread = kSoftened * 0.4 * random.uniform() / std::sqrt(size);
      for (int j = 0; j < size; ++j) theta[j] += spread * random.normal();
    }
    Ascent nearby = search(best.point.tau, 0, starts, runner);
    if (nearby.point.objective < best.point.objective + 1e-5) break;
    best = std::move(nearby);
  }
  return best;
}

std::vector<Ascent> CliqueFit::profile(const Vector& taus, const Runner& runner) const {
  return profile(taus, find_edges(*std::max_element(taus.begin(), taus.end()), runner), runner);
}

std::vector<Ascent> CliqueFit::profile(const Vector& taus, const std::vector<Vector>& edges,
                                       const Runner& runner) const {
  std::vector<Ascent> fits;
  const int start_count =
      std::max(start_count_ / std::min(length(taus), 4), std::min(start_count_, 4));
  for (const double tau : taus) {
    const std::vector<Vector> starts = edge_starts(edges, tau, runner);
    fits.push_back(try_nearby_faces(search(tau, start_count, starts, runner), runner));
  }
  // What is best at one tau is a good start at its neighbours, in both directions.
  const auto pass_on = [&](int from, int to) {
    Ascent fit = continued(fits[from], taus[to], runner);
    if (is_better(fit, fits[to])) fits[to] = std::move(fit);
  };
  for (int t = 1; t < length(taus); ++t) pass_on(t - 1, t);
  for (int t = length(taus) - 1; t > 0; --t) pass_on(t, t - 1);
  return fits;
}

// At an infinite alpha, the profile of tau has a peak for each edge, too narrow for a grid to find.
std::vector<Ascent> CliqueFit::edge_peaks(const std::vector<Vector>& directions,
                                          const Runner& runner) const {
  auto edges = make_in_parallel<EdgeLimit>(
      length(directions), runner, [&](int e) { return edge_at_best_tau(design_, directions[e]); });
  std::stable_sort(edges.begin(), edges.end(), is_higher);
  std::vector<Ascent> peaks;
  for (int e = 0; e < length(edges) && length(peaks) < kEdgePeaks; ++e) {
    if (e > 0 && edges[e - 1].gain - edges[e].gain < 1e-4) continue;
    const Vector start = edges[e].start(design_.size, kLimitSharpness, 4);
    peaks.push_back(try_nearby_faces(search(edges[e].tau, 0, {start}, runner), runner));
  }
  return peaks;
}

Ascent CliqueFit::with_tau_penalty(Ascent fit) const {
  if (penalised_) fit.point.objective -= square(fit.point.tau) / 18;
  return fit;
}

// A golden-section search, on the scale of asinh(tau).
Ascent CliqueFit::refine_tau(Ascent best, double lowest, double highest,
                             const Runner& runner) const {
  double low = std::asinh(lowest);
  double high = std::asinh(highest);
  double centre = std::asinh(best.point.tau);
  while (high - low > 1e-3) {
    const bool goes_up = high - centre > centre - low;
    const double probe = centre + 0.382 * (goes_up ? high - centre : low - centre);
    Ascent fit = with_tau_penalty(continued(best, std::sinh(probe), runner));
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

Ascent CliqueFit::estimate_tau(const Runner& runner) const {
  const Vector grid{kLowestTau, -12, -5, -2.5, -1, 0, 1, 2, 3, 4.5};
  std::vector<Vector> edges = find_edges(grid.back(), runner);
  std::vector<Ascent> fits = profile(grid, edges, runner);
  for (Ascent& fit : fits) {
    if (fit.diverged && !penalised_) edges.push_back(fit.point.theta);
    fit = with_tau_penalty(fit);
  }
  Ascent best = *std::min_element(fits.begin(), fits.end(), is_better);
  // Each peak is refined as far as the points of the grid on either side of it.
  const auto refine = [&](const Ascent& peak) {
    const auto below = std::lower_bound(grid.begin(), grid.end(), peak.point.tau);
    const auto above = std::upper_bound(grid.begin(), grid.end(), peak.point.tau);
    Ascent fit = refine_tau(peak, below == grid.begin() ? kLowestTau : *(below - 1),
                            above == grid.end() ? kHighestTau : *above, runner);
    if (is_better(fit, best)) best = std::move(fit);
  };
  for (int t = 0; t < length(fits); ++t) {
    const bool rises = t == 0 || is_better(fits[t], fits[t - 1]);
    if (rises && (t + 1 == length(fits) || !is_better(fits[t + 1], fits[t]))) refine(fits[t]);
  }
  for (const Ascent& peak : edge_peaks(edges, runner)) {
    // These are at or near their own best tau already, so one far behind cannot catch up.
    if (peak.point.objective > best.point.objective - 1) refine(peak);
  }
  return best;
}

Vector CliqueFit::unwhitened(Vector theta) const {
  solve_upper(factor_, design_.size, theta.data());
  return theta;
}

}  // namespace wishgraph
