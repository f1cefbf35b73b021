// A simple undirected graph on the vertices 0, ..., size() - 1.
#ifndef WISHGRAPH_GRAPH_GRAPH_H_
#define WISHGRAPH_GRAPH_GRAPH_H_

#include <cstddef>
#include <optional>
#include <vector>

namespace wishgraph {

using Vertices = std::vector<int>;

struct Edge {
  int from;
  int to;
};

// The number of elements of a container, as the type that indexes vertices.
template <typename Container>
int length(const Container& container) {
  return static_cast<int>(container.size());
}

// A view of consecutive vertices that something else owns.
class VertexRange {
 public:
  VertexRange(const int* first, const int* last) : first_(first), last_(last) {}
  const int* begin() const { return first_; }
  const int* end() const { return last_; }
  std::size_t size() const { return static_cast<std::size_t>(last_ - first_); }
  int operator[](int i) const { return first_[i]; }

 private:
  const int* first_;
  const int* last_;
};

class Graph {
 public:
  Graph() = default;
  // The edges must be distinct and free of loops.
  Graph(int size, const std::vector<Edge>& edges);

  int size() const { return length(offsets_) - 1; }
  int edge_count() const { return length(targets_) / 2; }
  int degree(int v) const { return offsets_[v + 1] - offsets_[v]; }
  // In increasing order.
  VertexRange neighbours(int v) const {
    return {targets_.data() + offsets_[v], targets_.data() + offsets_[v + 1]};
  }
  // The neighbours below v, and those above it.
  VertexRange earlier(int v) const { return {neighbours(v).begin(), later(v).begin()}; }
  VertexRange later(int v) const;
  // Where b stands among all neighbour lists laid end to end, within a's; -1 if not adjacent.
  int arc(int a, int b) const;
  bool adjacent(int a, int b) const { return arc(a, b) >= 0; }
  bool is_complete() const;
  // Each edge once, with from < to, sorted by from and then by to.
  std::vector<Edge> edges() const;

  // The subgraph on increasing `vertices`, in which vertices[i] becomes i.
  Graph induced(const Vertices& vertices) const;
  // The same graph, in which order[i] becomes i.
  Graph relabelled(const Vertices& order) const;
  Graph with_edges(const std::vector<Edge>& extra) const;
  // Two of `vertices` that are not adjacent, if the set is incomplete.
  std::optional<Edge> missing_edge(const Vertices& vertices) const;

 private:
  std::vector<int> offsets_{0};
  std::vector<int> targets_;
};

// Numbers the pairs of vertices in the order of the upper triangle by columns.
inline int pair_index(int i, int j) { return i < j ? j * (j - 1) / 2 + i : i * (i - 1) / 2 + j; }
inline int pair_count(int size) { return pair_index(0, size); }
Edge pair_at(int index);

// 0, ..., size - 1.
Vertices all_vertices(int size);

// The inverse of a permutation.
std::vector<int> positions_in(const Vertices& order);

// Where v stands in an increasing list that holds it.
int index_of(const Vertices& sorted, int v);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_GRAPH_H_
