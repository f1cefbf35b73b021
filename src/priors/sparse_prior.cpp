#include "priors/sparse_prior.h"

#include <cmath>

#include "priors/prior_surrogate.h"

namespace wishgraph {

SparsePrior::SparsePrior(const EdgePrior& edge_prior, double delta, const Graph& graph,
                         bool has_constant)
    : edge_prior_(edge_prior),
      has_constant_(has_constant),
      edge_count_(graph.edge_count()),
      edge_factors_(clique_shares(delta, graph.size())) {
  for (int v = 0; v < graph.size(); ++v) {
    neighbours_.emplace_back(graph.neighbours(v).begin(), graph.neighbours(v).end());
  }
  for (double& factor : edge_factors_) factor = has_constant ? std::exp(-factor) : 1;
}

int SparsePrior::common(int i, int j) const {
  if (degree(i) > degree(j)) std::swap(i, j);
  return static_cast<int>(std::count_if(neighbours_[i].begin(), neighbours_[i].end(),
                                        [&](int v) { return adjacent(v, j); }));
}

void SparsePrior::flip(int i, int j) {
  const bool was_edge = adjacent(i, j);
  for (const auto [own, other] : {Edge{i, j}, Edge{j, i}}) {
    Vertices& list = neighbours_[own];
    const auto place = std::lower_bound(list.begin(), list.end(), other);
    was_edge ? list.erase(place) : list.insert(place, other);
  }
  edge_count_ += was_edge ? -1 : 1;
}

double SparsePrior::triangle_factor(int i, int j) const {
  double factor = 1;
  if (!has_constant_) return factor;
  const int own = int{adjacent(i, j)};
  for (const int v : neighbours_[i]) {
    if (!adjacent(v, j)) continue;
    for (const int end : {i, j}) {
      const int others = common(v, end) - own;
      factor *= edge_factors_[others + 1] / edge_factors_[others];
    }
  }
  return factor;
}

}  // namespace wishgraph
