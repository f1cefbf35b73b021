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
  Vector factors = std::exchange(own_scales_, Vector(size_, 1.0));
  if (counts_) precision.rescale(reciprocals(chain_units_));
  if (is_changing()) update_hidden(precision, degrees_of_freedom, factors, random, poll);
  set_precisions(precision);
  const Matrix adjusted = without_effects();
  for (Windows& windows : sets_) windows.summarise(hidden_ ? adjusted : cells(), poll);
  means_.update(sets_, random, poll);
  if (lags_ && start_precision_) {
    update_lags(*lags_, precision, random, poll);
    start_precision_->update(means_.products(sets_.back()), sets_.back().count(), random);
  } else {
    scatter_ = means_.products(sets_[0]);
    if (hidden_) hidden_->add_scatter(scatter_);
    scatter_.divide(table_.design_effect);
  }
  if (!counts_) return factors;
  for (int j = 0; j < size_; ++j) {
    if (table_.counted[j]) counts_->draw_unit(j, precision(j, j), degrees_of_freedom[j], random);
    factors[j] *= chain_units_[j] / counts_->units()[j];
  }
  chain_units_ = counts_->units();
  scatter_.rescale(reciprocals(chain_units_));
  return factors;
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

// Draws the weights, the hidden factors, the latent cells and the scales. On entry `factors` undoes
// standardise(), and on return it is the whole factor by which each variable was rescaled.
void ModelledRows::update_hidden(Matrix& precision, const Vector& degrees_of_freedom,
                                 Vector& factors, RandomStream& random, const Poll& poll) {
  precision.rescale(reciprocals(factors));
  for (int j = 0; j < size_; ++j) {
    if (factors[j] != 1) shift_and_scale(j, 0, factors[j]);
  }
  if (!tails_.empty()) {
    if (hidden_) hidden_->find_effects();
    for (int j = 0; j < size_; ++j) set_deviations(j);
    set_precisions(precision);
    const double factor = update_weights(precision, degrees_of_freedom, random);
    for (double& each : factors) each *= factor;
    precision.rescale(Vector(size_, 1 / factor));
  }
  update_factors(precision, random);
  if (columns_.empty()) return;
  for (int j = 0; j < size_ && (hidden_ || tails_.empty()); ++j) set_deviations(j);
  set_precisions(precision);
  for (int j = 0; j < size_; ++j) {
    poll();
    if (columns_[j].has_latent_cells() || table_.is_counted(j))
      update_cells(j, precision, factors, random);
  }
  if (counts_ && hidden_) update_levels(*counts_, *hidden_, random);
  for (int j = 0; j < size_; ++j) {
    if (!table_.ranked[j]) continue;
    const double factor = draw_scale(j, precision(j, j), degrees_of_freedom[j], random);
    // Ranks do not fix the location, which would drift unless the column were centred.
    shift_and_scale(j, -sum(cells_.column(j), cells_.rows()) / cells_.rows(), factor);
    rescale_precision(precision, size_, j, factor);
    factors[j] *= factor;
  }
  if (hidden_) hidden_->find_effects();
}

void ModelledRows::update_factors(const Matrix& precision, RandomStream& random) {
  if (!hidden_) return;
  Matrix deviations(table_.values.rows(), size_);
  for (int j = 0; j < size_; ++j)
    means_.find_deviations(j, cells().column(j), deviations.column(j));
  Vector weights(deviations.rows(), 1.0);
  for (int k = 0; !tails_.empty() && k < length(weights); ++k)
    weights[table_.windows[0][k]] = tails_[0].weights()[k];
  hidden_->update(deviations, weights, precision, means_, random);
}

void ModelledRows::set_precisions(const Matrix& precision) {
  if (!lags_ || !start_precision_) return sets_[0].set_precision(precision);
  for (int s = 0; s < innovation_sets(); ++s) {
    const Matrix slopes = own_slopes_ ? own_slopes_->slopes(*lags_, s) : lags_->slopes();
    sets_[s].set_precision(window_precision(precision, slopes));
  }
  sets_.back().set_precision(start_precision_->matrix());
}

void ModelledRows::set_deviations(int j) {
  means_.find_deviations(j, cells().column(j), work_[0]);
  if (hidden_) add_scaled(-1, hidden_->effects().column(j), work_[0], table_.values.rows());
  for (Windows& windows : sets_) windows.set_deviations(j, work_[0]);
}

