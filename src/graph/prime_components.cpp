#include "graph/prime_components.h"

#include <algorithm>
#include <iterator>

#include "graph/fill_in.h"
#include "graph/ordering.h"

namespace wishgraph {
namespace {

// Up to this size, the quadratic search for a minimal fill-in is the quickest way.
constexpr int kSmallGraph = 32;

// The cliques of a decomposable `cover` of `graph`, merged across the separators that are
// incomplete in `graph`. `order` is the cover's elimination_order().
std::vector<Component> merged_cliques(const Graph& graph, const Graph& cover,
                                      const Vertices& order) {
  const bool has_fill_in = cover.edge_count() > graph.edge_count();
  const std::vector<int> position = positions_in(order);
  std::vector<Component> components;
  std::vector<int> home(graph.size());
  Vertices later;
  later.reserve(graph.size());
  int current = 0;
  int previous_count = 0;
  for (int i = graph.size() - 1; i >= 0; --i) {
    const int v = order[i];
    later.clear();
    int nearest = graph.size();
    for (const int w : cover.neighbours(v)) {
      if (position[w] < i) continue;
      later.push_back(w);
      nearest = std::min(nearest, position[w]);
    }
    // In a maximum-cardinality search, a clique starts wherever the count fails to rise.
    if (length(later) <= previous_count) {
      if (has_fill_in && graph.missing_edge(later)) {
        current = home[order[nearest]];
        components[current].complete = false;
      } else {
        current = length(components);
        components.push_back({later, later, true});
      }
    }
    previous_count = length(later);
    home[v] = current;
    components[current].vertices.push_back(v);
  }
  for (Component& component : components) {
    std::sort(component.vertices.begin(), component.vertices.end());
    // A cover that is not minimal can have a fill-in edge within a single clique.
    if (has_fill_in && component.complete) {
      component.complete = !graph.missing_edge(component.vertices);
    }
  }
  return components;
}

std::vector<Component> split_along(const Graph& graph, const std::vector<Edge>& fill_in) {
  const Graph cover = graph.with_edges(fill_in);
  return merged_cliques(graph, cover, elimination_order(cover));
}

}  // namespace

Vertices Component::residual() const {
  Vertices result;
  std::set_difference(vertices.begin(), vertices.end(), separator.begin(), separator.end(),
                      std::back_inserter(result));
  return result;
}

std::vector<Edge> chordal_fill_in(const Graph& graph, const Poll& poll) {
  if (graph.size() <= kSmallGraph) return minimal_fill_in(graph, poll);
  if (is_decomposable(graph)) return {};
  // A quick cover finds most complete separators, and no minimal fill-in crosses one. So the
  // quadratic search runs on the pieces alone, and the time follows their sizes.
  std::vector<Edge> fill_in;
  for (const Component& piece : split_along(graph, least_degree_fill_in(graph, poll))) {
    if (piece.complete) continue;
    for (const Edge& edge : minimal_fill_in(graph.induced(piece.vertices), poll)) {
      fill_in.push_back({piece.vertices[edge.from], piece.vertices[edge.to]});
    }
  }
  return fill_in;
}

std::vector<Component> prime_components(const Graph& graph, const Poll& poll) {
  const Vertices order = elimination_order(graph);
  if (!imperfect_vertex(graph, order)) return merged_cliques(graph, graph, order);
  return split_along(graph, chordal_fill_in(graph, poll));
}

}  // namespace wishgraph
