#include "rows/skewed_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {

SkewedRows::SkewedRows(const Table& table, const Memory& memory)
    : LatentRows(table, memory, true),
      hidden_(size_ - 1),
      order_(all_vertices(size_ + 1)),
      covariates_(table.covariates),
      slopes_(hidden_, covariates_.columns()),
      is_changing_(slopes_.columns() > 0 || !LatentRows::imputed().empty()),
      means_(size_) {
  restore(memory, "rows.slopes", slopes_);
  summarise();
}

void SkewedRows::save(Memory& memory) const {
  LatentRows::save(memory);
  if (slopes_.columns() > 0) memory["rows.slopes"] = slopes_.values();
}

Vector SkewedRows::imputed() const {
  Vector result = LatentRows::imputed();
  for (int k = 0; k < slopes_.columns(); ++k) {
    double* next = result.data();
    for (int j = 0; j < hidden_; ++j) {
      for (const int i : column(j).missing()) *next++ += slopes_(j, k) * covariates_(i, k);
    }
  }
  return result;
}

Vector SkewedRows::missing_cells() const {
  Vector result = slopes_.values();
  const Vector cells = LatentRows::imputed();
  result.insert(result.end(), cells.begin(), cells.end());
  return result;
}

void SkewedRows::set_slopes(int k, const double* slopes) {
  for (int j = 0; j < hidden_; ++j) {
    if (slopes[j] == slopes_(j, k)) continue;
    add_scaled(slopes_(j, k) - slopes[j], covariates_.column(k), cells_[j], count_);
    slopes_(j, k) = slopes[j];
  }
}

void SkewedRows::find_means() {
  for (int j = 0; j < hidden_; ++j) means_[j] = sum(cells_[j], count_) / count_;
}

// The scatter matrix waits for the next update().
void SkewedRows::set_missing_cells(const Vector& cells) {
  if (!is_changing_) return;
  const double* next = cells.data();
  for (int k = 0; k < slopes_.columns(); ++k, next += hidden_) set_slopes(k, next);
  for (int j = 0; j < hidden_; ++j) {
    for (const int i : column(j).missing()) cells_[j][i] = *next++;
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
    products[j] = (products[j] - total * means_[j]) / design_effect_;
    scatter_.set_symmetric(j, hidden_, products[j]);
  }
  return products;
}

// Given the hidden variable, the others are a Gaussian regression with a flat intercept. So a
// missing cell has the same distribution as if the hidden variable's mean were unknown too.
Vector SkewedRows::update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                          const Poll& poll) {
  if (!is_changing_) return Vector(size_, 1.0);
  if (slopes_.columns() > 0) update_slopes(precision, random);
  Vector factors = LatentRows::update(std::move(precision), degrees_of_freedom, random, poll);
  summarise();
  return factors;
}

// Draws the variables' coefficients on one covariate given the hidden variable, from the
// covariate's mean products with the columns. `factor` is of the precision matrix without the
// hidden variable.
Vector SkewedRows::draw_coefficients(const Matrix& factor, const Matrix& precision,
                                     const Vector& projections, RandomStream& random) const {
  Vector result(precision.column(hidden_), precision.column(hidden_) + hidden_);
  solve_lower(factor, hidden_, result.data());
  for (double& value : result)
    value = value * projections[hidden_] + random.normal() / std::sqrt(count_);
  solve_upper(factor, hidden_, result.data());
  add_scaled(1, projections.data(), result.data(), hidden_);
  return result;
}

void SkewedRows::update_slopes(const Matrix& precision, RandomStream& random) {
  const Matrix factor = cholesky(precision.block(all_vertices(hidden_)));
  Vector projections(size_);
  for (int k = 0; k < slopes_.columns(); ++k) {
    for (int j = 0; j < size_; ++j) {
      projections[j] = dot(covariates_.column(k), cells_[j], count_) / count_;
    }
    Vector slopes = draw_coefficients(factor, precision, projections, random);
    add_scaled(1, slopes_.column(k), slopes.data(), hidden_);
    set_slopes(k, slopes.data());
  }
}

RowDraw SkewedRows::record(const Matrix& precision, RandomStream& random) {
  const Matrix factor = cholesky(precision.block(all_vertices(hidden_)));
  Vector parameters = draw_coefficients(factor, precision, means_, random);
  parameters.insert(parameters.end(), slopes_.values().begin(), slopes_.values().end());
  return {parameters, {}, {}};
}

// Puts each row's value of the selection into means(), with zeros in the padding.
void SkewedRows::evaluate(const Selection& selection) {
  sum_ = selection.slopes;
  double constant = selection.intercept;
  for (const Term& slope : sum_) constant -= slope.coefficient * means_[slope.array];
  sum_.push_back({size_, constant});
  kernels().combine(cells_, sum_.data(), length(sum_), means(), padded(count_));
}

double SkewedRows::log_chance(const Selection& selection) {
  evaluate(selection);
  return (kernels().sum_log_cdf(means(), work()[0], padded(count_)) + padded(count_) * kLogTwo) /
         design_effect_;
}

Vector SkewedRows::redraw(const Selection& selection, double spread, RandomStream& random) {
  evaluate(selection);
  double* values = cells_[hidden_];
  random.fill_positive_normal(means(), work()[0], values, count_);
  for (int i = 0; i < count_; ++i) values[i] *= spread;
  return summarise_hidden();
}

}  // namespace wishgraph
