#include "numeric/closest_columns.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace wishgraph {
namespace {

// So many columns of 500 rows stay in the second-level cache.
constexpr int kBlockColumns = 64;

}  // namespace

ClosestColumns closest_columns(const Matrix& x, int count, const Runner& runner) {
  const int size = x.columns();
  Vector memory;
  const Arrays units = aligned_arrays(memory, size, x.rows());
  for (int j = 0; j < size; ++j) {
    const double squares = dot(x.column(j), x.column(j), x.rows());
    add_scaled(squares > 0 ? 1 / std::sqrt(squares) : 0, x.column(j), units[j], x.rows());
  }
  const std::size_t total = static_cast<std::size_t>(size) * count;
  ClosestColumns result{Vertices(total), Vector(total)};
  runner.run((size + kBlockColumns - 1) / kBlockColumns, [&](int block) {
    runner.poll();
    const int first = block * kBlockColumns;
    Matrix cosines(size, std::min(kBlockColumns, size - first));
    kernels().cross_products(units, size, {units[first], units.stride}, cosines.columns(),
                             arrays_of(cosines), padded(x.rows()));
    for (int b = 0; b < cosines.columns(); ++b) {
      const double* own = cosines.column(b);
      Vertices others = all_vertices(size);
      others.erase(others.begin() + first + b);
      std::partial_sort(others.begin(), others.begin() + count, others.end(), [own](int u, int v) {
        return std::abs(own[u]) > std::abs(own[v]) ||
               (std::abs(own[u]) == std::abs(own[v]) && u < v);
      });
      for (int k = 0; k < count; ++k) {
        result.columns[(first + b) * count + k] = others[k];
        result.cosines[(first + b) * count + k] = own[others[k]];
      }
    }
  });
  return result;
}

}  // namespace wishgraph
