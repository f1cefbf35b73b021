#include "bindings.h"

#include <algorithm>

#include "numeric/failure.h"
#include "threads.h"

namespace wishgraph {
namespace {

// Lets R act on an interrupt or a time limit. R's jump becomes an exception, which Rcpp resumes
// once the stack has unwound.
void check_interrupt() {
  Rcpp::unwindProtect(
      [](void* /*unused*/) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

}  // namespace

void require_intact(bool condition) {
  if (!condition) throw Failure("damaged");
}

Graph graph_from_r(const Rcpp::List& graph) {
  const int size = Rcpp::as<int>(graph["size"]);
  const Rcpp::IntegerMatrix ends = graph["edges"];
  require_intact(size >= 0 && ends.ncol() == 2);
  std::vector<Edge> edges(ends.nrow());
  for (int e = 0; e < ends.nrow(); ++e) {
    require_intact(ends(e, 0) >= 1 && ends(e, 0) < ends(e, 1) && ends(e, 1) <= size);
    edges[e] = {ends(e, 0) - 1, ends(e, 1) - 1};
    require_intact(e == 0 || std::make_pair(edges[e - 1].from, edges[e - 1].to) <
                                 std::make_pair(edges[e].from, edges[e].to));
  }
  return {size, edges};
}

PartialMatrix partial_from_r(const Rcpp::List& partial) {
  Graph graph = graph_from_r(partial["graph"]);
  const Rcpp::NumericVector diagonal = partial["diagonal"];
  const Rcpp::NumericVector edges = partial["edges"];
  require_intact(diagonal.size() == graph.size() && edges.size() == graph.edge_count());
  int next = 0;
  return {std::move(graph), [&](int i, int j) { return i == j ? diagonal[i] : edges[next++]; }};
}

Matrix matrix_from_r(const Rcpp::NumericMatrix& matrix) {
  Matrix result(matrix.nrow(), matrix.ncol());
  std::copy(matrix.begin(), matrix.end(), result.column(0));
  return result;
}

Vertices vertices_from_r(const Rcpp::IntegerVector& vertices) {
  Vertices result(vertices.begin(), vertices.end());
  for (int& v : result) --v;
  return result;
}

Seed seed_from_r(const Rcpp::NumericVector& seed) {
  require_intact(seed.size() >= 2);
  Seed result(static_cast<std::uint64_t>(seed[0]) << 32 | static_cast<std::uint64_t>(seed[1]));
  for (R_xlen_t i = 2; i < seed.size(); ++i)
    result = result.child(static_cast<std::uint64_t>(seed[i]));
  return result;
}

GaussianModel model_type_from_r(const std::string& type) {
  return type == "covariance" ? GaussianModel::kCovariance : GaussianModel::kConcentration;
}

SumOptions sum_options_from_r(const Rcpp::List& control) {
  return {control["target_se"], {control["max_draws"], control["max_work"], true}};
}

Rcpp::List to_r(const ConstantEstimate& result) {
  const auto history = [&](double Checkpoint::*field) {
    return column_of<Rcpp::NumericVector>(result.history, field);
  };
  return Rcpp::List::create(
      Rcpp::Named("estimate") = result.estimate, Rcpp::Named("variance") = result.variance,
      Rcpp::Named("draws") = result.draws,
      Rcpp::Named("method") = static_cast<int>(result.method) + 1,
      Rcpp::Named("reliable") = result.is_reliable,
      Rcpp::Named("history") =
          Rcpp::List::create(Rcpp::Named("draws") = history(&Checkpoint::draws),
                             Rcpp::Named("estimate") = history(&Checkpoint::estimate),
                             Rcpp::Named("variance") = history(&Checkpoint::variance)));
}

Rcpp::NumericMatrix to_r(const Matrix& matrix) {
  return {matrix.rows(), matrix.columns(), matrix.values().begin()};
}

Rcpp::IntegerVector to_r(const Vertices& vertices) {
  return column_of<Rcpp::IntegerVector>(vertices, [](int v) { return v + 1; });
}

Rcpp::IntegerMatrix to_r(const std::vector<Edge>& edges) {
  Rcpp::IntegerMatrix ends(length(edges), 2);
  for (int e = 0; e < length(edges); ++e) {
    ends(e, 0) = edges[e].from + 1;
    ends(e, 1) = edges[e].to + 1;
  }
  return ends;
}

SEXP run_core(int threads, const std::function<SEXP(const Runner&)>& work) {
  try {
    return work(threaded_runner(threads, check_interrupt));
  } catch (const Failure& failure) {
    Rcpp::List result = Rcpp::List::create(Rcpp::Named("kind") = failure.what(),
                                           Rcpp::Named("vertices") = to_r(failure.vertices()));
    result.attr("class") = "core_failure";
    return result;
  }
}

}  // namespace wishgraph
