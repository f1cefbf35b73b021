// The steps of ModelledRows that touch every row: on the weights, the hidden factors, the latent
// cells and their scales.
#include <cmath>
#include <utility>

#include "rows/modelled_rows.h"

namespace wishgraph {

namespace {

// With more variables than this, and fewer rows for each than that, the prior on the matrix would
// outweigh that on the weights and move their mean. D would then no longer keep dense graphs away.
constexpr int kFewVariables = 30;
constexpr int kRowsForFreeScale = 2;

void rescale_variable(Matrix& precision, int j, double factor) {
  rescale_precision(precision, precision.rows(), j, factor);
}

void rescale_variable(SparseSymmetric& precision, int j, double factor) {
  precision.rescale(j, 1 / factor);
}

}  // namespace

// Undoes standardise(), and draws the weights, the hidden factors, the latent cells and the scales.
// Returns the whole factor by which each variable was rescaled, which the `precision` has followed.
template <typename Precision>
Vector ModelledRows::update_hidden(Precision& precision, const Vector& degrees_of_freedom,
                                   RandomStream& random, const Poll& poll) {
  Vector factors = std::exchange(own_scales_, Vector(size_, 1.0));
  if (counts_) precision.rescale(reciprocals(chain_units_));
  if (!is_changing()) return factors;
  precision.rescale(reciprocals(factors));
  for (int j = 0; j < size_; ++j) {
    if (factors[j] != 1) shift_and_scale(j, 0, factors[j]);
  }
  if (!tails_.empty()) {
    if (hidden_) hidden_->find_effects();
    for (int j = 0; j < size_; ++j) set_deviations(j);
    set_precisions(precision);
    const double factor = update_weights(diagonal(precision), degrees_of_freedom, random);
    for (double& each : factors) each *= factor;
    precision.rescale(Vector(size_, 1 / factor));
  }
  if (hidden_) hidden_->update(all_deviations(cells()), row_weights(), precision, means_, random);
  if (!columns_.empty()) update_columns(precision, degrees_of_freedom, factors, random, poll);
  return factors;
}

// The latent cells, and the scales that they leave open.
template <typename Precision>
void ModelledRows::update_columns(Precision& precision, const Vector& degrees_of_freedom,
                                  Vector& factors, RandomStream& random, const Poll& poll) {
  if (hidden_ || tails_.empty()) {
    for (int j = 0; j < size_; ++j) set_deviations(j);
  }
  set_precisions(precision);
  for (int j = 0; j < size_; ++j) {
    poll();
    if (!columns_[j].has_latent_cells() && !table_.is_counted(j)) continue;
    const double factor = update_cells(j, random);
    if (factor != 1) rescale_variable(precision, j, factor);
    factors[j] *= factor;
  }
  if (counts_ && hidden_) update_levels(*counts_, *hidden_, random);
  for (int j = 0; j < size_; ++j) {
    if (!table_.ranked[j]) continue;
    const double factor = draw_scale(j, precision(j, j), degrees_of_freedom[j], random);
    // Ranks do not fix the location, which would drift unless the column were centred.
    shift_and_scale(j, -sum(cells_.column(j), cells_.rows()) / cells_.rows(), factor);
    rescale_variable(precision, j, factor);
    factors[j] *= factor;
  }
  if (hidden_) hidden_->find_effects();
}

template Vector ModelledRows::update_hidden(Matrix&, const Vector&, RandomStream&, const Poll&);
template Vector ModelledRows::update_hidden(SparseSymmetric&, const Vector&, RandomStream&,
                                            const Poll&);

Matrix ModelledRows::all_deviations(const Matrix& cells) const {
  Matrix deviations(table_.values.rows(), size_);
  for (int j = 0; j < size_; ++j) {
    means_.find_deviations(j, cells.column(j), deviations.column(j));
  }
  return deviations;
}

// Those of any heavy tails, in a table without lags.
Vector ModelledRows::row_weights() const {
  Vector weights(table_.values.rows(), 1.0);
  for (int k = 0; !tails_.empty() && k < length(weights); ++k) {
    weights[table_.windows[0][k]] = tails_[0].weights()[k];
  }
  return weights;
}

void ModelledRows::set_deviations(int j) {
  means_.find_deviations(j, cells().column(j), work_[0]);
  if (hidden_) add_scaled(-1, hidden_->effects().column(j), work_[0], table_.values.rows());
  for (Windows& windows : sets_) windows.set_deviations(j, work_[0]);
}

// Returns the factor for the innovations' standard deviations.
double ModelledRows::update_weights(const Vector& precisions, const Vector& degrees_of_freedom,
                                    RandomStream& random) {
  Vector distances;
  for (int s = 0; s < innovation_sets(); ++s) {
    const Vector own = sets_[s].distances();
    distances.insert(distances.end(), own.begin(), own.end());
  }
  for (int k = 0; hidden_ && k < length(distances); ++k) {
    distances[k] += hidden_->squared_scores(table_.windows[0][k]);
  }
  const int width = size_ + (hidden_ ? hidden_->count() : 0);
  if (!lags_ && size_ > kFewVariables && length(distances) < kRowsForFreeScale * size_) {
    tails_[0].update_relative(distances, width, random);
    sets_[0].set_weights(tails_[0].weights());
    return 1;
  }
  tails_[0].update(distances, width, random);
  if (lags_) tails_[1].update(sets_.back().distances(), table_.lags() * size_, random);
  ScalePrior prior;
  for (int j = 0; j < size_; ++j) {
    const double unit = counts_ ? counts_->units()[j] : 1;
    prior.add_shrinking(degrees_of_freedom[j], precisions[j] * unit * unit);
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

double ModelledRows::update_cells(int j, RandomStream& random) {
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
  double factor = 1;
  if (counts_ && hidden_ && table_.counted[j]) {
    counts_->draw_cells(j, cells, random);
    factor = move_counted(j, *counts_, *hidden_, random);
    sets_[0].rescale(j, factor);
  }
  if (!table_.between.empty() && !columns_[j].missing().empty()) move_unseen_means(j, random);
  set_deviations(j);
  return factor;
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

}  // namespace wishgraph
