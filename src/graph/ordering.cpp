#include "graph/ordering.h"

#include <algorithm>

namespace wishgraph {
namespace {

// The unvisited vertices, in one circular list for each number of visited neighbours. Node
// size + k heads the list for count k.
class CountLists {
 public:
  explicit CountLists(int size) : size_(size), nodes_(2 * static_cast<std::size_t>(size) + 1) {
    for (int head = size; head <= 2 * size; ++head) nodes_[head] = {head, head, 0};
    for (int v = 0; v < size; ++v) append(v, 0);
  }

  int best(TieBreak ties) {
    while (nodes_[size_ + top_].next == size_ + top_) --top_;
    const Node& head = nodes_[size_ + top_];
    return ties == TieBreak::kOldest ? head.next : head.previous;
  }

  void remove(int v) {
    Node& node = nodes_[v];
    nodes_[node.previous].next = node.next;
    nodes_[node.next].previous = node.previous;
    node.count = -1;
  }

  void promote_if_unvisited(int v) {
    const int count = nodes_[v].count;
    if (count < 0) return;
    remove(v);
    append(v, count + 1);
  }

 private:
  struct Node {
    int previous;
    int next;
    int count;
  };

  void append(int v, int count) {
    const int head = size_ + count;
    nodes_[v] = {nodes_[head].previous, head, count};
    nodes_[nodes_[head].previous].next = v;
    nodes_[head].previous = v;
    top_ = std::max(top_, count);
  }

  int size_;
  int top_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace

Vertices elimination_order(const Graph& graph, const Vertices& last, TieBreak ties) {
  const int size = graph.size();
  CountLists unvisited(size);
  Vertices order(size);
  for (int step = 0; step < size; ++step) {
    const int v = step < length(last) ? last[step] : unvisited.best(ties);
    unvisited.remove(v);
    order[size - 1 - step] = v;
    for (const int w : graph.neighbours(v)) unvisited.promote_if_unvisited(w);
  }
  return order;
}

std::optional<int> imperfect_vertex(const Graph& graph, const Vertices& order) {
  const std::vector<int> position = positions_in(order);
  const int size = graph.size();
  for (int i = size - 1; i >= 0; --i) {
    // All later vertices have passed, so it is enough to look from the first later neighbour.
    int first = size;
    for (const int w : graph.neighbours(order[i])) {
      if (position[w] > i) first = std::min(first, position[w]);
    }
    for (const int w : graph.neighbours(order[i])) {
      if (position[w] > first && !graph.adjacent(order[first], w)) return order[i];
    }
  }
  return std::nullopt;
}

bool is_decomposable(const Graph& graph) {
  return !imperfect_vertex(graph, elimination_order(graph)).has_value();
}

}  // namespace wishgraph
