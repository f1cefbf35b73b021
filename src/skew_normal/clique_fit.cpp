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
constexpr double kSoftened = 200;
// With more rows than this, any sharp end of the data shows in their skewness too.
constexpr int kMaxEdgeRows = 5000;

// Small samples have the most local maxima, and afford the most starts.
int starts_for(int rows, int size) {
  return std::clamp(24000 / rows, size == 1 ? 4 : 2,
                    size == 1 ? 4 : std::min(12 * size * size, 300));
}

void normalise(Vector& x) {
  const double norm = std::sqrt(dot(x.data(), x.data(), length(x)));
  for (double& value : x) value /= norm;
}

bool is_better(const Ascent& a, const Ascent& b) { return a.point.objective > b.point.objective; }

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
  if (!penalised && n <= kMaxEdgeRows) find_edges();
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

// As alpha diverges, the gain tends to a limit that is the higher the nearer the data end in that
// direction. So the directions in which they end soonest, among many, start sharp against that end.
void CliqueFit::find_edges() {
  const Matrix& rows = design_.rows;
  const int n = rows.rows();
  const int size = design_.size;
  Vector projections(n);
  const auto reach = [&](const Vector& unit) {
    std::fill(projections.begin(), projections.end(), 0.0);
    for (int j = 0; j < size; ++j) add_scaled(unit[j], rows.column(j), projections.data(), n);
    return -*std::min_element(projections.begin(), projections.end());
  };
  RandomStream random(Seed(1));
  std::vector<std::pair<double, Vector>> ends;
  for (int attempt = 0; attempt < std::max(start_count_, length(directions_)); ++attempt) {
    Vector unit = directions_[attempt % length(directions_)].unit;
    double distance = reach(unit);
    // A random local search, whose steps shrink.
    for (int step = 0; step < 40 && size > 1; ++step) {
      Vector moved = unit;
      for (double& value : moved) value += 4 * random.normal() / (4 + step) / std::sqrt(size);
      normalise(moved);
      if (const double nearer = reach(moved); nearer < distance) {
        distance = nearer;
        unit = moved;
      }
    }
    ends.emplace_back(distance, unit);
  }
  std::sort(ends.begin(), ends.end());
  for (auto& [distance, theta] : ends) {
    const auto is_near = [&theta = theta, size](const Vector& edge) {
      return dot(edge.data(), theta.data(), size) > 0.995 * kEdgeSharpness;
    };
    if (length(edges_) > start_count_ / 4 || std::any_of(edges_.begin(), edges_.end(), is_near))
      continue;
    theta.push_back(distance + 1 / kEdgeSharpness);
    theta.resize(rows.columns(), 0.0);
    for (double& value : theta) value *= kEdgeSharpness;
    edges_.push_back(theta);
  }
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
  std::vector<Ascent> fits;
  const int start_count =
      std::max(start_count_ / std::min(length(taus), 4), std::min(start_count_, 4));
  for (const double tau : taus)
    fits.push_back(try_nearby_faces(search(tau, start_count, edges_, runner), runner));
  // What is best at one tau is a good start at its neighbours, in both directions.
  const auto pass_on = [&](int from, int to) {
    Ascent fit = search(taus[to], 0, {softened(fits[from])}, runner);
    if (is_better(fit, fits[to])) fits[to] = std::move(fit);
  };
  for (int t = 1; t < length(taus); ++t) pass_on(t - 1, t);
  for (int t = length(taus) - 1; t > 0; --t) pass_on(t, t - 1);
  return fits;
}

Ascent CliqueFit::estimate_tau(const Runner& runner) const {
  const auto with_penalty = [&](Ascent fit) {
    if (penalised_) fit.point.objective -= square(fit.point.tau) / 18;
    return fit;
  };
  const Vector grid{kLowestTau, -12, -5, -2.5, -1, 0, 1, 2, 3, 4.5};
  std::vector<Ascent> fits = profile(grid, runner);
  for (Ascent& fit : fits) fit = with_penalty(fit);
  const int peak =
      static_cast<int>(std::min_element(fits.begin(), fits.end(), is_better) - fits.begin());
  Ascent best = fits[peak];
  // A golden-section search between the neighbours of the best, on the scale of asinh(tau).
  double low = std::asinh(grid[std::max(peak - 1, 0)]);
  double high = std::asinh(peak + 1 < length(grid) ? grid[peak + 1] : 7.0);
  double centre = std::asinh(grid[peak]);
  while (high - low > 1e-3) {
    const bool goes_up = high - centre > centre - low;
    const double probe = centre + 0.382 * (goes_up ? high - centre : low - centre);
    Ascent fit = with_penalty(search(std::sinh(probe), 0, {softened(best)}, runner));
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

Vector CliqueFit::unwhitened(Vector theta) const {
  solve_upper(factor_, design_.size, theta.data());
  return theta;
}

}  // namespace wishgraph
