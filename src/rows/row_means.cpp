#include "rows/row_means.h"

#include <cmath>

#include "rows/mean_steps.h"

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

void RowMeans::trade(const double* direction, double precision, double* values,
                     RandomStream& random) {
  const int rows = table_.values.rows();
  const int size = current_.size();
  const auto noise = [&](double total) {
    return total > 0 ? random.normal() / std::sqrt(total) : 0;
  };
  if (subject_prior_.is_flat()) {
    Vector shifts(table_.subject_count);
    Vector counts(table_.subject_count);
    for (int i = 0; i < rows; ++i) {
      shifts[table_.subjects[i]] += values[i];
      ++counts[table_.subjects[i]];
    }
    for (int s = 0; s < length(shifts); ++s) {
      shifts[s] = shifts[s] / counts[s] + noise(precision * counts[s]);
    }
    for (int i = 0; i < rows; ++i) values[i] -= shifts[table_.subjects[i]];
    for (int j = 0; j < size; ++j) {
      add_scaled(direction[j], shifts.data(), current_.means.column(j), length(shifts));
    }
  } else {
    const double shift = sum(values, rows) / rows + noise(precision * rows);
    for (int i = 0; i < rows; ++i) values[i] -= shift;
    for (int j = 0; j < size; ++j) shift_and_scale(j, shift * direction[j], 1);
  }
  for (int k = 0; k < current_.covariate_count(); ++k) {
    const double own = dot(table_.covariates.column(k), values, rows) / rows;
    double total = precision * rows;
    double linear = total * own;
    for (int j = 0; j < size; ++j) {
      total += slope_prior_.precision(j) * direction[j] * direction[j];
      linear -= slope_prior_.precision(j) * direction[j] * current_.slopes(j, k);
    }
    const double slope = total > 0 ? linear / total + noise(total) : own;
    add_scaled(-slope, table_.covariates.column(k), values, rows);
    add_scaled(slope, direction, current_.slopes.column(k), size);
  }
}

Vector RowMeans::parameters() const {
  const auto& [means, slopes] = current_;
  Vector result(means.columns());
  for (int j = 0; j < means.columns(); ++j)
    result[j] = sum(means.column(j), means.rows()) / means.rows();
  result.insert(result.end(), slopes.values().begin(), slopes.values().end());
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
