#include "graph/graph.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace wishgraph {

Graph::Graph(int size, const std::vector<Edge>& edges)
    : offsets_(size + 1, 0), targets_(2 * edges.size()) {
  for (const Edge& edge : edges) {
    ++offsets_[edge.from];
    ++offsets_[edge.to];
  }
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  // Each list fills from its end, which leaves the offset at its start.
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
    targets_[--offsets_[edge->from]] = edge->to;
    targets_[--offsets_[edge->to]] = edge->from;
  }
  for (int v = 0; v < size; ++v) {
    std::sort(targets_.begin() + offsets_[v], targets_.begin() + offsets_[v + 1]);
  }
}

VertexRange Graph::later(int v) const {
  const VertexRange list = neighbours(v);
  return {std::upper_bound(list.begin(), list.end(), v), list.end()};
}

int Graph::arc(int a, int b) const {
  const VertexRange list = neighbours(a);
  const int* found = std::lower_bound(list.begin(), list.end(), b);
  return found != list.end() && *found == b ? static_cast<int>(found - targets_.data()) : -1;
}

bool Graph::is_complete() const {
  return length(targets_) == static_cast<std::int64_t>(size()) * (size() - 1);
}

std::vector<Edge> Graph::edges() const {
  std::vector<Edge> result;
  result.reserve(edge_count());
  for (int v = 0; v < size(); ++v) {
    for (const int w : neighbours(v)) {
      if (v < w) result.push_back({v, w});
    }
  }
  return result;
}

Graph Graph::induced(const Vertices& vertices) const {
  const int count = length(vertices);
  std::vector<Edge> kept;
  kept.reserve(2 * vertices.size());
  for (int i = 0; i < count; ++i) {
    const int v = vertices[i];
    // Walking the shorter list keeps a hub from costing its degree in every small subgraph.
    if (degree(v) < count) {
      for (const int w : neighbours(v)) {
        if (w < v) continue;
        const int j = index_of(vertices, w);
        if (j < count && vertices[j] == w) kept.push_back({i, j});
      }
    } else {
      for (int j = i + 1; j < count; ++j) {
        if (adjacent(v, vertices[j])) kept.push_back({i, j});
      }
    }
  }
  return {count, kept};
}

Graph Graph::relabelled(const Vertices& order) const {
  const std::vector<int> position = positions_in(order);
  std::vector<Edge> moved = edges();
  for (Edge& edge : moved) edge = {position[edge.from], position[edge.to]};
  return {size(), moved};
}

Graph Graph::with_edges(const std::vector<Edge>& extra) const {
  std::vector<Edge> all = edges();
  all.insert(all.end(), extra.begin(), extra.end());
  return {size(), all};
}

std::optional<Edge> Graph::missing_edge(const Vertices& vertices) const {
  for (auto a = vertices.begin(); a != vertices.end(); ++a) {
    for (auto b = a + 1; b != vertices.end(); ++b) {
      if (!adjacent(*a, *b)) return Edge{*a, *b};
    }
  }
  return std::nullopt;
}

Edge pair_at(int index) {
  const int j = static_cast<int>((1 + std::sqrt(1 + 8.0 * index)) / 2);
  return {index - pair_count(j), j};
}

Vertices all_vertices(int size) {
  Vertices vertices(size);
  std::iota(vertices.begin(), vertices.end(), 0);
  return vertices;
}

std::vector<int> positions_in(const Vertices& order) {
  std::vector<int> position(order.size());
  for (int i = 0; i < length(order); ++i) position[order[i]] = i;
  return position;
}

int index_of(const Vertices& sorted, int v) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), v) - sorted.begin());
}

}  // namespace wishgraph
