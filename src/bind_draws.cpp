// Bindings that convert and summarise sparse draws.
#include "bind_draws.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "numeric/summaries.h"

namespace wishgraph {
namespace {

// As three blocks, with these names: the counts, the numbers and the values.
void add_lists(const std::vector<SparseDraw>& draws, std::optional<Arrows> RowDraw::*field,
               const std::array<const char*, 3>& names, Rcpp::List& result) {
  Vertices counts;
  Arrows all;
  for (const SparseDraw& draw : draws) {
    const std::optional<Arrows>& own = draw.rows.*field;
    if (!own) return;
    counts.push_back(length(own->numbers));
    all.numbers.insert(all.numbers.end(), own->numbers.begin(), own->numbers.end());
    all.values.insert(all.values.end(), own->values.begin(), own->values.end());
  }
  result[names[0]] = counts;
  result[names[1]] = to_r(all.numbers);
  result[names[2]] = all.values;
}

void add_row_draws(const std::vector<SparseDraw>& draws, Rcpp::List& result) {
  const RowDraw& first = draws[0].rows;
  if (first.parameters.empty()) return;
  Rcpp::NumericMatrix parameters(length(first.parameters), length(draws));
  double* next = parameters.begin();
  Vector nu;
  Vector factors;
  for (const SparseDraw& draw : draws) {
    const RowDraw& rows = draw.rows;
    next = std::copy(rows.parameters.begin(), rows.parameters.end(), next);
    nu.insert(nu.end(), rows.nu.begin(), rows.nu.end());
    factors.insert(factors.end(), rows.factors.begin(), rows.factors.end());
  }
  result["parameters"] = parameters;
  if (!nu.empty()) result["nu"] = nu;
  if (!factors.empty()) result["factors"] = factors;
  add_lists(draws, &RowDraw::arrows, {"arrow_counts", "arrows", "arrow_values"}, result);
  add_lists(draws, &RowDraw::between, {"between_counts", "between_pairs", "between_values"},
            result);
}

}  // namespace

std::vector<SparseDraw> draws_from_r(const Rcpp::List& draws) {
  const Rcpp::IntegerVector counts = draws["edge_counts"];
  const Rcpp::IntegerVector pairs = draws["pairs"];
  const Rcpp::NumericVector values = draws["values"];
  const Rcpp::NumericMatrix diagonals = draws["diagonals"];
  require_intact(diagonals.ncol() == counts.size() && values.size() == pairs.size());
  const int size = diagonals.nrow();
  std::vector<SparseDraw> result(counts.size());
  R_xlen_t next = 0;
  for (int d = 0; d < length(result); ++d) {
    require_intact(counts[d] >= 0 && next + counts[d] <= pairs.size());
    SparseDraw& draw = result[d];
    draw.diagonal.assign(diagonals.column(d).begin(), diagonals.column(d).end());
    draw.values.assign(values.begin() + next, values.begin() + next + counts[d]);
    for (int previous = 0; length(draw.pairs) < counts[d]; previous = pairs[next++]) {
      require_intact(pairs[next] > previous && pairs[next] <= pair_count(size));
      draw.pairs.push_back(pairs[next] - 1);
    }
  }
  return result;
}

Rcpp::List to_r(const std::vector<SparseDraw>& draws) {
  const auto counts = column_of<Rcpp::IntegerVector>(
      draws, [](const SparseDraw& draw) { return length(draw.pairs); });
  const R_xlen_t total = std::accumulate(counts.begin(), counts.end(), R_xlen_t{0});
  Rcpp::IntegerVector pairs(total);
  Rcpp::NumericVector values(total);
  Rcpp::NumericMatrix diagonals(length(draws.at(0).diagonal), length(draws));
  int* pair = pairs.begin();
  double* value = values.begin();
  double* diagonal = diagonals.begin();
  for (const SparseDraw& draw : draws) {
    pair = std::transform(draw.pairs.begin(), draw.pairs.end(), pair, [](int i) { return i + 1; });
    value = std::copy(draw.values.begin(), draw.values.end(), value);
    diagonal = std::copy(draw.diagonal.begin(), draw.diagonal.end(), diagonal);
  }
  Rcpp::List result = Rcpp::List::create(
      Rcpp::Named("edge_counts") = counts, Rcpp::Named("pairs") = pairs,
      Rcpp::Named("values") = values, Rcpp::Named("diagonals") = diagonals,
      Rcpp::Named("log_det") = column_of<Rcpp::NumericVector>(draws, &SparseDraw::log_determinant));
  add_row_draws(draws, result);
  return result;
}

}  // namespace wishgraph

namespace wg = wishgraph;

