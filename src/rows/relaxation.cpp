#include "rows/relaxation.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// These leave a lone variable a correlation of 0.02 with its start, and the sum of two near copies,
// which are correlated by 0.99, one of 0.5.
constexpr int kSweeps = 8;
constexpr double kOverRelaxation = -0.6;

}  // namespace

void relax(const SparseSymmetric& precision, const Matrix& centres, const Vector& ridges,
           Matrix& values, RandomStream& random) {
  const int size = precision.size();
  const int count = values.rows();
  // Each variable's deviations from its centres; and then noise, and those centres.
  Vector memory;
  const Arrays arrays = aligned_arrays(memory, size + 2, count);
  for (int j = 0; j < size; ++j) {
    for (int k = 0; k < count; ++k) arrays[j][k] = values(k, j) - centres(k, j);
  }
  std::vector<Term> terms;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int j = 0; j < size; ++j) {
      const double ridge = ridges.empty() ? 0 : ridges[j];
      const double variance = 1 / (precision.diagonal()[j] + ridge);
      const double pull = (kOverRelaxation - 1) * variance;
      random.fill_normal(arrays[size], padded(count));
      terms = {{j, kOverRelaxation}, {size, std::sqrt(variance * (1 - square(kOverRelaxation)))}};
      for (const auto [i, value] : precision.column(j)) terms.push_back({i, pull * value});
      if (ridge > 0) {
        std::copy_n(centres.column(j), count, arrays[size + 1]);
        terms.push_back({size + 1, pull * ridge});
      }
      kernels().combine(arrays, terms.data(), length(terms), arrays[j], padded(count));
    }
  }
  for (int j = 0; j < size; ++j) {
    for (int k = 0; k < count; ++k) values(k, j) = centres(k, j) + arrays[j][k];
  }
}

}  // namespace wishgraph
