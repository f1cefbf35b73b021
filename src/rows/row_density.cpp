#include "rows/row_density.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "rows/box_probability.h"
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

// What takes each cell to its deviation.
Matrix negated_means(const Table& table, const Vector& parameters) {
  const int rows = table.values.rows();
  const int size = table.values.columns();
  Matrix result(rows, size);
  for (int j = 0; j < size && !parameters.empty(); ++j) {
    std::fill_n(result.column(j), rows, -parameters[j]);
    for (int k = 0; k < table.covariates.columns(); ++k) {
      add_scaled(-parameters[(k + 1) * size + j], table.covariates.column(k), result.column(j),
                 rows);
    }
  }
  return result;
}

// The observed cells of row i, with the ranked ones last.
Box box_of_row(int i, const Table& table, const Matrix& upper, const Matrix& shifts,
               const Matrix& covariance) {
  Box box;
  Vertices seen;
  for (const bool is_ranked : {false, true}) {
    box.given = length(seen);
    for (int j = 0; j < table.values.columns(); ++j) {
      if (table.ranked[j] != is_ranked || std::isnan(table.values(i, j))) continue;
      seen.push_back(j);
      box.lower.push_back(table.values(i, j) + shifts(i, j));
      box.upper.push_back(upper(i, j) + shifts(i, j));
    }
  }
  box.covariance = covariance.block(seen);
  return box;
}

void add_ranked_cells(const Table& table, const Matrix& upper, const Matrix& shifts,
                      const Matrix& precision, double nu, Vector& densities) {
  const Matrix covariance = inverse(cholesky(precision));
  for (int i = 0; i < length(densities); ++i) {
    densities[i] += log_box_probability(box_of_row(i, table, upper, shifts, covariance), nu);
  }
}

}  // namespace

Vector log_row_densities(const Table& table, const Matrix& upper, const Matrix& precision,
                         const RowDraw& draw, const Vector& slopes) {
  const int rows = table.values.rows();
  const int size = table.values.columns();
  const auto has_value = [&](int i, int j) {
    return !table.ranked[j] && !std::isnan(table.values(i, j));
  };
  const Matrix shifts = negated_means(table, draw.parameters);
  Vector memory;
  const Arrays deviations = aligned_arrays(memory, size + 1, rows);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < rows; ++i) {
      deviations[j][i] = has_value(i, j) ? table.values(i, j) + shifts(i, j) : 0;
    }
  }
  Vector result = squared_distances(deviations, rows, SparseSymmetric(precision));
  const double whole_determinant = log_determinant(cholesky(precision));
  Vector row(size);
  Vertices missing;
  for (int i = 0; i < rows; ++i) {
    missing.clear();
    for (int j = 0; j < size; ++j) {
      row[j] = deviations[j][i];
      if (!has_value(i, j)) missing.push_back(j);
    }
    if (length(missing) == size) continue;
    RowSummary summary{size, whole_determinant, result[i],
                       dot(slopes.data(), row.data(), length(slopes))};
    if (!missing.empty()) integrate_out(missing, row, precision, slopes, summary);
    result[i] = log_density(summary, draw, !slopes.empty());
  }
  if (std::count(table.ranked.begin(), table.ranked.end(), true) > 0) {
    double nu = kInfinity;
    if (!draw.nu.empty()) nu = draw.nu[0];
    add_ranked_cells(table, upper, shifts, precision, nu, result);
  }
  return result;
}

}  // namespace wishgraph
