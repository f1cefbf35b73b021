#include "numeric/isserlis.h"

namespace wishgraph {

std::vector<Edge> free_entries(const Graph& graph) {
  std::vector<Edge> pairs = graph.edges();
  pairs.insert(pairs.begin(), graph.size(), Edge{});
  for (int v = 0; v < graph.size(); ++v) pairs[v] = {v, v};
  return pairs;
}

Matrix isserlis(const Matrix& x, const std::vector<Edge>& pairs) {
  Matrix result(length(pairs), length(pairs));
  for (int b = 0; b < result.columns(); ++b) {
    const auto [r, s] = pairs[b];
    for (int a = 0; a < result.rows(); ++a) {
      const auto [i, j] = pairs[a];
      result(a, b) = x(i, r) * x(j, s) + x(i, s) * x(j, r);
    }
  }
  return result;
}

}  // namespace wishgraph
