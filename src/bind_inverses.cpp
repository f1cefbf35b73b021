// Bindings for what needs the inverse of each sparse draw.
#include <algorithm>
#include <array>
#include <cmath>

#include "bind_draws.h"
#include "draws/sparse_inverse.h"
#include "numeric/local_inverse.h"

namespace wg = wishgraph;

namespace {

// Where one draw's square matrices go. They hold zeros beforehand.
struct Squares {
  double* graph;
  double* precision;
  double* covariance;
  double* partial_correlation;
};

void fill_squares(const wg::SparseDraw& draw, bool is_precision, const Squares& out) {
  const std::ptrdiff_t size = wg::length(draw.diagonal);
  double* const own = is_precision ? out.precision : out.covariance;
  for (std::ptrdiff_t v = 0; v < size; ++v) own[v + v * size] = draw.diagonal[v];
  for (int e = 0; e < wg::length(draw.pairs); ++e) {
    const auto [i, j] = wg::pair_at(draw.pairs[e]);
    own[i + j * size] = own[j + i * size] = draw.values[e];
    out.graph[i + j * size] = out.graph[j + i * size] = 1;
  }
  const wg::Matrix inverse = wg::sparse_inverse(draw);
  std::copy(inverse.values().begin(), inverse.values().end(),
            is_precision ? out.covariance : out.precision);
  wg::Vector units(size);
  for (std::ptrdiff_t v = 0; v < size; ++v) units[v] = 1 / std::sqrt(out.precision[v + v * size]);
  for (std::ptrdiff_t j = 0; j < size; ++j) {
    double* const column = out.partial_correlation + j * size;
    // Subtracting from zero keeps a missing edge from becoming a negative zero.
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      column[i] = 0 - out.precision[i + j * size] * (units[i] * units[j]);
    }
    column[j] = 1;
  }
}

}  // namespace

// A column for each draw: the inverse of its matrix, on the diagonal and then at each pair.
// [[Rcpp::export(rng = false)]]
SEXP core_inverse_draws(const Rcpp::List& draws, bool as_correlations, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const std::vector<wg::SparseDraw> parsed = wg::draws_from_r(draws);
    const int size = wg::length(parsed.at(0).diagonal);
    const int rows = size + wg::pair_count(size);
    Rcpp::NumericMatrix result(rows, wg::length(parsed));
    double* const first = result.begin();
    runner.run(wg::length(parsed), [&](int d) {
      const wg::Matrix inverse = wg::sparse_inverse(parsed[d]);
      double* out = first + static_cast<std::ptrdiff_t>(d) * rows;
      for (int j = 0; j < size; ++j) {
        out[j] = as_correlations ? 1 : inverse(j, j);
        for (int i = 0; i < j; ++i) {
          const double unit = as_correlations ? std::sqrt(inverse(i, i) * inverse(j, j)) : 1;
          out[size + wg::pair_index(i, j)] = inverse(i, j) / unit;
        }
      }
    });
    return result;
  });
}

// A column for each draw: the diagonal of its matrix times that of the inverse. These are the
// variance inflation factors, whether the matrix is K or Sigma.
// [[Rcpp::export(rng = false)]]
SEXP core_inflation_draws(const Rcpp::List& draws, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const std::vector<wg::SparseDraw> parsed = wg::draws_from_r(draws);
    wg::Matrix factors(wg::length(parsed.at(0).diagonal), wg::length(parsed));
    runner.run(wg::length(parsed), [&](int d) {
      const wg::Matrix inverse = wg::sparse_inverse(parsed[d]);
      for (int v = 0; v < factors.rows(); ++v)
        factors(v, d) = parsed[d].diagonal[v] * inverse(v, v);
    });
    return wg::to_r(factors);
  });
}

// The entries of each draw's inverse on its `diagonals` and at its edges, as `values`, from local
// solves. `variances` are roughly the former, and `error` is that of a LocalInverse.
// [[Rcpp::export(rng = false)]]
SEXP core_local_inverses(const Rcpp::List& draws, const std::vector<double>& variances,
                         double error, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    std::vector<wg::SparseDraw> parsed = wg::draws_from_r(draws);
    wg::require_intact(parsed.at(0).diagonal.size() == variances.size());
    runner.run(wg::length(parsed), [&](int d) {
      runner.poll();
      wg::RandomStream random{wg::Seed(d)};
      wg::LocalInverse inverse(parsed[d].sparse(), error);
      inverse.gauge(variances, random);
      parsed[d] = wg::sparse_draw(inverse.on_graph(), 0);
    });
    return wg::to_r(parsed);
  });
}

// For each draw, the list of matrices that map_draws() hands to the user's function.
// [[Rcpp::export(rng = false)]]
SEXP core_square_draws(const Rcpp::List& draws, bool is_precision,
                       const Rcpp::CharacterVector& variables, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const std::vector<wg::SparseDraw> parsed = wg::draws_from_r(draws);
    const int size = wg::length(parsed.at(0).diagonal);
    wg::require_intact(size == variables.size());
    const Rcpp::List dimnames = Rcpp::List::create(variables, variables);
    const Rcpp::CharacterVector names = {"graph", "precision", "covariance", "partial_correlation"};
    Rcpp::List result(parsed.size());
    std::vector<Squares> places;
    for (int d = 0; d < wg::length(parsed); ++d) {
      Rcpp::List matrices(names.size());
      std::array<double*, 4> starts{};
      for (int k = 0; k < wg::length(starts); ++k) {
        Rcpp::NumericMatrix matrix(size, size);
        matrix.attr("dimnames") = dimnames;
        starts[k] = matrix.begin();
        matrices[k] = matrix;
      }
      matrices.attr("names") = names;
      result[d] = matrices;
      places.push_back({starts[0], starts[1], starts[2], starts[3]});
    }
    runner.run(wg::length(parsed),
               [&](int d) { fill_squares(parsed[d], is_precision, places[d]); });
    return result;
  });
}
