#include "rows/modelled_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wishgraph {
namespace {

constexpr const char* kSumPrefix = "rows.sum.";
constexpr double kMaxArrowUpdates = 6;

}  // namespace

ModelledRows::ModelledRows(const Table& table, SparsePrecision* graph, const Memory& memory,
                           const Poll& poll)
    : table_(table),
      size_(table.values.columns()),
      means_(table, graph, memory),
      chain_units_(size_, 1.0),
      own_scales_(size_, 1.0),
      sums_(part_of(memory, kSumPrefix)) {
  restore(memory, "rows.own_scales", own_scales_);
  find_latent_cells(memory);
  const int rows = table.values.rows();
  std::vector<bool> changes(rows, table.has_heavy_tails || table.has_hidden());
  for (const std::vector<bool>& is_latent : is_latent_) {
    for (int i = 0; i < rows; ++i) changes[i] = changes[i] || is_latent[i];
  }
  // Windows point into their own memory, and must not be copied.
  sets_.reserve(table.has_own_slopes ? table.subject_count + 1 : 2);
  if (table.has_own_slopes) {
    add_own_sets(changes, poll);
    own_slopes_.emplace(table, length(sets_), memory);
  } else {
    sets_.emplace_back(table, table.windows, false, changes, poll);
  }
  if (table.has_heavy_tails) tails_.emplace_back("rows.nu", memory);
  if (table.lags() > 0) {
    lags_.emplace(table, memory);
    sets_.emplace_back(table, table.starts, false, changes, poll);
    start_precision_.emplace(table, table.spreads, false, table.lags(), "rows.start", memory);
    if (table.has_heavy_tails) tails_.emplace_back("rows.start_nu", memory);
  }
  if (table.has_hidden()) hidden_.emplace(table, memory);
  if (!table.counted.empty()) counts_.emplace(table, memory);
  restore(memory, "rows.chain_units", chain_units_);
  if (is_changing()) work_ = aligned_arrays(work_memory_, kRankedWorkArrays, rows);
}

void ModelledRows::add_own_sets(const std::vector<bool>& changes, const Poll& poll) {
  const Vertices& present = table_.windows[0];
  std::vector<bool> is_done(table_.subject_count);
  for (int first = 0, last = 0; first < length(present); first = last) {
    const int subject = table_.subjects[present[first]];
    if (is_done[subject]) throw Failure("damaged");
    is_done[subject] = true;
    while (last < length(present) && table_.subjects[present[last]] == subject) ++last;
    WindowRows own;
    for (const Vertices& slot : table_.windows) {
      own.emplace_back(slot.begin() + first, slot.begin() + last);
    }
    sets_.emplace_back(table_, own, true, changes, poll);
  }
}

void ModelledRows::find_latent_cells(const Memory& memory) {
  const Vector& values = table_.values.values();
  const auto is_missing = [](double value) { return std::isnan(value); };
  if (std::none_of(values.begin(), values.end(), is_missing) &&
      std::count(table_.ranked.begin(), table_.ranked.end(), true) == 0 && table_.counted.empty() &&
      table_.censored.values().empty()) {
    return;
  }
  const int rows = table_.values.rows();
  cells_ = table_.values;
  for (int j = 0; j < size_; ++j) {
    columns_.emplace_back(table_.values.column(j), rows, table_.ranked[j],
                          table_.censored.values().empty() ? nullptr : table_.censored.column(j));
    is_latent_.emplace_back(rows, table_.is_bounded(j));
    for (const int i : columns_[j].censored()) is_latent_[j][i] = true;
    for (const int i : columns_[j].missing()) {
      is_latent_[j][i] = true;
      cells_(i, j) = 0;
    }
  }
  restore(memory, "latent", cells_);
}

