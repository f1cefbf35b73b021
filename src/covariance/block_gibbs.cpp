#include "covariance/block_gibbs.h"

#include <algorithm>
#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Adler's (1981) over-relaxation: each new column has this correlation with the old, about their
// conditional mean. It leaves the distribution as it is, and about halves the variance of averages.
constexpr double kRelaxation = -0.4;

}  // namespace

BlockGibbs::BlockGibbs(const CovWishart& distribution)
    : distribution_(distribution),
      graph_(distribution.graph),
      starts_{0},
      inverse_(graph_.size(), graph_.size()) {
  for (int v = 0; v < graph_.size(); ++v) starts_.push_back(starts_[v] + length(graph_.later(v)));
}

double BlockGibbs::cost() const {
  double cost = 0;
  for (int v = 0; v < graph_.size(); ++v) {
    const double count = length(graph_.later(v));
    cost += 150 + (2 + 1.5 * count) * (graph_.size() - v) + count * (20 + 0.1 * square(count));
  }
  return cost;
}

ModifiedCholesky BlockGibbs::dispersed_start(RandomStream& random) const {
  const Matrix& scale = distribution_.scale;
  ModifiedCholesky state;
  for (int v = 0; v < graph_.size(); ++v) {
    state.diagonal.push_back(scale(v, v) / distribution_.alpha[v] * std::exp(random.normal()));
    for (const int u : graph_.later(v)) {
      const double variance = 0.25 * scale(u, u) / scale(v, v) / length(graph_.earlier(u));
      state.lower.push_back(std::sqrt(variance) * random.normal());
    }
  }
  return state;
}

// From L' Sigma^-1 = D^-1 L^-1, whose right side is zero above the diagonal.
const Matrix& BlockGibbs::invert(const ModifiedCholesky& state) {
  const int size = graph_.size();
  for (int v = size - 1; v >= 0; --v) {
    const VertexRange later = graph_.later(v);
    const double* column = state.lower.data() + starts_[v];
    double* below = inverse_.column(v) + v + 1;
    std::fill_n(below, size - v - 1, 0.0);
    for (int a = 0; a < length(later); ++a) {
      add_scaled(-column[a], inverse_.column(later[a]) + v + 1, below, size - v - 1);
    }
    inverse_(v, v) = 1 / state.diagonal[v];
    for (int a = 0; a < length(later); ++a) inverse_(v, v) -= column[a] * inverse_(later[a], v);
    for (int k = v + 1; k < size; ++k) inverse_(v, k) = inverse_(k, v);
  }
  return inverse_;
}

// The block of Sigma^-1 after v involves only later columns of L, which this sweep has not touched.
void BlockGibbs::update_column(int v, double* column, RandomStream* random) {
  const VertexRange later = graph_.later(v);
  const int count = length(later);
  const double variance = reduced_(v, v);
  block_.reset(count, count);
  previous_.assign(column, column + count);
  for (int b = 0; b < count; ++b) {
    const double* row = inverse_.column(later[b]);
    column[b] = dot(row + v + 1, reduced_.column(v) + v + 1, graph_.size() - v - 1) / variance;
    for (int a = b; a < count; ++a) block_(a, b) = row[later[a]];
  }
  if (!(variance > 0) || !try_cholesky(block_)) throw Failure("singular_gibbs", {v});
  solve_lower(block_, count, column);
  const double relaxation = random != nullptr ? kRelaxation : 0;
  const double spread = std::sqrt((1 - square(relaxation)) / variance);
  for (int a = 0; a < count && random != nullptr; ++a) {
    column[a] = (1 - relaxation) * column[a] + spread * random->normal();
  }
  solve_upper(block_, count, column);
  add_scaled(relaxation, previous_.data(), column, count);
}

// Subtracts L[u, v] times residual v from each later neighbour u, in the scatter matrix.
void BlockGibbs::eliminate(int v, const double* column) {
  const VertexRange later = graph_.later(v);
  double* with_residual = reduced_.column(v);
  // Taking half of the quadratic term here leaves a symmetric update of rank two.
  for (int a = 0; a < length(later); ++a) with_residual[later[a]] -= column[a] * reduced_(v, v) / 2;
  for (int a = 0; a < length(later); ++a) {
    const int u = later[a];
    add_scaled(-column[a], with_residual + u, reduced_.column(u) + u, graph_.size() - u);
    for (int k = v + 1; k <= u; ++k) reduced_(u, k) -= column[a] * with_residual[k];
  }
}

void BlockGibbs::sweep(const Matrix& scale, ModifiedCholesky& state, RandomStream* random) {
  reduced_ = scale;
  for (int v = 0; v < graph_.size(); ++v) {
    double* column = state.lower.data() + starts_[v];
    update_column(v, column, random);
    eliminate(v, column);
  }
  for (int v = 0; v < graph_.size(); ++v) {
    const double shape = distribution_.alpha[v] / 2 - 1;
    state.diagonal[v] = reduced_(v, v) / (2 * (random != nullptr ? random->gamma(shape) : shape));
  }
}

void BlockGibbs::multiply_out(const ModifiedCholesky& state, Matrix& covariance) const {
  for (int v = graph_.size() - 1; v >= 0; --v) {
    const VertexRange later = graph_.later(v);
    const double* column = state.lower.data() + starts_[v];
    covariance(v, v) = state.diagonal[v];
    for (int b = 0; b < length(later); ++b) {
      const double scaled = column[b] * state.diagonal[v];
      covariance.set_symmetric(later[b], v, scaled);
      for (int a = b; a < length(later); ++a) {
        covariance(later[b], later[a]) = covariance(later[a], later[b]) += column[a] * scaled;
      }
    }
  }
}

}  // namespace wishgraph
