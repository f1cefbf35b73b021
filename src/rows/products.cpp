#include "rows/products.h"

#include <algorithm>
#include <vector>

namespace wishgraph {

void add_column_products(Arrays columns, int count, Matrix& products) {
  const int size = products.rows();
  // The kernel takes two columns at once.
  Matrix sums(size, 2);
  for (int first = 0; first < count; first += kRowsPerBlock) {
    const int rows = std::min(kRowsPerBlock, padded(count) - first);
    for (int j = 0; j < size; j += 2) {
      const Arrays later{columns[j] + first, columns.stride};
      const int width = std::min(2, size - j);
      kernels().cross_products(later, size - j, later, width, arrays_of(sums), rows);
      for (int k = 0; k < width; ++k) {
        add_scaled(1, &sums(k, k), &products(j + k, j + k), size - j - k);
      }
    }
  }
}

Vector squared_distances(Arrays columns, int count, const SparseSymmetric& precision) {
  const int size = precision.size();
  Vector distances(padded(count));
  std::vector<Term> terms;
  for (int j = 0; j < size; ++j) {
    terms.assign(1, {j, precision(j, j)});
    for (const auto [k, value] : precision.column(j)) {
      if (k > j) terms.push_back({k, 2 * value});
    }
    kernels().combine(columns, terms.data(), length(terms), columns[size], padded(count));
    const Product product{j, size, 0, false};
    kernels().add_products(columns, &product, 1, {distances.data(), 0}, padded(count));
  }
  distances.resize(count);
  for (double& distance : distances) distance = std::max(distance, 0.0);
  return distances;
}

}  // namespace wishgraph
