#include "covariance/block_gibbs.h"

#include <algorithm>
#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Adler's (1981) over-relaxation: each new column has this correlation with the old, about their
// conditional mean. It leaves the distribution as it is, and about halves the variance of averages.
constexpr double kRelaxation = -0.4;

// Where the kernels start, so as to cover the rows after v.
int first_row_after(int v) { return (v + 1) / kVectorStep * kVectorStep; }

Arrays from_row(Arrays arrays, int row) { return {arrays.first + row, arrays.stride}; }

}  // namespace

BlockGibbs::BlockGibbs(const CovWishart& distribution)
    : distribution_(distribution),
      graph_(distribution.graph),
      kernel_(kernels()),
      starts_{0},
      variances_(graph_.size()) {
  const int size = graph_.size();
  int widest = 0;
  for (int v = 0; v < size; ++v) {
    starts_.push_back(starts_[v] + length(graph_.later(v)));
    widest = std::max(widest, length(graph_.later(v)));
  }
  inverse_ = aligned_arrays(memory_, 2 * size + 1, size);
  change_ = {inverse_[size], inverse_.stride};
  scatter_ = change_[size];
  factor_.reset(widest, widest);
  solution_.resize(widest);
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

// Minus column v of L, as a combination of the later neighbours.
void BlockGibbs::set_terms(int v, const double* column) {
  const VertexRange later = graph_.later(v);
  terms_.resize(later.size());
  for (int a = 0; a < length(later); ++a) terms_[a] = {later[a], -column[a]};
}

// From L' Sigma^-1 = D^-1 L^-1, whose right side is zero above the diagonal. What the kernel leaves
// in the rows above v is replaced when their turn comes.
void BlockGibbs::invert(const ModifiedCholesky& state) {
  const int size = graph_.size();
  for (int v = size - 1; v >= 0; --v) {
    set_terms(v, state.lower.data() + starts_[v]);
    const int first = first_row_after(v);
    double* column = inverse_[v];
    kernel_.combine(from_row(inverse_, first), terms_.data(), length(terms_), column + first,
                    padded(size) - first);
    double diagonal = 1 / state.diagonal[v];
    for (const Term& term : terms_) diagonal += term.coefficient * column[term.array];
    column[v] = diagonal;
    for (int k = v + 1; k < size; ++k) inverse_[k][v] = column[k];
  }
  factored_.clear();
}

double BlockGibbs::trace_with(const Matrix& matrix) const {
  double trace = 0;
  for (int v = 0; v < graph_.size(); ++v)
    trace += dot(inverse_[v], matrix.column(v), graph_.size());
  return trace;
}

// Successive columns tend to share their last neighbours, and so the first rows of the factor.
void BlockGibbs::factorise_block(int v) {
  const VertexRange later = graph_.later(v);
  const int count = length(later);
  int known = 0;
  while (known < std::min(count, length(factored_)) &&
         factored_[known] == later[count - 1 - known]) {
    ++known;
  }
  // So few rows would save next to nothing.
  if (2 * known < count) known = 0;
  factored_.resize(count);
  for (int a = known; a < count; ++a) {
    factored_[a] = later[count - 1 - a];
    for (int b = 0; b <= a; ++b) factor_(a, b) = inverse_[factored_[a]][factored_[b]];
  }
  if (!extend_cholesky(factor_, known, count)) throw Failure("singular_gibbs", {v});
}

// The block of Sigma^-1 after v involves only later columns of L, which this sweep has not touched.
void BlockGibbs::update_column(int v, double* column, RandomStream* random) {
  if (!(variances_[v] > 0)) throw Failure("singular_gibbs", {v});
  factorise_block(v);
  const int count = length(factored_);
  const int first = first_row_after(v);
  kernel_.inner_products(from_row(inverse_, first), factored_.data(), count, scatter_ + first,
                         solution_.data(), padded(graph_.size()) - first);
  solve_lower(factor_, count, solution_.data());
  const double relaxation = random != nullptr ? kRelaxation : 0;
  const double weight = (1 - relaxation) / variances_[v];
  const double spread = std::sqrt((1 - square(relaxation)) / variances_[v]);
  for (int a = 0; a < count; ++a) {
    solution_[a] = weight * solution_[a] + (random != nullptr ? spread * random->normal() : 0);
  }
  solve_upper(factor_, count, solution_.data());
  for (int a = 0; a < count; ++a) column[a] = solution_[count - 1 - a] + relaxation * column[a];
}

// Subtracts L[u, v] times residual v from each later neighbour u, in the scatter matrix.
void BlockGibbs::eliminate(int v, const double* column) {
  set_terms(v, column);
  // Taking half of the quadratic term here leaves a symmetric update of rank two.
  for (const Term& term : terms_) scatter_[term.array] += term.coefficient * variances_[v] / 2;
  const int first = first_row_after(v);
  kernel_.add_multiples(from_row(change_, first), terms_.data(), length(terms_), scatter_ + first,
                        padded(graph_.size()) - first);
}

void BlockGibbs::sweep(const Matrix& scale, ModifiedCholesky& state, RandomStream* random) {
  const int size = graph_.size();
  std::fill(change_[0], change_[size], 0.0);
  for (int v = 0; v < size; ++v) {
    const double* below = change_[v];
    variances_[v] = scale(v, v) + 2 * below[v];
    scatter_[v] = 0;
    for (int k = v + 1; k < size; ++k) scatter_[k] = scale(k, v) + below[k] + change_[k][v];
    double* column = state.lower.data() + starts_[v];
    update_column(v, column, random);
    eliminate(v, column);
  }
  for (int v = 0; v < size; ++v) {
    const double shape = distribution_.alpha[v] / 2 - 1;
    state.diagonal[v] = variances_[v] / (2 * (random != nullptr ? random->gamma(shape) : shape));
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
