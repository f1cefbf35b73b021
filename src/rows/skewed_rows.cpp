#include "rows/skewed_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {

SkewedRows::SkewedRows(const Matrix& values, const Memory& memory)
    : LatentRows(values, std::vector<bool>(values.columns()), memory, true),
      hidden_(size_ - 1),
      has_gaps_(std::any_of(values.values().begin(), values.values().end(),
                            [](double value) { return std::isnan(value); })),
      means_(size_) {
  summarise();
}

void SkewedRows::find_means() {
  for (int j = 0; j < hidden_; ++j) means_[j] = sum(cells_[j], count_) / count_;
}

// The scatter matrix waits for the next update().
void SkewedRows::set_missing_cells(const Vector& cells) {
  if (!has_gaps_) return;
  const double* next = cells.data();
  for (int j = 0; j < hidden_; ++j) {
    for (const int i : missing_rows(j)) cells_[j][i] = *next++;
  }
  find_means();
}

void SkewedRows::summarise() {
  find_means();
  scatter_ = LatentRows::scatter();
  summarise_hidden();
}

Vector SkewedRows::summarise_hidden() {
  Vector products(size_ + 1);
  kernels().inner_products(cells_, order_.data(), size_ + 1, cells_[hidden_], products.data(),
                           padded(count_));
  const double total = products.back();
  products.pop_back();
  means_[hidden_] = total / count_;
  for (int j = 0; j < size_; ++j) {
    products[j] -= total * means_[j];
    scatter_.set_symmetric(j, hidden_, products[j]);
  }
  return products;
}

// Given the hidden variable, the others are a Gaussian regression with a flat intercept. So a
// missing cell has the same distribution as if the hidden variable's mean were unknown too.
Vector SkewedRows::update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                          const Poll& poll) {
  if (!has_gaps_) return Vector(size_, 1.0);
  Vector factors = LatentRows::update(std::move(precision), degrees_of_freedom, random, poll);
  summarise();
  return factors;
}

// That intercept.
Vector SkewedRows::parameters(const Matrix& precision, RandomStream& random) const {
  const Matrix factor = cholesky(precision.block(all_vertices(hidden_)));
  Vector location(precision.column(hidden_), precision.column(hidden_) + hidden_);
  solve_lower(factor, hidden_, location.data());
  for (double& value : location)
    value = value * hidden_mean() + random.normal() / std::sqrt(count_);
  solve_upper(factor, hidden_, location.data());
  add_scaled(1, means_.data(), location.data(), hidden_);
  return location;
}

// Into means(), with zeros in its padding.
void SkewedRows::evaluate(const Selection& selection) {
  sum_ = selection.slopes;
  double constant = selection.intercept;
  for (const Term& slope : sum_) constant -= slope.coefficient * means_[slope.array];
  sum_.push_back({size_, constant});
  kernels().combine(cells_, sum_.data(), length(sum_), means(), padded(count_));
}

double SkewedRows::log_chance(const Selection& selection) {
  evaluate(selection);
  return kernels().sum_log_cdf(means(), work()[0], padded(count_)) + padded(count_) * kLogTwo;
}

Vector SkewedRows::redraw(const Selection& selection, double spread, RandomStream& random) {
  evaluate(selection);
  double* values = cells_[hidden_];
  random.fill_positive_normal(means(), work()[0], values, count_);
  for (int i = 0; i < count_; ++i) values[i] *= spread;
  return summarise_hidden();
}

}  // namespace wishgraph
