#include "rows/row_means.h"

#include <cmath>

#include "rows/mean_steps.h"
#include "rows/relaxation.h"

namespace wishgraph {
namespace {

// The most numbers that draw_mean_with_slopes() is given. Their factorisation takes about a
// millisecond.
constexpr int kMaxJointSize = 200;

}  // namespace

RowMeans::RowMeans(const Table& table, SparsePrecision* graph, const Memory& memory)
    : table_(table),
      current_{Matrix(table.subject_count, table.values.columns()),
               Matrix(table.values.columns(), table.covariates.columns())},
      slope_prior_(table, memory),
      subject_prior_(table, graph, memory) {
  restore(memory, "rows.means", current_.means);
  restore(memory, "rows.slopes", current_.slopes);
}

void RowMeans::find_deviations(int j, const double* cells, double* deviations) const {
  const int rows = table_.values.rows();
  const double* means = current_.means.column(j);
  for (int i = 0; i < rows; ++i) deviations[i] = cells[i] - means[table_.subjects[i]];
  for (int k = 0; k < current_.covariate_count(); ++k) {
    add_scaled(-current_.slopes(j, k), table_.covariates.column(k), deviations, rows);
  }
}

void RowMeans::update(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll) {
  const int covariates = current_.covariate_count();
  const bool is_one_series =
      table_.lags() > 0 && current_.subject_count() == 1 && subject_prior_.is_flat();
  if (is_one_series && covariates > 0 && current_.size() * (1 + covariates) <= kMaxJointSize) {
    draw_mean_with_slopes(sets, slope_prior_, current_, random);
  } else {
    draw_subject_means(sets, subject_prior_, current_, random, poll);
    if (covariates > 0) draw_slopes(sets, slope_prior_, current_, random, poll);
  }
  slope_prior_.update(current_.slopes, random);
  subject_prior_.update(current_.means, random);
}

void RowMeans::update(Matrix& deviations, const Vector& weights, const SparseSymmetric& precision,
                      RandomStream& random) {
  relax_means(deviations, weights, precision, random);
  if (current_.covariate_count() > 0) relax_slopes(deviations, weights, precision, random);
  slope_prior_.update(current_.slopes, random);
}

void RowMeans::relax_means(Matrix& deviations, const Vector& weights,
                           const SparseSymmetric& precision, RandomStream& random) {
  const Vertices& subjects = table_.subjects;
  Matrix& means = current_.means;
  Vector totals(means.rows());
  for (int i = 0; i < length(subjects); ++i) totals[subjects[i]] += weights[i];
  Matrix sums(means.rows(), means.columns());
  for (int j = 0; j < means.columns(); ++j) {
    for (int i = 0; i < length(subjects); ++i) {
      sums(subjects[i], j) += weights[i] * (deviations(i, j) += means(subjects[i], j));
    }
  }
  relax(precision, totals, sums, Vector(means.columns()), means, random);
  for (int j = 0; j < means.columns(); ++j) {
    for (int i = 0; i < length(subjects); ++i) deviations(i, j) -= means(subjects[i], j);
  }
}

void RowMeans::relax_slopes(Matrix& deviations, const Vector& weights,
                            const SparseSymmetric& precision, RandomStream& random) {
  Matrix weighted = transposed(table_.covariates);
  for (int i = 0; i < weighted.columns(); ++i) {
    for (int k = 0; k < weighted.rows(); ++k) weighted(k, i) *= weights[i];
  }
  const Matrix squares = product(weighted, table_.covariates);
  Matrix before = transposed(current_.slopes);
  Matrix slopes = before;
  Matrix sums = product(weighted, deviations);
  add_scaled(1, product(squares, before).column(0), sums.column(0), length(sums.values()));
  Vector ridges(current_.size());
  for (int j = 0; j < length(ridges); ++j) ridges[j] = slope_prior_.precision(j);
  relax_together(precision, squares, sums, ridges, slopes, random);
  current_.slopes = transposed(slopes);
  add_scaled(-1, slopes.column(0), before.column(0), length(before.values()));
  add_scaled(1, product(table_.covariates, before).column(0), deviations.column(0),
             length(deviations.values()));
}

void RowMeans::trade(const double* direction, const double* precisions, double* values,
                     RandomStream& random) {
  const int rows = table_.values.rows();
  const int size = current_.size();
  const auto weight = [&](int i) { return precisions == nullptr ? 1 : precisions[i]; };
  // Under a normal prior, the subjects' means can only all move alike.
  const auto owner = [&](int i) { return subject_prior_.is_flat() ? table_.subjects[i] : 0; };
  Vector shifts(subject_prior_.is_flat() ? table_.subject_count : 1);
  Vector totals(shifts.size());
  for (int i = 0; i < rows; ++i) {
    shifts[owner(i)] += weight(i) * values[i];
    totals[owner(i)] += weight(i);
  }
  for (int s = 0; s < length(shifts); ++s) {
    shifts[s] /= totals[s];
    if (precisions != nullptr) shifts[s] += random.normal() / std::sqrt(totals[s]);
  }
  for (int i = 0; i < rows; ++i) values[i] -= shifts[owner(i)];
  for (int j = 0; j < size; ++j) {
    length(shifts) > 1
        ? add_scaled(direction[j], shifts.data(), current_.means.column(j), length(shifts))
        : shift_and_scale(j, shifts[0] * direction[j], 1);
  }
  for (int k = 0; k < current_.covariate_count(); ++k) {
    const double* covariate = table_.covariates.column(k);
    double total = 0;
    double linear = 0;
    for (int i = 0; precisions != nullptr && i < rows; ++i) {
      total += precisions[i] * covariate[i] * covariate[i];
      linear += precisions[i] * covariate[i] * values[i];
    }
    for (int j = 0; j < size; ++j) {
      total += slope_prior_.precision(j) * direction[j] * direction[j];
      linear -= slope_prior_.precision(j) * direction[j] * current_.slopes(j, k);
    }
    const double slope = total > 0 ? linear / total + random.normal() / std::sqrt(total)
                                   : dot(covariate, values, rows) / rows;
    add_scaled(-slope, covariate, values, rows);
    add_scaled(slope, direction, current_.slopes.column(k), size);
  }
}

Vector RowMeans::parameters() const {
  const auto& [means, slopes] = current_;
  Vector result(means.columns());
  for (int j = 0; j < means.columns(); ++j)
    result[j] = sum(means.column(j), means.rows()) / means.rows();
  result.insert(result.end(), slopes.column(0),
                slopes.column(slopes.columns() - table_.score_count));
  return result;
}

void RowMeans::add_scale_prior(int j, ScalePrior& prior) const {
  slope_prior_.add_scale_prior(j, prior);
  subject_prior_.add_scale_prior(j, prior);
}

void RowMeans::shift_and_scale(int j, double shift, double factor) {
  auto& [means, slopes] = current_;
  for (int s = 0; s < means.rows(); ++s) means(s, j) = (means(s, j) + shift) * factor;
  for (int k = 0; k < slopes.columns(); ++k) slopes(j, k) *= factor;
  slope_prior_.rescale(j, factor);
  subject_prior_.shift_and_scale(j, shift, factor);
}

void RowMeans::save(Memory& memory) const {
  memory["rows.means"] = current_.means.values();
  memory["rows.slopes"] = current_.slopes.values();
  slope_prior_.save(memory);
  subject_prior_.save(memory);
}

}  // namespace wishgraph
