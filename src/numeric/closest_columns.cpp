#include "numeric/closest_columns.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace wishgraph {
namespace {

Arrays unit_columns(const Matrix& x, Vector& memory) {
  const Arrays units = aligned_arrays(memory, x.columns(), x.rows());
  for (int j = 0; j < x.columns(); ++j) {
    const double squares = dot(x.column(j), x.column(j), x.rows());
    add_scaled(squares > 0 ? 1 / std::sqrt(squares) : 0, x.column(j), units[j], x.rows());
  }
  return units;
}

}  // namespace

ClosestColumns closest_columns(const Matrix& x, const Matrix& targets, int count,
                               const Runner& runner) {
  const int size = x.columns();
  const bool is_own = targets.columns() == 0;
  const int target_count = is_own ? size : targets.columns();
  Vector memory;
  Vector target_memory;
  const Arrays units = unit_columns(x, memory);
  const Arrays target_units = is_own ? units : unit_columns(targets, target_memory);
  const std::size_t total = static_cast<std::size_t>(target_count) * count;
  ClosestColumns result{Vertices(total), Vector(total)};
  runner.run((target_count + kBlockColumns - 1) / kBlockColumns, [&](int block) {
    runner.poll();
    const int first = block * kBlockColumns;
    Matrix cosines(size, std::min(kBlockColumns, target_count - first));
    kernels().cross_products(units, size, {target_units[first], target_units.stride},
                             cosines.columns(), arrays_of(cosines), padded(x.rows()));
    for (int b = 0; b < cosines.columns(); ++b) {
      const double* own = cosines.column(b);
      Vertices others = all_vertices(size);
      if (is_own) others.erase(others.begin() + first + b);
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