Vector ModelledRows::update(Matrix precision, const Vector& degrees_of_freedom,
                            RandomStream& random, const Poll& poll) {
  Vector factors = update_hidden(precision, degrees_of_freedom, random, poll);
  set_precisions(precision);
  const Matrix adjusted = without_effects();
  for (Windows& windows : sets_) windows.summarise(hidden_ ? adjusted : cells(), poll);
  means_.update(sets_, random, poll);
  if (lags_ && start_precision_) {
    update_lags(*lags_, precision, random, poll);
    start_precision_->update(means_.products(sets_.back()), sets_.back().count(), random);
  } else {
    scatter_ = means_.products(sets_[0]);
    if (hidden_ && hidden_->count() > 0) {
      const Matrix added = outer_square(hidden_->standard_loadings());
      add_scaled(1, added.column(0), scatter_.column(0), length(added.values()));
    }
    scatter_.divide(table_.design_effect);
  }
  if (counts_)
    scatter_.rescale(draw_units(diagonal(precision), degrees_of_freedom, factors, random));
  return factors;
}

Vector ModelledRows::update_wide(SparseSymmetric precision, const Vector& degrees_of_freedom,
                                 RandomStream& random, const Poll& poll) {
  Vector factors = update_hidden(precision, degrees_of_freedom, random, poll);
  Matrix deviations = all_deviations(hidden_ ? without_effects() : cells());
  Vector weights = row_weights();
  for (int i = 0; i < length(table_.counts); ++i) weights[i] *= table_.counts[i];
  means_.update(deviations, weights, precision, random);
  const Vector units = counts_
                           ? draw_units(precision.diagonal(), degrees_of_freedom, factors, random)
                           : Vector(size_, 1.0);
  const int rows = deviations.rows();
  for (double& weight : weights) weight = std::sqrt(weight);
  root_.reset(padded(rows), size_);
  for (int j = 0; j < size_; ++j) {
    const double unit = units[j] / std::sqrt(table_.design_effect);
    for (int i = 0; i < rows; ++i) root_(i, j) = unit * weights[i] * deviations(i, j);
  }
  return factors;
}

// With counts. Multiplies the `factors` by those that take the chain to its new units, and returns
// those that take the cells there.
Vector ModelledRows::draw_units(const Vector& precisions, const Vector& degrees_of_freedom,
                                Vector& factors, RandomStream& random) {
  for (int j = 0; counts_ && j < size_; ++j) {
    if (table_.counted[j]) counts_->draw_unit(j, precisions[j], degrees_of_freedom[j], random);
    factors[j] *= chain_units_[j] / counts_->units()[j];
    chain_units_[j] = counts_->units()[j];
  }
  return reciprocals(chain_units_);
}

// Empty if there are none.
Matrix ModelledRows::without_effects() const {
  if (!hidden_) return {};
  Matrix result = cells();
  add_scaled(-1, hidden_->effects().column(0), result.column(0), length(result.values()));
  return result;
}

// Also leaves the innovations' scatter matrix.
void ModelledRows::update_lags(Lags& lags, const Matrix& precision, RandomStream& random,
                               const Poll& poll) {
  std::vector<Matrix> products;
  for (int s = 0; s < innovation_sets(); ++s) {
    products.push_back(means_.products(sets_[s]));
    products.back().divide(table_.arrow_design_effect);
  }
  if (own_slopes_) {
    own_slopes_->update(lags, products, precision, random, poll);
    scatter_.reset(size_, size_);
    for (int s = 0; s < innovation_sets(); ++s) {
      const Matrix own = innovation_scatter(products[s], own_slopes_->slopes(lags, s));
      add_scaled(1, own.column(0), scatter_.column(0), size_ * size_);
    }
  } else {
    for (int repeat = arrow_updates(); repeat > 0; --repeat) {
      lags.update(products[0], precision, random, poll);
    }
    scatter_ = innovation_scatter(products[0], lags.slopes());
  }
  scatter_.divide(table_.design_effect / table_.arrow_design_effect);
}

// How often to update the arrows, which mix most slowly: often enough to take about as long as the
// rest of an update. Both costs are in nanoseconds for each variable.
int ModelledRows::arrow_updates() const {
  const double past = table_.lags() * size_;
  const double rest = 70.0 * table_.subject_count + 10.0 * sets_[0].changing_count() +
                      100 * past * table_.covariates.columns();
  return static_cast<int>(std::clamp(rest / (250 * past), 1.0, kMaxArrowUpdates));
}

