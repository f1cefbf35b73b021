#include "skew_normal/design.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// This many rows of every column stay in the cache together.
constexpr int kRowBlock = 512;

}  // namespace

SkewDesign::SkewDesign(const Matrix& residuals, const Vertices& clique, const Matrix& covariates)
    : size_(length(clique)),
      rows_(residuals.rows()),
      indices_(all_vertices(size_ + covariates.columns())),
      arrays_(aligned_arrays(memory_, columns(), rows_)) {
  for (int j = 0; j < columns(); ++j) {
    std::copy_n(j < size_ ? residuals.column(clique[j]) : covariates.column(j - size_), rows_,
                arrays_[j]);
  }
}

// Gram-Schmidt, whose coefficients are the Cholesky factor.
Matrix SkewDesign::whiten() {
  const int n = rows_;
  Matrix factor(size_, size_);
  for (int j = 0; j < size_; ++j) {
    double* values = arrays_[j];
    const double variance = dot(values, values, n) / n;
    for (int a = 0; a < j; ++a) {
      factor(j, a) = dot(arrays_[a], values, n) / n;
      add_scaled(-factor(j, a), arrays_[a], values, n);
    }
    factor(j, j) = std::sqrt(dot(values, values, n) / n);
    if (!(square(factor(j, j)) > 1e-13 * variance)) throw Failure("no_maximum");
    const double unit = 1 / factor(j, j);
    for (int i = 0; i < n; ++i) values[i] *= unit;
  }
  return factor;
}

void SkewDesign::project(const Vector& coefficients, double padding, Vector& out) const {
  std::vector<Term> terms(coefficients.size());
  for (int j = 0; j < length(terms); ++j) terms[j] = {j, coefficients[j]};
  out.resize(padded(rows_));
  kernels().combine(arrays_, terms.data(), length(terms), out.data(), length(out));
  std::fill(out.begin() + rows_, out.end(), padding);
}

void SkewDesign::inner_products(const Vector& x, int count, Vector& out) const {
  out.resize(count);
  kernels().inner_products(arrays_, indices_.data(), count, x.data(), out.data(), length(x));
}

void SkewDesign::weighted_square(const Vector& weights, Matrix& out) const {
  const Kernels& kernel = kernels();
  out.reset(columns(), columns());
  alignas(64) std::array<double, kRowBlock> weighted;
  Vector sums(columns());
  for (int first = 0; first < length(weights); first += kRowBlock) {
    const int n = std::min(kRowBlock, length(weights) - first);
    const Arrays block{arrays_.first + first, arrays_.stride};
    for (int j = 0; j < columns(); ++j) {
      kernel.multiply(weights.data() + first, block[j], weighted.data(), n);
      kernel.inner_products(block, &indices_[j], columns() - j, weighted.data(), &sums[j], n);
      for (int a = j; a < columns(); ++a) out(a, j) += sums[a];
    }
  }
}

}  // namespace wishgraph
