#include "graph/homogeneous.h"

#include <algorithm>

namespace wishgraph {

std::optional<std::vector<int>> hasse_parents(const Graph& ordered) {
  std::vector<int> parents(ordered.size(), kNoParent);
  for (int v = 0; v < ordered.size(); ++v) {
    const VertexRange ancestors = ordered.later(v);
    if (length(ancestors) == 0) continue;
    parents[v] = ancestors[0];
    const VertexRange further = ordered.later(parents[v]);
    if (!std::equal(ancestors.begin() + 1, ancestors.end(), further.begin(), further.end())) {
      return std::nullopt;
    }
  }
  return parents;
}

Vertices by_degree(const Graph& graph, Vertices order) {
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return graph.degree(a) < graph.degree(b); });
  return order;
}

bool is_homogeneous(const Graph& graph) {
  return hasse_parents(graph.relabelled(by_degree(graph, all_vertices(graph.size())))).has_value();
}

}  // namespace wishgraph
