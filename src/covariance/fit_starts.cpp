#include "covariance/fit_starts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/random.h"

namespace wishgraph {
namespace {

// The neighbours can tie, as the two ends of a lone edge do, so the other variables count a little.
constexpr double kWeightOffGraph = 1e-3;
// A random start's covariances are multiplied by this until the matrix is positive definite.
constexpr double kShrinkage = 0.8;

bool is_positive_definite(Matrix matrix) { return try_cholesky(matrix); }

}  // namespace

FitStart independence_start(const Matrix& sample, const Graph& graph) {
  const int size = graph.size();
  FitStart start{Matrix(size, size), all_vertices(size)};
  Vector precisions(size);
  for (int v = 0; v < size; ++v) {
    start.covariance(v, v) = sample(v, v);
    precisions[v] = 1 / sample(v, v);
  }
  Vector strength(size, 0.0);
  for (int v = 0; v < size; ++v) {
    const auto squared_correlation = [&](int k) {
      return (sample(k, v) * precisions[k]) * (sample(k, v) * precisions[v]);
    };
    for (int k = 0; k < size; ++k) strength[v] += kWeightOffGraph * squared_correlation(k);
    for (const int k : graph.neighbours(v)) strength[v] += squared_correlation(k);
  }
  std::stable_sort(start.order.begin(), start.order.end(),
                   [&](int a, int b) { return strength[a] > strength[b]; });
  return start;
}

FitStart scattered_start(const Matrix& sample, const Graph& graph, const FitStart& first,
                         int index) {
  RandomStream random(Seed(0).child(index));
  FitStart start = first;
  for (int a = graph.size() - 1; a > 0; --a) {
    std::swap(start.order[a], start.order[random.below(a + 1)]);
  }
  std::vector<Edge> edges;
  for (int b = 0; b < graph.size(); ++b) {
    for (int a = 0; a < b; ++a) {
      const int i = start.order[a];
      const int j = start.order[b];
      if (!graph.adjacent(i, j)) continue;
      edges.push_back({i, j});
      // With the sign of the sample's entry, a start follows a variable whose sign is changed.
      const double unit =
          std::copysign(std::sqrt(sample(i, i)) * std::sqrt(sample(j, j)), sample(i, j));
      start.covariance.set_symmetric(i, j, (2 * random.uniform() - 1) * unit);
    }
  }
  // One shrinkage more than is needed keeps the start clear of singular matrices.
  for (bool is_inside = false; !is_inside;) {
    is_inside = is_positive_definite(start.covariance);
    for (const auto [i, j] : edges) {
      start.covariance.set_symmetric(i, j, kShrinkage * start.covariance(i, j));
    }
  }
  return start;
}

}  // namespace wishgraph
