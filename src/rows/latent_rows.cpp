#include "rows/latent_rows.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/special.h"
#include "rows/products.h"

namespace wishgraph {

LatentRows::LatentRows(const Table& table, const Memory& memory, bool all_change)
    : size_(table.values.columns()),
      design_effect_(table.design_effect),
      values_(table.values),
      has_ranks_(table.has_ranks()) {
  split_rows(table.ranked, all_change);
  count_ = length(changing_);
  cells_ = aligned_arrays(cell_memory_, size_ + kWorkArrays, count_);
  std::fill_n(cells_[size_], count_, 1.0);
  const bool is_new = memory.count("latent") == 0;
  const Vector latent = recall(memory, "latent", is_new ? 0 : values_.values().size());
  Vector given(count_);
  for (int j = 0; j < size_; ++j) {
    for (int i = 0; i < count_; ++i) {
      given[i] = values_(changing_[i], j);
      const std::size_t cell = static_cast<std::size_t>(j) * values_.rows() + changing_[i];
      cells_[j][i] = is_new ? (std::isnan(given[i]) ? 0 : given[i]) : latent[cell];
    }
    columns_.emplace_back(given.data(), count_, table.ranked[j]);
  }
}

Vector LatentRows::draw_centre(const Matrix& precision, const Vector& totals,
                               RandomStream& random) const {
  const int n = values_.rows();
  Vector centre(size_);
  for (double& value : centre) value = random.normal() / std::sqrt(n);
  solve_upper(cholesky(precision), size_, centre.data());
  for (int j = 0; j < size_; ++j) centre[j] += totals[j] / n;
  return centre;
}

Vector LatentRows::draw_centre(const Matrix& precision, RandomStream& random) const {
  Vector totals(size_);
  for (int j = 0; j < size_; ++j) totals[j] = fixed_products_(size_, j) + sum(cells_[j], count_);
  return draw_centre(precision, totals, random);
}

Vector LatentRows::update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                          const Poll& poll) {
  Vector centre = draw_centre(precision, random);
  Vector factors(size_, 1.0);
  for (int j = 0; j < size_; ++j) {
    const LatentColumn& column = columns_[j];
    if (!column.has_latent_cells()) continue;
    poll();
    regress(j, precision.column(j), centre, terms_);
    kernels().combine(cells_, terms_.data(), length(terms_), means(), padded(count_));
    const double spread = 1 / std::sqrt(precision(j, j));
    column.update({cells_[j], means(), spread, nullptr, work()}, random);
    if (column.is_ranked()) {
      factors[j] = rescale_ranked(j, spread, degrees_of_freedom[j], centre[j], random);
    } else if (is_mostly_missing(length(column.missing())) && !column.seen().empty()) {
      factors[j] = move_rarely_seen(j, spread, degrees_of_freedom[j], centre[j], random);
    }
    // Only the later columns of the precision matrix are still to be used.
    for (int k = j + 1; k < size_; ++k) precision(j, k) /= factors[j];
  }
  return factors;
}

RowDraw LatentRows::record(const Matrix& precision, RandomStream& random) {
  return {has_ranks_ ? Vector() : draw_centre(precision, random), {}, {}};
}

Matrix LatentRows::scatter() const {
  Matrix products = fixed_products_;
  add_column_products(cells_, count_, products);
  return scatter_of(products);
}

Matrix LatentRows::scatter_of(const Matrix& products) const {
  Matrix result(size_, size_);
  for (int j = 0; j < size_; ++j) {
    const double mean = products(size_, j) / values_.rows();
    for (int i = j; i < size_; ++i) {
      result.set_symmetric(i, j, products(i, j) - products(size_, i) * mean);
    }
  }
  result.divide(design_effect_);
  return result;
}

Vector LatentRows::standardise(const Vector& variances) {
  Vector factors(size_, 1.0);
  for (int j = 0; j < size_; ++j) {
    if (!columns_[j].is_ranked()) continue;
    factors[j] = 1 / std::sqrt(variances[j]);
    shift_and_scale(j, 0, factors[j]);
  }
  return factors;
}

