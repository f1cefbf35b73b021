// Conversions between R's objects and the core's, shared by the bindings.
#ifndef WISHGRAPH_BINDINGS_H_
#define WISHGRAPH_BINDINGS_H_

#include <Rcpp/Lightest>
#include <functional>
#include <string>
#include <vector>

#include "graph/graph.h"
#include "kernels/random.h"
#include "numeric/gaussian_fit.h"
#include "numeric/log_constant_sum.h"
#include "numeric/matrix.h"
#include "numeric/partial_matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

// Refuses an object whose parts do not fit together, before the core indexes by them.
void require_intact(bool condition);

// From a `ugraph`, and from a `partial_matrix`.
Graph graph_from_r(const Rcpp::List& graph);
PartialMatrix partial_from_r(const Rcpp::List& partial);
Matrix matrix_from_r(const Rcpp::NumericMatrix& matrix);
// R numbers vertices from 1.
Vertices vertices_from_r(const Rcpp::IntegerVector& vertices);
// From two whole numbers below 2^32, and then the index of each child to take in turn.
Seed seed_from_r(const Rcpp::NumericVector& seed);
GaussianModel model_type_from_r(const std::string& type);
SumOptions sum_options_from_r(const Rcpp::List& control);

Rcpp::List to_r(const ConstantEstimate& result);
Rcpp::NumericMatrix to_r(const Matrix& matrix);
Rcpp::IntegerVector to_r(const Vertices& vertices);
Rcpp::IntegerMatrix to_r(const std::vector<Edge>& edges);

// The vector of field(item) for each item.
template <typename RVector, typename Item, typename Field>
RVector column_of(const std::vector<Item>& items, const Field& field) {
  RVector column(items.size());
  for (int i = 0; i < length(items); ++i) column[i] = std::invoke(field, items[i]);
  return column;
}

// Gives `work` a runner with `threads` threads that R can interrupt. A Failure comes back as a list
// of class "core_failure", for core() in R to turn into an error.
SEXP run_core(int threads, const std::function<SEXP(const Runner&)>& work);

}  // namespace wishgraph

#endif  // WISHGRAPH_BINDINGS_H_