void ModelledRows::set_precisions(const Matrix& precision) {
  if (!lags_ || !start_precision_) return sets_[0].set_precision(precision);
  for (int s = 0; s < innovation_sets(); ++s) {
    const Matrix slopes = own_slopes_ ? own_slopes_->slopes(*lags_, s) : lags_->slopes();
    sets_[s].set_precision(window_precision(precision, slopes));
  }
  sets_.back().set_precision(start_precision_->matrix());
}

// The middle threshold is put at zero, so that the others vary little from draw to draw.
Vector ModelledRows::standardise(const Vector& variances) {
  for (int j = 0; j < size_; ++j) {
    if (!table_.ranked[j]) continue;
    own_scales_[j] = std::sqrt(variances[j]);
    const Vector thresholds = columns_[j].thresholds(cells_.column(j));
    const double middle = thresholds.empty() ? 0 : thresholds[(thresholds.size() - 1) / 2];
    shift_and_scale(j, -middle, 1 / own_scales_[j]);
  }
  Vector factors = std::exchange(chain_units_, Vector(size_, 1.0));
  for (int j = 0; j < size_; ++j) factors[j] /= own_scales_[j];
  return factors;
}

Vector ModelledRows::imputed() const {
  Vector result;
  for (int j = 0; j < length(columns_); ++j) columns_[j].add_imputed(cells_.column(j), result);
  return result;
}

void ModelledRows::add_to_sum(const std::string& name, const Vector& values) {
  Vector& total = sums_.try_emplace(name, values.size()).first->second;
  if (total.size() != values.size()) throw Failure("damaged");
  add_scaled(1, values.data(), total.data(), length(values));
}

void ModelledRows::add_with_squares(const std::string& name, Vector values) {
  add_to_sum(name, values);
  for (double& value : values) value *= value;
  add_to_sum("squared_" + name, values);
}

RowDraw ModelledRows::record(const Matrix& /*precision*/, RandomStream& /*random*/) {
  RowDraw draw{means_.parameters(), {}, {}};
  add_to_sum("count", {1});
  add_with_squares("means", means_.subject_means().values());
  if (lags_) {
    draw.arrows = lags_->arrows();
    // A fit from a release has no such sums for its earlier draws.
    add_to_sum("estimate_count", {1});
    add_with_squares("estimates", lags_->estimates());
    add_with_squares("errors", lags_->errors());
  }
  if (lags_ && own_slopes_) {
    add_with_squares("own_slopes", own_slopes_->all_slopes(*lags_));
    add_with_squares("own_spreads", own_slopes_->spreads());
  }
  if (hidden_ && table_.first_loadings.columns() > 0) {
    draw.factors = {static_cast<double>(hidden_->strong_count())};
    add_to_sum("factor_covariances", hidden_->projected_covariances());
  }
  if (!tails_.empty()) {
    draw.nu = {tails_[0].nu()};
    add_to_sum("weights", tails_[0].expected_weights());
  }
  Vector thresholds;
  for (int j = 0; j < length(columns_); ++j) {
    const Vector own = columns_[j].thresholds(cells_.column(j));
    thresholds.insert(thresholds.end(), own.begin(), own.end());
  }
  if (!thresholds.empty()) add_to_sum("thresholds", thresholds);
  return draw;
}

void ModelledRows::save(Memory& memory) const {
  if (!columns_.empty()) memory["latent"] = cells_.values();
  memory["rows.own_scales"] = own_scales_;
  means_.save(memory);
  if (lags_) lags_->save(memory);
  if (own_slopes_) own_slopes_->save(memory);
  if (hidden_) hidden_->save(memory);
  if (counts_) {
    counts_->save(memory);
    memory["rows.chain_units"] = chain_units_;
  }
  if (start_precision_) start_precision_->save(memory);
  for (const Tails& tails : tails_) tails.save(memory);
  for (const auto& [name, total] : sums_) memory[kSumPrefix + name] = total;
}

}  // namespace wishgraph