Vector LatentRows::imputed() const {
  Vector result;
  for (int j = 0; j < size_; ++j) columns_[j].add_imputed(cells_[j], result);
  return result;
}

void LatentRows::save(Memory& memory) const {
  Matrix latent = values_;
  for (int j = 0; j < size_; ++j) {
    for (int i = 0; i < count_; ++i) latent(changing_[i], j) = cells_[j][i];
  }
  memory["latent"] = latent.values();
}

// Rows that never change are summed once, and left out of the latent matrix.
void LatentRows::split_rows(const std::vector<bool>& ranked, bool all_change) {
  std::vector<bool> changes(values_.rows());
  for (int j = 0; j < size_; ++j) {
    int missing = 0;
    for (int i = 0; i < values_.rows(); ++i) {
      if (!std::isnan(values_(i, j))) continue;
      changes[i] = true;
      ++missing;
    }
    all_change = all_change || ranked[j] || is_mostly_missing(missing);
  }
  Vertices fixed;
  for (int i = 0; i < values_.rows(); ++i)
    (all_change || changes[i] ? changing_ : fixed).push_back(i);
  Matrix block(length(fixed), size_ + 1);
  for (int j = 0; j <= size_; ++j) {
    for (int i = 0; i < length(fixed); ++i) block(i, j) = j < size_ ? values_(fixed[i], j) : 1;
  }
  fixed_products_ = inner_square(block.column(0), length(fixed), size_ + 1);
}

void LatentRows::regress(int j, const double* precisions, const Vector& centre,
                         std::vector<Term>& terms) const {
  const double unit = 1 / precisions[j];
  terms.resize(size_ + 1);
  terms[0] = {size_, dot(precisions, centre.data(), size_) * unit};
  int count = 1;
  for (int k = 0; k < size_; ++k) {
    terms[count] = {k, -precisions[k] * unit};
    count += int{k != j} & int{precisions[k] != 0};
  }
  terms.resize(count);
}

void LatentRows::shift_and_scale(int j, double shift, double factor) {
  const std::array<Term, 2> terms{{{j, factor}, {size_, shift * factor}}};
  kernels().combine(cells_, terms.data(), 2, cells_[j], padded(count_));
}

// Ranks say nothing of location or scale. The location would wander, so it is moved to zero with
// its mean, which changes nothing. The scale is drawn afresh from the prior; if that is flat,
// any scale will do.
double LatentRows::rescale_ranked(int j, double spread, double degrees_of_freedom, double& centre,
                                  RandomStream& random) {
  const double shift = -sum(cells_[j], count_) / count_;
  const double precision = degrees_of_freedom > 0 ? 2 * random.gamma(degrees_of_freedom / 2) : 1;
  const double factor = 1 / (spread * std::sqrt(precision));
  shift_and_scale(j, shift, factor);
  centre = (centre + shift) * factor;
  return factor;
}

// The missing cells pin a column's mean and scale far more tightly than its few values do. So
// both are redrawn given those values alone, and the missing cells move with them.
double LatentRows::move_rarely_seen(int j, double spread, double degrees_of_freedom, double& centre,
                                    RandomStream& random) {
  const std::vector<int>& seen = columns_[j].seen();
  double* values = cells_[j];
  double shift = spread * std::sqrt(length(seen)) * random.normal();
  for (const int i : seen) shift += values[i] - means()[i];
  shift /= length(seen);
  double squares = degrees_of_freedom > 0 ? 1 : 0;
  double products = 0;
  for (const int i : seen) {
    squares += square(values[i] - centre - shift);
    products += (values[i] - centre - shift) * (means()[i] - centre);
  }
  // A Metropolis step in the log of the reciprocal of the factor.
  const double shape = degrees_of_freedom + length(seen);
  const double step = kRandomWalkScale / std::sqrt(2 * shape) * random.normal();
  const double log_ratio =
      shape * step +
      (products * std::expm1(step) - squares * std::expm1(2 * step) / 2) / square(spread);
  const double factor = std::log(random.uniform()) < log_ratio ? std::exp(-step) : 1;
  for (const int i : columns_[j].missing())
    values[i] = centre + shift + factor * (values[i] - centre);
  centre += shift;
  return factor;
}

}  // namespace wishgraph
