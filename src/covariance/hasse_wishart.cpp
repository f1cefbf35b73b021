#include "covariance/hasse_wishart.h"

#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {
namespace {

Vertices up_to(const Graph& graph, int v) {
  Vertices vertices(graph.earlier(v).begin(), graph.earlier(v).end());
  vertices.push_back(v);
  return vertices;
}

// x' A x, for the leading entries of `vertices`.
double quadratic_form(const Matrix& matrix, const Vertices& vertices, const Vector& x) {
  double sum = 0;
  for (int b = 0; b < length(x); ++b) {
    for (int a = 0; a < length(x); ++a) sum += x[a] * matrix(vertices[a], vertices[b]) * x[b];
  }
  return sum;
}

}  // namespace

HasseWishart::HasseWishart(const CovWishart& distribution, const Poll& poll)
    : distribution_(distribution), factor_index_(distribution.size()) {
  const Graph& graph = distribution.graph;
  for (int v = graph.size() - 1; v >= 0; --v) {
    const VertexRange ancestors = graph.later(v);
    if (length(ancestors) > 0 && graph.degree(ancestors[0]) == graph.degree(v)) {
      factor_index_[v] = factor_index_[ancestors[0]];
      continue;
    }
    if (graph.size() > 50) poll();
    const Vertices vertices = up_to(graph, v);
    factor_index_[v] = length(factors_);
    factors_.push_back(
        blaming(vertices, [&] { return cholesky(distribution.scale.block(vertices)); }));
  }
}

double HasseWishart::log_constant() const {
  double sum = 0;
  for (int v = 0; v < distribution_.size(); ++v) {
    const int count = length(distribution_.graph.earlier(v));
    sum += distribution_.log_row_constant(v) -
           2 * distribution_.row_shape(v) * std::log(factor(v)(count, count));
    for (int a = 0; a < count; ++a) sum -= std::log(factor(v)(a, a));
  }
  return sum;
}

Vector HasseWishart::whitening_row(const Matrix& factor, int position) {
  Vector row(position + 1, 0.0);
  row[position] = 1;
  solve_upper(factor, position + 1, row.data());
  return row;
}

// Sets the covariances of v with its earlier neighbours, and returns the variance that they
// explain.
double HasseWishart::set_row(int v, const double* slopes, Matrix& covariance) const {
  const VertexRange earlier = distribution_.graph.earlier(v);
  double explained = 0;
  for (int a = 0; a < length(earlier); ++a) {
    const double* column = covariance.column(earlier[a]);
    double value = 0;
    for (int b = 0; b < length(earlier); ++b) value += column[earlier[b]] * slopes[b];
    covariance.set_symmetric(earlier[a], v, value);
    explained += slopes[a] * value;
  }
  return explained;
}

Matrix HasseWishart::mean_covariance(const Poll& poll) const {
  Matrix mean(distribution_.size(), distribution_.size());
  // tr(mean U^-1) on the leading vertices of each factor, which twins extend one at a time.
  Vector traces(factors_.size(), 0.0);
  std::vector<int> traced(factors_.size(), 0);
  for (int v = 0; v < distribution_.size(); ++v) {
    const Vertices vertices = up_to(distribution_.graph, v);
    const int count = length(vertices) - 1;
    const int index = factor_index_[v];
    for (; traced[index] < count; ++traced[index]) {
      poll();
      traces[index] += quadratic_form(mean, vertices, whitening_row(factor(v), traced[index]));
    }
    const double root = factor(v)(count, count);
    Vector slopes = whitening_row(factor(v), count);
    for (double& slope : slopes) slope *= -root;
    const double residual = square(root) / (2 * (distribution_.row_shape(v) - 1));
    mean(v, v) = set_row(v, slopes.data(), mean) + residual * (1 + traces[index]);
  }
  return mean;
}

// The inverse of U on a set is the sum of the outer products of its whitening rows.
Matrix HasseWishart::mean_concentration(const Poll& poll) const {
  const Graph& graph = distribution_.graph;
  Matrix mean(graph.size(), graph.size());
  std::vector<Vector> weights(factors_.size());
  std::vector<int> tops(factors_.size());
  for (int v = 0; v < graph.size(); ++v) {
    Vector& own = weights[factor_index_[v]];
    own.resize(length(graph.earlier(v)), 0.0);
    for (double& weight : own) weight += 1;
    own.push_back(2 * distribution_.row_shape(v));
    tops[factor_index_[v]] = v;
  }
  for (int index = 0; index < length(factors_); ++index) {
    const Vertices vertices = up_to(graph, tops[index]);
    for (int position = 0; position < length(vertices); ++position) {
      poll();
      const Vector row = whitening_row(factors_[index], position);
      for (int b = 0; b <= position; ++b) {
        for (int a = 0; a <= position; ++a) {
          mean(vertices[a], vertices[b]) += weights[index][position] * (row[a] * row[b]);
        }
      }
    }
  }
  return mean;
}

double HasseWishart::draw(Matrix& covariance, RandomStream& random) const {
  double log_determinant = 0;
  Vector slopes;
  for (int v = 0; v < distribution_.size(); ++v) {
    const int count = length(distribution_.graph.earlier(v));
    const Matrix& lower = factor(v);
    const double residual =
        square(lower(count, count)) / (2 * random.gamma(distribution_.row_shape(v)));
    const double spread = std::sqrt(residual);
    slopes.resize(count);
    for (int a = 0; a < count; ++a) slopes[a] = lower(count, a) + spread * random.normal();
    solve_upper(lower, count, slopes.data());
    covariance(v, v) = set_row(v, slopes.data(), covariance) + residual;
    log_determinant += std::log(residual);
  }
  return log_determinant;
}

}  // namespace wishgraph
