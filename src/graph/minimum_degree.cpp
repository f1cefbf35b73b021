#include "graph/minimum_degree.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace wishgraph {
namespace {

// Dense algebra is the quicker once every vertex is joined to this share of those that are left.
constexpr double kDenseShare = 0.3;

}  // namespace

std::optional<Eliminations> minimum_degree(std::vector<Vertices> neighbours, int most) {
  const int size = length(neighbours);
  // By degree. A vertex is filed again whenever that changes, and its old entries are passed over.
  std::vector<Vertices> waiting(most + 1);
  int least = 0;
  const auto file = [&](int v) {
    if (length(neighbours[v]) > most) return;
    waiting[neighbours[v].size()].push_back(v);
    least = std::min(least, length(neighbours[v]));
  };
  for (int v = 0; v < size; ++v) file(v);
  std::vector<bool> is_done(size);
  Vertices order;
  Vertices merged;
  while (length(order) < size) {
    while (least <= most && waiting[least].empty()) ++least;
    if (least > most) return std::nullopt;
    const int v = waiting[least].back();
    waiting[least].pop_back();
    if (is_done[v] || length(neighbours[v]) != least) continue;
    if (least > kDenseShare * (size - length(order))) break;
    is_done[v] = true;
    order.push_back(v);
    for (const int u : neighbours[v]) {
      merged.clear();
      std::set_union(neighbours[u].begin(), neighbours[u].end(), neighbours[v].begin(),
                     neighbours[v].end(), std::back_inserter(merged));
      neighbours[u].clear();
      std::copy_if(merged.begin(), merged.end(), std::back_inserter(neighbours[u]),
                   [&](int other) { return other != u && other != v; });
      file(u);
    }
  }
  const int sparse_count = length(order);
  for (int v = 0; v < size; ++v) {
    if (!is_done[v]) order.push_back(v);
  }
  for (int k = sparse_count; k < size; ++k)
    neighbours[order[k]].assign(order.begin() + k + 1, order.end());
  return Eliminations{std::move(order), std::move(neighbours)};
}

}  // namespace wishgraph
