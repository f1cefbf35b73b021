#include "drawing/layout.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// A vertex is drawn with a radius of up to 0.3. It wants this much room between its centre and
// another's, and between its centre and an edge.
constexpr double kVertexRoom = 1;
constexpr double kEdgeRoom = 0.45;
// The weights of the penalties against the stress, chosen by eye on real networks.
constexpr double kCrowdingWeight = 60;
constexpr double kHidingWeight = 40;
constexpr double kCrossingWeight = 0.4;
constexpr double kOutsideWeight = 10;

// The temperature and the length of a move both fall geometrically, from the first to the second.
constexpr double kTemperatures[] = {0.25, 0.0005};
constexpr double kMoveLengths[] = {0.8, 0.02};
// Each sweep tries this many moves for every vertex. There are as many sweeps as this count of
// distances allows, which takes about a third of a second, but within limits.
constexpr int kMoves = 4;
constexpr double kWork = 1e8;
constexpr double kSweepLimits[] = {15, 300};

struct Point {
  double x;
  double y;
};

Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
double inner(Point a, Point b) { return a.x * b.x + a.y * b.y; }
double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

double squared_shortfall(double value, double wanted) {
  return square(std::max(wanted - value, 0.0));
}

// How far `point` intrudes on the room beside the segment from `a` to `b`, squared.
double intrusion(Point point, Point a, Point b) {
  const Point along = b - a;
  const Point offset = point - a;
  const double squared_length = inner(along, along);
  const double across = cross(along, offset);
  if (square(across) >= square(kEdgeRoom) * squared_length) return 0;
  const double share = std::clamp(inner(offset, along) / squared_length, 0.0, 1.0);
  const Point gap = offset - Point{share * along.x, share * along.y};
  return squared_shortfall(std::sqrt(inner(gap, gap)), kEdgeRoom);
}

// False for segments that only share an end.
bool segments_cross(Point a, Point b, Point c, Point d) {
  return cross(b - a, c - a) * cross(b - a, d - a) < 0 &&
         cross(d - c, a - c) * cross(d - c, b - c) < 0;
}

class Annealer {
 public:
  Annealer(const LayoutProblem& problem, const Matrix& start)
      : problem_(problem), incident_(start.rows()) {
    for (int v = 0; v < start.rows(); ++v) points_.push_back({start(v, 0), start(v, 1)});
    for (int e = 0; e < length(problem.edges); ++e) {
      incident_[problem.edges[e].from].push_back(e);
      incident_[problem.edges[e].to].push_back(e);
    }
  }

  void try_moves(int v, double temperature, double move_length, RandomStream& random) {
    double cost = cost_at(v);
    for (int move = 0; move < kMoves; ++move) {
      const Point before = points_[v];
      points_[v].x += move_length * random.normal();
      points_[v].y += move_length * random.normal();
      const double proposed = cost_at(v);
      if (proposed < cost - temperature * std::log(random.uniform())) {
        cost = proposed;
      } else {
        points_[v] = before;
      }
    }
  }

  Layout result() const {
    Layout layout{Matrix(length(points_), 2), 0};
    for (int v = 0; v < length(points_); ++v) {
      layout.positions(v, 0) = points_[v].x;
      layout.positions(v, 1) = points_[v].y;
      layout.cost += cost_at(v);
    }
    return layout;
  }

 private:
  // All the terms of the cost that depend on where v is.
  double cost_at(int v) const {
    const Point point = points_[v];
    double cost = kOutsideWeight * (squared_shortfall(problem_.half_side, std::abs(point.x)) +
                                    squared_shortfall(problem_.half_side, std::abs(point.y)));
    for (int u = 0; u < length(points_); ++u) {
      if (u == v) continue;
      const double distance = std::sqrt(inner(points_[u] - point, points_[u] - point));
      cost += square(distance / problem_.distances(u, v) - 1) +
              kCrowdingWeight * squared_shortfall(distance, kVertexRoom);
    }
    for (int e = 0; e < length(problem_.edges); ++e) {
      const auto [from, to] = problem_.edges[e];
      if (from == v || to == v) continue;
      cost += kHidingWeight * problem_.importance[e] * intrusion(point, points_[from], points_[to]);
    }
    for (const int e : incident_[v]) cost += problem_.importance[e] * edge_cost(problem_.edges[e]);
    return cost;
  }

  double edge_cost(Edge edge) const {
    const Point a = points_[edge.from];
    const Point b = points_[edge.to];
    double cost = 0;
    for (int u = 0; u < length(points_); ++u) {
      if (u != edge.from && u != edge.to) cost += kHidingWeight * intrusion(points_[u], a, b);
    }
    for (int e = 0; e < length(problem_.edges); ++e) {
      const auto [from, to] = problem_.edges[e];
      if (segments_cross(a, b, points_[from], points_[to])) {
        cost += kCrossingWeight * problem_.importance[e];
      }
    }
    return cost;
  }

  const LayoutProblem& problem_;
  std::vector<Point> points_;
  std::vector<Vertices> incident_;
};

}  // namespace

Layout annealed_layout(const LayoutProblem& problem, const Matrix& start, Seed seed,
                       const Poll& poll) {
  const double size = start.rows();
  const double edges = length(problem.edges);
  const double sweep_work = (kMoves + 1) * (size + edges) * (size + 2 * edges);
  const auto sweeps =
      static_cast<int>(std::clamp(kWork / sweep_work, kSweepLimits[0], kSweepLimits[1]));
  Annealer annealer(problem, start);
  RandomStream random(seed);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    poll();
    const double progress = sweep / (sweeps - 1.0);
    const auto falling = [&](const double* ends) {
      return ends[0] * std::pow(ends[1] / ends[0], progress);
    };
    for (int v = 0; v < start.rows(); ++v) {
      annealer.try_moves(v, falling(kTemperatures), falling(kMoveLengths), random);
    }
  }
  return annealer.result();
}

}  // namespace wishgraph
