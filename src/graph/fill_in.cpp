#include "graph/fill_in.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

namespace wishgraph {
namespace {

// Adds the increasing range [first, last) to the increasing list `target`.
void unite(Vertices& target, Vertices::const_iterator first, Vertices::const_iterator last,
           Vertices& scratch) {
  scratch.clear();
  scratch.reserve(target.size() + (last - first));
  std::set_union(target.begin(), target.end(), first, last, std::back_inserter(scratch));
  target.swap(scratch);
}

// The state of MCS-M: a weight for each unnumbered vertex.
class MinimalSearch {
 public:
  explicit MinimalSearch(const Graph& graph)
      : graph_(graph),
        weight_(graph.size(), 0),
        seen_(graph.size(), -1),
        top_of_level_(graph.size(), kNone),
        below_(graph.size()) {
    raised_.reserve(graph.size());
  }

  // Numbers the heaviest vertex, and joins it to each vertex that it can reach through lighter
  // ones.
  void number_next(std::vector<Edge>& fill_in) {
    const auto heaviest = std::max_element(weight_.begin(), weight_.end());
    const int v = static_cast<int>(heaviest - weight_.begin());
    const int top = *heaviest;
    weight_[v] = kNumbered;
    raised_.clear();
    spread(v, v, kNumbered);
    const int neighbours = length(raised_);
    for (int level = 0; level <= top; ++level) {
      while (top_of_level_[level] != kNone) {
        const int u = top_of_level_[level];
        top_of_level_[level] = below_[u];
        spread(v, u, level);
      }
    }
    for (int i = 0; i < length(raised_); ++i) {
      ++weight_[raised_[i]];
      if (i >= neighbours) fill_in.push_back({v, raised_[i]});
    }
  }

 private:
  static constexpr int kNumbered = -1;
  static constexpr int kNone = -1;

  // Continues the search from `source` past u, where `level` is the greatest weight on the way.
  void spread(int source, int u, int level) {
    for (const int w : graph_.neighbours(u)) {
      if (weight_[w] == kNumbered || seen_[w] == source) continue;
      seen_[w] = source;
      if (weight_[w] > level) raised_.push_back(w);
      below_[w] = std::exchange(top_of_level_[std::max(level, weight_[w])], w);
    }
  }

  const Graph& graph_;
  std::vector<int> weight_;
  std::vector<int> seen_;
  // A stack of vertices for each level, as linked lists.
  Vertices top_of_level_;
  Vertices below_;
  Vertices raised_;
};

}  // namespace

std::vector<Vertices> elimination_rows(const Graph& graph) {
  std::vector<Vertices> rows(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    rows[v].assign(graph.later(v).begin(), graph.later(v).end());
  }
  Vertices scratch;
  for (const Vertices& row : rows) {
    if (row.size() > 1) unite(rows[row.front()], row.begin() + 1, row.end(), scratch);
  }
  return rows;
}

std::vector<Edge> least_degree_fill_in(const Graph& graph, const Poll& poll) {
  // Each vertex is in its own list, so that a union of lists needs no exception for it.
  std::vector<Vertices> closed(graph.size());
  std::set<std::pair<int, int>> by_degree;
  for (int v = 0; v < graph.size(); ++v) {
    closed[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
    closed[v].insert(closed[v].begin() + index_of(closed[v], v), v);
    by_degree.emplace(length(closed[v]), v);
  }
  std::vector<Edge> fill_in;
  Vertices scratch;
  while (!by_degree.empty()) {
    poll();
    const int v = by_degree.begin()->second;
    const bool rest_is_complete = closed[v].size() == by_degree.size();
    by_degree.erase(by_degree.begin());
    const Vertices list = std::move(closed[v]);
    for (const int w : list) {
      if (w == v) continue;
      if (!graph.adjacent(v, w)) fill_in.push_back({v, w});
      by_degree.erase({length(closed[w]), w});
      if (!rest_is_complete) unite(closed[w], list.begin(), list.end(), scratch);
      closed[w].erase(closed[w].begin() + index_of(closed[w], v));
      by_degree.emplace(length(closed[w]), w);
    }
  }
  return fill_in;
}

std::vector<Edge> minimal_fill_in(const Graph& graph, const Poll& poll) {
  MinimalSearch search(graph);
  std::vector<Edge> fill_in;
  fill_in.reserve(graph.size());
  for (int step = 1; step <= graph.size(); ++step) {
    if (step % 16 == 0) poll();
    search.number_next(fill_in);
  }
  return fill_in;
}

}  // namespace wishgraph
