#include "graph/collapsibility.h"

#include "graph/ordering.h"

namespace wishgraph {
namespace {

// A breadth-first search that reaches the vertices of a wall, but never passes through them.
class WalledSearch {
 public:
  WalledSearch(const Graph& graph, const Vertices& wall)
      : graph_(graph), in_wall_(graph.size()), source_(graph.size(), -1), parent_(graph.size()) {
    for (const int v : wall) in_wall_[v] = true;
  }

  bool is_unexplored(int v) const { return !in_wall_[v] && source_[v] < 0; }
  int source(int v) const { return source_[v]; }
  int parent(int v) const { return parent_[v]; }

  // Returns the vertices of the wall that were reached. If `start` is itself in the wall, only
  // those behind some outside vertex count.
  Vertices explore(int start) {
    Vertices queue{start};
    Vertices boundary;
    source_[start] = start;
    for (int next = 0; next < length(queue); ++next) {
      const int v = queue[next];
      for (const int w : graph_.neighbours(v)) {
        if (source_[w] == start || (in_wall_[v] && in_wall_[w])) continue;
        source_[w] = start;
        parent_[w] = v;
        (in_wall_[w] ? boundary : queue).push_back(w);
      }
    }
    return boundary;
  }

 private:
  const Graph& graph_;
  std::vector<bool> in_wall_;
  std::vector<int> source_;
  std::vector<int> parent_;
};

}  // namespace

std::vector<Vertices> connected_components(const Graph& graph) {
  WalledSearch search(graph, {});
  std::vector<Vertices> components;
  std::vector<int> home(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    if (search.is_unexplored(v)) {
      search.explore(v);
      home[v] = length(components);
      components.emplace_back();
    }
    components[home[search.source(v)]].push_back(v);
  }
  return components;
}

std::optional<Edge> collapsibility_gap(const Graph& graph, const Vertices& onto) {
  WalledSearch search(graph, onto);
  for (int v = 0; v < graph.size(); ++v) {
    if (!search.is_unexplored(v)) continue;
    if (const auto gap = graph.missing_edge(search.explore(v))) return gap;
  }
  return std::nullopt;
}

Vertices chordless_cycle(const Graph& graph) {
  const std::optional<int> apex = imperfect_vertex(graph, elimination_order(graph));
  if (!apex) return {};
  // The vertices after the apex form a decomposable graph and with it they do not, so some
  // chordless cycle passes through it, and leaves its neighbourhood between two of its neighbours.
  Vertices wall(graph.neighbours(*apex).begin(), graph.neighbours(*apex).end());
  wall.push_back(*apex);
  const Edge gap = collapsibility_gap(graph, wall).value();
  WalledSearch search(graph, wall);
  search.explore(gap.from);
  Vertices cycle{*apex, gap.to};
  while (cycle.back() != gap.from) cycle.push_back(search.parent(cycle.back()));
  return cycle;
}

std::optional<Edge> single_missing_chord(const Graph& graph) {
  const Vertices cycle = chordless_cycle(graph);
  if (length(cycle) != 4) return std::nullopt;
  for (const Edge chord : {Edge{cycle[0], cycle[2]}, Edge{cycle[1], cycle[3]}}) {
    if (is_decomposable(graph.with_edges({chord}))) return chord;
  }
  return std::nullopt;
}

}  // namespace wishgraph
