#include "rows/row_density.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "rows/products.h"
#include "rows/tails.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

// Of the observed part of a row.
struct RowSummary {
  int size;
  double log_determinant;  // of its precision matrix
  double distance;
  double selection;  // the hidden variable's mean over its standard deviation
};

// `row` is the deviations, with zeros for the `missing` variables, and `summary` is of all of it.
void integrate_out(const Vertices& missing, const Vector& row, const Matrix& precision,
                   const Vector& slopes, RowSummary& summary) {
  const int count = length(missing);
  const Matrix factor = cholesky(precision.block(missing));
  Vector pulls(count);
  Vector hidden(count);
  for (int a = 0; a < count; ++a) {
    pulls[a] = dot(precision.column(missing[a]), row.data(), length(row));
    hidden[a] = slopes.empty() ? 0 : slopes[missing[a]];
  }
  solve_lower(factor, count, pulls.data());
  solve_lower(factor, count, hidden.data());
  summary.size -= count;
  summary.log_determinant -= log_determinant(factor);
  summary.distance -= square(norm(pulls));
  summary.selection = (summary.selection - dot(hidden.data(), pulls.data(), count)) /
                      std::sqrt(1 + square(norm(hidden)));
}

double log_density(const RowSummary& row, const RowDraw& draw, bool is_skewed) {
  if (!draw.nu.empty()) {
    const double nu = draw.nu[0];
    return log_t_constant(nu, row.size) +
           (row.log_determinant - (nu + row.size) * std::log1p(row.distance / nu)) / 2;
  }
  return (row.log_determinant - row.size * kLogTwoPi - row.distance) / 2 +
         (is_skewed ? kLogTwo + zeta(row.selection).log_cdf : 0);
}

// With zeros for the missing cells.
void find_deviations(const Table& table, const Vector& parameters, Arrays deviations) {
  const int rows = table.values.rows();
  const int size = table.values.columns();
  for (int j = 0; j < size; ++j) {
    double* column = deviations[j];
    const double location = parameters.empty() ? 0 : parameters[j];
    for (int i = 0; i < rows; ++i) column[i] = table.values(i, j) - location;
    for (int k = 0; k < table.covariates.columns(); ++k) {
      add_scaled(-parameters[(k + 1) * size + j], table.covariates.column(k), column, rows);
    }
    std::replace_if(
        column, column + rows, [](double value) { return std::isnan(value); }, 0.0);
  }
}

}  // namespace

Vector log_row_densities(const Table& table, const Matrix& precision, const RowDraw& draw,
                         const Vector& slopes) {
  const int rows = table.values.rows();
  const int size = table.values.columns();
  Vector memory;
  const Arrays deviations = aligned_arrays(memory, size + 1, rows);
  find_deviations(table, draw.parameters, deviations);
  Vector result = squared_distances(deviations, rows, precision);
  const double whole_determinant = log_determinant(cholesky(precision));
  Vector row(size);
  Vertices missing;
  for (int i = 0; i < rows; ++i) {
    missing.clear();
    for (int j = 0; j < size; ++j) {
      row[j] = deviations[j][i];
      if (std::isnan(table.values(i, j))) missing.push_back(j);
    }
    RowSummary summary{size, whole_determinant, result[i],
                       dot(slopes.data(), row.data(), length(slopes))};
    if (!missing.empty()) integrate_out(missing, row, precision, slopes, summary);
    result[i] = log_density(summary, draw, !slopes.empty());
  }
  return result;
}

}  // namespace wishgraph