// Returns the factor for the innovations' standard deviations.
double ModelledRows::update_weights(const Matrix& precision, const Vector& degrees_of_freedom,
                                    RandomStream& random) {
  Vector distances;
  for (int s = 0; s < innovation_sets(); ++s) {
    const Vector own = sets_[s].distances();
    distances.insert(distances.end(), own.begin(), own.end());
  }
  for (int k = 0; hidden_ && k < length(distances); ++k) {
    distances[k] += hidden_->squared_scores(table_.windows[0][k]);
  }
  tails_[0].update(distances, size_ + (hidden_ ? hidden_->count() : 0), random);
  if (lags_) tails_[1].update(sets_.back().distances(), table_.lags() * size_, random);
  ScalePrior prior;
  for (int j = 0; j < size_; ++j) {
    const double unit = counts_ ? counts_->units()[j] : 1;
    prior.add_shrinking(degrees_of_freedom[j], precision(j, j) * unit * unit);
  }
  const double factor = tails_[0].stretch(prior, random);
  if (hidden_) hidden_->follow_weights(factor);
  auto next = tails_[0].weights().begin();
  for (int s = 0; s < innovation_sets(); next += sets_[s++].changing_count()) {
    sets_[s].set_weights({next, next + sets_[s].changing_count()});
  }
  if (lags_) sets_.back().set_weights(tails_[1].weights());
  return factor;
}

void ModelledRows::update_cells(int j, Matrix& precision, Vector& factors, RandomStream& random) {
  const int rows = cells_.rows();
  terms_.slopes.assign(rows, 0);
  terms_.precisions.assign(rows, 0);
  for (const Windows& windows : sets_) windows.add_cell_terms(j, is_latent_[j], terms_, random);
  double* values = cells_.column(j);
  // The slopes become the means, and the precisions weights with a mean of 1.
  const double typical = sum(terms_.precisions.data(), rows) / rows;
  for (int i = 0; i < rows; ++i) {
    if (!is_latent_[j][i]) continue;
    terms_.slopes[i] = values[i] + terms_.slopes[i] / terms_.precisions[i];
    terms_.precisions[i] /= typical;
  }
  const double* times = table_.counts.empty() ? nullptr : table_.counts.data();
  const LatentCells cells{
      values, terms_.slopes.data(), 1 / std::sqrt(typical), terms_.precisions.data(), work_, times};
  columns_[j].update(cells, random);
  if (counts_ && hidden_ && table_.counted[j]) {
    counts_->draw_cells(j, cells, random);
    const double factor = move_counted(j, *counts_, *hidden_, random);
    factors[j] *= factor;
    rescale_precision(precision, size_, j, factor);
    sets_[0].rescale(j, factor);
  }
  if (!table_.between.empty() && !columns_[j].missing().empty()) move_unseen_means(j, random);
  set_deviations(j);
}

// Stretches the cells of variable j about their means and levels, and shifts them. Returns the
// factor.
double ModelledRows::move_counted(int j, Counts& counts, HiddenFactors& hidden,
                                  RandomStream& random) {
  const int rows = cells_.rows();
  double* deviations = work_[0];
  means_.find_deviations(j, cells_.column(j), deviations);
  add_scaled(-1, hidden.levels(), deviations, rows);
  const double factor = counts.draw_stretch(j, deviations, random);
  add_scaled(factor - 1, deviations, cells_.column(j), rows);
  hidden.rescale(j, factor);
  shift_and_scale(j, counts.draw_shift(j, random), 1);
  return factor;
}

void ModelledRows::update_levels(const Counts& counts, HiddenFactors& hidden,
                                 RandomStream& random) {
  const Vector shifts = counts.draw_row_shifts(random);
  for (int j = 0; j < size_; ++j) {
    if (table_.counted[j]) add_scaled(1, shifts.data(), cells_.column(j), cells_.rows());
  }
  hidden.shift_levels(shifts);
}

// Where a subject has no value of a variable, the missing cells and their mean would hold each
// other in place. So they move together.
void ModelledRows::move_unseen_means(int j, RandomStream& random) {
  std::vector<bool> is_seen(table_.subject_count);
  for (const int i : columns_[j].seen()) is_seen[table_.subjects[i]] = true;
  Vector changes(table_.subject_count);
  for (int s = 0; s < table_.subject_count; ++s) {
    if (!is_seen[s]) changes[s] = means_.redraw_unseen(s, j, random);
  }
  for (const int i : columns_[j].missing()) cells_(i, j) += changes[table_.subjects[i]];
}

// A factor for the scale of the ranked variable j. If no prior holds that scale, any will do.
double ModelledRows::draw_scale(int j, double precision, double degrees_of_freedom,
                                RandomStream& random) const {
  ScalePrior prior;
  prior.add_shrinking(degrees_of_freedom, precision);
  means_.add_scale_prior(j, prior);
  if (lags_) lags_->add_scale_prior(j, prior);
  if (own_slopes_) own_slopes_->add_scale_prior(j, prior);
  if (start_precision_) start_precision_->add_scale_prior(j, prior);
  return prior.is_flat() ? std::sqrt(precision) : prior.draw_factor(random);
}

void ModelledRows::shift_and_scale(int j, double shift, double factor) {
  double* values = cells_.column(j);
  for (int i = 0; i < cells_.rows(); ++i) values[i] = (values[i] + shift) * factor;
  means_.shift_and_scale(j, shift, factor);
  if (lags_) lags_->rescale(j, factor);
  if (own_slopes_) own_slopes_->rescale(j, factor);
  if (hidden_) hidden_->rescale(j, factor);
  if (start_precision_) start_precision_->rescale(j, factor);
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
