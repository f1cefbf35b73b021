#include "skew_normal/clique_fit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/random.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Every start is followed until |alpha| passes the first of these, and the best few to the second,
// where the gain is within about n / 1e8 of its supremum.
constexpr double kScreeningAlpha = 2e3;
constexpr double kFinalAlpha = 1e8;
constexpr int kFinalists = 4;
// The |eta| of a start at an edge: one that can still turn, and one that is all but at its limit.
constexpr double kEdgeSharpness = 100;
constexpr double kLimitSharpness = 1e4;
// An edge whose limit is this far below the Gaussian fit is not near any maximum.
constexpr double kHopelessGain = -30;
// The |eta| to which a diverged point is scaled back, as a start.
constexpr double kSoftened = 200;
// With more rows than this, any sharp end of the data shows in their skewness too, unless tau is so
// high that the end cuts off only a few rows.
constexpr int kMaxEdgeRows = 5000;
constexpr double kHighTau = 1.5;

}  // namespace

CliqueFit::CliqueFit(const Matrix& residuals, const Matrix& covariates, const Vertices& clique,
                     bool penalised)
    : penalised_(penalised),
      design_(residuals, clique, covariates),
      factor_(blaming(clique, [&] { return design_.whiten(); })),
      starts_(design_) {}

bool CliqueFit::needs_edges(double tau) const {
  return !penalised_ && (design_.rows() <= kMaxEdgeRows || tau > kHighTau);
}

std::vector<Vector> CliqueFit::find_edges(double highest_tau, const Runner& runner) const {
  if (!needs_edges(highest_tau)) return {};
  return edge_directions(design_, starts_.units(), std::max(starts_.count() / 4 + 1, 2),
                         runner.poll);
}

// Each edge gives a start whose plane can still turn to a better face of the convex hull. The best
// edge also gives one that is all but at its limit, so that the fit cannot end below that.
std::vector<Vector> CliqueFit::edge_starts(const std::vector<Vector>& directions, double tau,
                                           const Runner& runner) const {
  if (directions.empty() || !needs_edges(tau)) return {};
  const auto edges = make_in_parallel<EdgeLimit>(
      length(directions), runner, [&](int e) { return edge_at(design_, directions[e], tau); });
  const EdgeLimit& best = *std::min_element(edges.begin(), edges.end(), EdgeLimit::is_higher);
  std::vector<Vector> starts{best.start(design_.size(), kLimitSharpness, 4)};
  for (const EdgeLimit& edge : edges) {
    if (edge.gain > kHopelessGain) starts.push_back(edge.start(design_.size(), kEdgeSharpness, 1));
  }
  return starts;
}

// A diverged point is too sharp to move far, so as a start it is scaled back.
Vector CliqueFit::softened(const Ascent& ascent) const {
  Vector theta = ascent.point.theta;
  const double shrink =
      std::min(1.0, kSoftened / std::sqrt(dot(theta.data(), theta.data(), design_.size())));
  for (double& value : theta) value *= shrink;
  return theta;
}

Ascent CliqueFit::search(double tau, int start_count, const std::vector<Vector>& warm_starts,
                         const Runner& runner) const {
  const auto ascend_from = [&](Vector start, double limit) {
    return ascend(design_, tau, penalised_, std::move(start), limit, runner.poll);
  };
  auto ascents = make_in_parallel<Ascent>(start_count + length(warm_starts), runner, [&](int s) {
    return ascend_from(
        s < start_count ? starts_.start(s, start_count, tau) : warm_starts[s - start_count],
        kScreeningAlpha);
  });
  std::stable_sort(ascents.begin(), ascents.end(), is_better);
  Ascent best = ascents.front();
  int finalists = 0;
  for (int a = 0; a < length(ascents) && finalists < kFinalists; ++a) {
    // A diverged ascent has about 2 n / |alpha| left to gain. It goes on only if twice that could
    // make it the best, and if the one before it did not end at the same height, and so on the same
    // face.
    const double to_come = 4.0 * design_.rows() / kScreeningAlpha;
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
        edge_at(design_, from.point.theta, tau).start(design_.size(), kLimitSharpness, 4));
  return search(tau, 0, starts, runner);
}

// The faces of the convex hull near the best so far are often as good, or better.
Ascent CliqueFit::try_nearby_faces(Ascent best, const Runner& runner) const {
  const int size = design_.size();
  RandomStream random(Seed(2));
  for (int round = 0; round < 8 && best.diverged && size > 1; ++round) {
    std::vector<Vector> starts(std::min(4 * size, starts_.count()), softened(best));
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
      std::max(starts_.count() / std::min(length(taus), 4), std::min(starts_.count(), 4));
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

Ascent CliqueFit::from_edge(const EdgeLimit& edge, const Runner& runner) const {
  const Vector start = edge.start(design_.size(), kLimitSharpness, 4);
  return try_nearby_faces(search(edge.tau, 0, {start}, runner), runner);
}

Vector CliqueFit::unwhitened(Vector theta) const {
  solve_upper(factor_, design_.size(), theta.data());
  return theta;
}

}  // namespace wishgraph
