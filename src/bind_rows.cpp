// Bindings for the rows of the data.
#include "bind_rows.h"

#include <algorithm>

#include "bind_draws.h"
#include "rows/column_profile.h"
#include "rows/row_density.h"

namespace wishgraph {
namespace {

// From a matrix with a column for each slot.
WindowRows windows_from_r(const Rcpp::IntegerMatrix& windows, int rows) {
  const Vertices all = indices_from_r(windows, rows);
  WindowRows result;
  for (auto next = all.begin(); next != all.end(); next += windows.nrow()) {
    result.emplace_back(next, next + windows.nrow());
  }
  return result;
}

void add_hidden(const Rcpp::List& rows, Table& table) {
  const auto is_whole = [&](const Matrix& cells) {
    return cells.rows() == table.values.rows() && cells.columns() == table.values.columns();
  };
  const int size = table.values.columns();
  if (rows.containsElementNamed("first_loadings")) {
    table.first_loadings = matrix_from_r(rows["first_loadings"]);
    table.factor_scale = rows["factor_scale"];
    table.least_strength = rows["least_strength"];
    require_intact(table.first_loadings.rows() == size);
  }
  if (rows.containsElementNamed("score_count")) {
    table.score_count = rows["score_count"];
    require_intact(table.score_count >= 0 && table.score_count <= table.covariates.columns());
  }
  if (rows.containsElementNamed("level_direction")) {
    table.level_direction = Rcpp::as<Vector>(rows["level_direction"]);
    require_intact(length(table.level_direction) == size);
  }
  if (rows.containsElementNamed("censored")) {
    table.censored = matrix_from_r(rows["censored"]);
    require_intact(is_whole(table.censored));
  }
  if (rows.containsElementNamed("reads")) {
    table.counted = Rcpp::as<std::vector<bool>>(rows["counted"]);
    table.reads = matrix_from_r(rows["reads"]);
    table.log_bases = matrix_from_r(rows["log_bases"]);
    require_intact(length(table.counted) == size && is_whole(table.reads) &&
                   is_whole(table.log_bases) && !table.level_direction.empty());
  }
  require_intact(!table.has_hidden() || table.lags() == 0);
}

}  // namespace

Vertices indices_from_r(const Rcpp::IntegerVector& numbers, int count) {
  require_intact(std::all_of(numbers.begin(), numbers.end(),
                             [count](int number) { return number >= 1 && number <= count; }));
  return vertices_from_r(numbers);
}

Table table_from_r(const Rcpp::List& rows) {
  Table table;
  table.values = matrix_from_r(rows["values"]);
  table.ranked = Rcpp::as<std::vector<bool>>(rows["ranked"]);
  table.covariates = matrix_from_r(rows["covariates"]);
  table.design_effect = rows["design_effect"];
  const int count = table.values.rows();
  const int size = table.values.columns();
  require_intact(length(table.ranked) == size && table.covariates.rows() == count &&
                 table.design_effect >= 1);
  if (!rows.containsElementNamed("windows")) return table;
  table.is_wide = rows.containsElementNamed("root");
  table.subject_count = rows["subject_count"];
  table.subjects = indices_from_r(rows["subjects"], table.subject_count);
  table.windows = windows_from_r(rows["windows"], count);
  table.starts = windows_from_r(rows["starts"], count);
  table.has_heavy_tails = rows["has_heavy_tails"];
  table.counts = Rcpp::as<Vector>(rows["counts"]);
  require_intact(table.counts.empty() || length(table.counts) == count);
  table.spreads = Rcpp::as<Vector>(rows["spreads"]);
  table.arrow_spread = rows["arrow_spread"];
  table.between_shape = rows["between_shape"];
  table.has_own_slopes = rows["has_own_slopes"];
  table.arrow_design_effect = rows["arrow_design_effect"];
  table.between = Rcpp::as<Vector>(rows["between"]);
  table.offsets = matrix_from_r(rows["offsets"]);
  require_intact(table.offsets.rows() == table.subject_count && table.offsets.columns() == size);
  require_intact(length(table.subjects) == count && length(table.starts) == table.lags() &&
                 length(table.spreads) == size &&
                 (table.between.empty() || length(table.between) == size));
  require_intact((table.between_shape == 0 || !table.between.empty()) &&
                 (!table.has_own_slopes || table.lags() > 0));
  require_intact(!table.is_wide || (table.lags() == 0 && table.between.empty()));
  add_hidden(rows, table);
  return table;
}

}  // namespace wishgraph

