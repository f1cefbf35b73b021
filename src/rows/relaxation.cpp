#include "rows/relaxation.h"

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

void relax(const SparseSymmetric& precision, const Vector& multiples, const Matrix& sums,
           const Vector& ridges, Matrix& values, RandomStream& random) {
  const int size = precision.size();
  const int count = values.rows();
  // What each variable's coefficients leave of its sums; and then two arrays to work in.
  Vector memory;
  const Arrays left = aligned_arrays(memory, size + 2, count);
  double* const pulls = left[size];
  double* const noise = left[size + 1];
  for (int j = 0; j < size; ++j) {
    for (int k = 0; k < count; ++k) left[j][k] = sums(k, j) - multiples[k] * values(k, j);
  }
  const double fresh = std::sqrt(1 - square(kOverRelaxation));
  std::vector<Term> terms;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int j = 0; j < size; ++j) {
      terms.assign(1, {j, precision.diagonal()[j]});
      for (const auto [i, value] : precision.column(j)) terms.push_back({i, value});
      kernels().combine(left, terms.data(), length(terms), pulls, padded(count));
      random.fill_normal(noise, padded(count));
      for (int k = 0; k < count; ++k) {
        const double spread = 1 / std::sqrt(multiples[k] * precision.diagonal()[j] + ridges[j]);
        const double slope = pulls[k] - ridges[j] * values(k, j);
        const double step = spread * ((1 - kOverRelaxation) * spread * slope + fresh * noise[k]);
        values(k, j) += step;
        left[j][k] -= multiples[k] * step;
      }
    }
  }
}

// Along the principal axes of the regressors, they are independent.
void relax_together(const SparseSymmetric& precision, Matrix squares, const Matrix& sums,
                    const Vector& ridges, Matrix& values, RandomStream& random) {
  const Vector multiples = diagonalise(squares);
  const Matrix to_axes = transposed(squares);
  Matrix rotated = product(to_axes, values);
  relax(precision, multiples, product(to_axes, sums), ridges, rotated, random);
  values = product(squares, rotated);
}

}  // namespace wishgraph