namespace {

Rcpp::List summaries_to_r(const std::vector<wg::DrawSummary>& summaries) {
  const auto column = [&](double wg::DrawSummary::*field) {
    return wg::column_of<Rcpp::NumericVector>(summaries, field);
  };
  return Rcpp::List::create(Rcpp::Named("estimate") = column(&wg::DrawSummary::mean),
                            Rcpp::Named("sd") = column(&wg::DrawSummary::sd),
                            Rcpp::Named("lower") = column(&wg::DrawSummary::lower),
                            Rcpp::Named("upper") = column(&wg::DrawSummary::upper));
}

}  // namespace

// Each of `values` is one of `count` draws of the quantity that `groups` gives, from 1 to
// `quantities`. The draws that are not listed are zero.
// [[Rcpp::export(rng = false)]]
SEXP core_summarise_sparse(const Rcpp::IntegerVector& groups, const Rcpp::NumericVector& values,
                           int quantities, int count, double level) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    wg::require_intact(groups.size() == values.size());
    std::vector<R_xlen_t> ends(quantities + 1, 0);
    for (const int group : groups) {
      wg::require_intact(group >= 1 && group <= quantities && ++ends[group] <= count);
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<R_xlen_t> next = ends;
    wg::Vector grouped(values.size());
    for (R_xlen_t i = 0; i < values.size(); ++i) grouped[next[groups[i] - 1]++] = values[i];
    std::vector<wg::DrawSummary> summaries(quantities);
    for (int q = 0; q < quantities; ++q) {
      summaries[q] =
          wg::summarise_draws(grouped.data() + ends[q], grouped.data() + ends[q + 1], count, level);
    }
    return summaries_to_r(summaries);
  });
}

// The sum of the `values` in each of `count` groups. Those whose group is NA are left out.
// [[Rcpp::export(rng = false)]]
SEXP core_sum_by(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& groups, int count) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    wg::require_intact(groups.size() == values.size());
    Rcpp::NumericVector sums(count);
    for (R_xlen_t i = 0; i < values.size(); ++i) {
      if (groups[i] == NA_INTEGER) continue;
      wg::require_intact(groups[i] >= 1 && groups[i] <= count);
      sums[groups[i] - 1] += values[i];
    }
    return sums;
  });
}

// The two ends of the pairs with these numbers, as columns.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_pair_ends(const Rcpp::IntegerVector& numbers) {
  Rcpp::IntegerMatrix ends(wg::length(numbers), 2);
  for (int k = 0; k < ends.nrow(); ++k) {
    const auto [i, j] = wg::pair_at(std::max(numbers[k], 1) - 1);
    ends(k, 0) = i + 1;
    ends(k, 1) = j + 1;
  }
  return ends;
}

// Summarises each row of a matrix whose columns are draws.
// [[Rcpp::export(rng = false)]]
SEXP core_summarise_rows(const Rcpp::NumericMatrix& draws, double level, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const double* const values = draws.begin();
    const std::ptrdiff_t rows = draws.nrow();
    const int count = draws.ncol();
    return summaries_to_r(wg::make_in_parallel<wg::DrawSummary>(draws.nrow(), runner, [&](int i) {
      wg::Vector row(count);
      for (int d = 0; d < count; ++d) row[d] = values[i + d * rows];
      return wg::summarise_draws(row.data(), row.data() + count, count, level);
    }));
  });
}

// For each two rows of a matrix whose columns are draws, the share of the draws in which the first
// is greater than the second.
// [[Rcpp::export(rng = false)]]
SEXP core_shares_above(const Rcpp::NumericMatrix& draws, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    // Measures that are equal by their definition can differ by this much in rounding.
    constexpr double kTieWidth = 1e-9;
    const int rows = draws.nrow();
    const int count = draws.ncol();
    const double* const values = draws.begin();
    wg::Matrix shares(rows, rows);
    runner.run(rows, [&](int second) {
      double* const column = shares.column(second);
      for (std::ptrdiff_t d = 0; d < count; ++d) {
        const double* const draw = values + d * rows;
        const double rival = draw[second] + kTieWidth;
        for (int first = 0; first < rows; ++first) column[first] += int{draw[first] > rival};
      }
      for (int first = 0; first < rows; ++first) column[first] /= count;
    });
    return wg::to_r(shares);
  });
}

// For each draw, the number of the first draw with the same graph.
// [[Rcpp::export(rng = false)]]
SEXP core_first_visits(const Rcpp::List& draws) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    std::map<std::vector<int>, int> first_visit;
    wg::Vertices firsts;
    for (wg::SparseDraw& draw : wg::draws_from_r(draws)) {
      firsts.push_back(
          first_visit.try_emplace(std::move(draw.pairs), wg::length(firsts)).first->second);
    }
    return wg::to_r(firsts);
  });
}