namespace wg = wishgraph;

namespace {

const double* column_start(const Rcpp::NumericMatrix& x, int j) {
  return x.begin() + static_cast<R_xlen_t>(j) * x.nrow();
}

}  // namespace

// A list of vectors, with an element for each column. `levels` is NA beyond kFewValues.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_profile_columns(const Rcpp::NumericMatrix& x) {
  using Profile = wg::ColumnProfile;
  std::vector<Profile> profiles(x.ncol());
  for (int j = 0; j < x.ncol(); ++j) {
    profiles[j] = wg::profile_column(column_start(x, j), x.nrow());
  }
  const auto numbers = [&](auto field) {
    return wg::column_of<Rcpp::NumericVector>(profiles, field);
  };
  const auto levels = [](const Profile& profile) {
    return profile.distinct <= wg::kFewValues ? profile.distinct : NA_INTEGER;
  };
  return Rcpp::List::create(
      Rcpp::Named("least") = numbers(&Profile::least),
      Rcpp::Named("greatest") = numbers(&Profile::greatest),
      Rcpp::Named("levels") = wg::column_of<Rcpp::IntegerVector>(profiles, levels),
      Rcpp::Named("is_whole") = wg::column_of<Rcpp::LogicalVector>(profiles, &Profile::is_whole),
      Rcpp::Named("sampled") = numbers(&Profile::sampled),
      Rcpp::Named("median") = numbers(&Profile::median),
      Rcpp::Named("spread") = numbers(&Profile::spread));
}

// `column` counts from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_rows_beyond(const Rcpp::NumericMatrix& x, int column, double centre,
                                     double reach) {
  return wg::to_r(wg::rows_beyond(column_start(x, column - 1), x.nrow(), centre, reach));
}

// A row for each draw and a column for each row of the table. `draws` are of the precision matrix,
// or else of its inverse, and `control` has a column for each of them in its `parameters`, `nu` and
// `slopes`, which may have no rows.
// [[Rcpp::export(rng = false)]]
SEXP core_log_densities(const Rcpp::List& rows, const Rcpp::List& draws,
                        const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const wg::Table table = wg::table_from_r(rows);
    const std::vector<wg::SparseDraw> matrices = wg::draws_from_r(draws);
    const int size = table.values.columns();
    const int count = wg::length(matrices);
    const auto part = [&](const char* name, int length) {
      wg::Matrix values = wg::matrix_from_r(control[name]);
      wg::require_intact(values.columns() == count &&
                         (values.rows() == 0 || values.rows() == length));
      return values;
    };
    const wg::Matrix parameters = part("parameters", size * (1 + table.covariates.columns()));
    const wg::Matrix nu = part("nu", 1);
    const wg::Matrix slopes = part("slopes", size);
    wg::require_intact(wg::length(matrices.at(0).diagonal) == size &&
                       (parameters.rows() > 0 || table.covariates.columns() == 0));
    const wg::Matrix upper = wg::matrix_from_r(rows["upper"]);
    wg::require_intact(upper.rows() == table.values.rows() && upper.columns() == size);
    const bool is_inverse = control["is_inverse"];
    Rcpp::NumericMatrix result(count, table.values.rows());
    double* const first = result.begin();
    runner.run(count, [&](int d) {
      const auto own = [d](const wg::Matrix& x) {
        return wg::Vector(x.column(d), x.column(d) + x.rows());
      };
      wg::Matrix precision = matrices[d].dense();
      if (is_inverse) precision = wg::inverse(wg::cholesky(precision));
      const wg::Vector densities = wg::log_row_densities(
          table, upper, precision, {own(parameters), own(nu), {}}, own(slopes));
      for (std::size_t i = 0; i < densities.size(); ++i) first[d + i * count] = densities[i];
    });
    return result;
  });
}
