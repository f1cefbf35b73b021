#include "covariance/block_exchange.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace wishgraph {
namespace {

// a + sign b.
Matrix combined(Matrix a, double sign, const Matrix& b) {
  add_scaled(sign, b.column(0), a.column(0), length(a.values()));
  return a;
}

// The log density of the normal distribution whose precision has this factor, at these whitened
// deviations.
double log_normal(const Matrix& factor, const Vector& whitened) {
  const int count = length(whitened);
  return (log_determinant(factor) - count * kLogTwoPi -
          dot(whitened.data(), whitened.data(), count)) /
         2;
}

}  // namespace

Matrix BlockExchange::Quadratic::at(const Matrix& x) const {
  const Matrix cross = product(transposed(x), combined(linear, -0.5, product(square, x)));
  return combined(combined(constant, -1, cross), -1, transposed(cross));
}

void BlockExchange::Quadratic::shift(const Matrix& x) {
  constant = at(combined(Matrix(x.rows(), x.columns()), -1, x));
  linear = combined(linear, 1, product(square, x));
}

BlockExchange::BlockExchange(const CovarianceColumn& state, Vertices first, const Vertices& second,
                             Vertices degrees)
    : state_(state),
      first_size_(length(first)),
      vertices_(std::move(first)),
      degrees_(std::move(degrees)) {
  const Vertices a = all_vertices(first_size_);
  Vertices b(second.size());
  std::iota(b.begin(), b.end(), first_size_);
  vertices_.insert(vertices_.end(), second.begin(), second.end());
  covariance_ = state.matrix().block(vertices_);
  const Matrix precision = state.inverse_matrix().block(vertices_);
  const Matrix weighted = state.weighted_matrix().block(vertices_);

  const Matrix& g = residual_covariance_ = inverse(cholesky(precision.block(a)));
  const Matrix slopes = product(precision.block(b, a), g);
  const Matrix cross = combined(weighted.block(b, a), -1, product(slopes, weighted.block(a)));
  explained_ = {combined(covariance_.block(a), -1, g), slopes,
                combined(precision.block(b), -1, product(slopes, precision.block(a, b)))};
  squares_ = {product(g, product(weighted.block(a), g)), product(cross, g),
              combined(combined(weighted.block(b), -1, product(slopes, weighted.block(a, b))), -1,
                       product(cross, transposed(slopes)))};
  explained_.shift(covariance_.block(b, a));
  squares_.shift(covariance_.block(b, a));
}

Vertices BlockExchange::degrees_with(const Pattern& pattern) const {
  Vertices degrees = degrees_;
  for (const auto [i, k] : pattern) {
    ++degrees[i];
    ++degrees[first_size_ + k];
  }
  return degrees;
}

Matrix BlockExchange::spread(const Pattern& pattern, const Vector& entries) const {
  Matrix block(length(vertices_) - first_size_, first_size_);
  for (int e = 0; e < length(pattern); ++e) block(pattern[e].to, pattern[e].from) = entries[e];
  return block;
}

// The conditional distribution of the entries, if the residual covariance were that which they fit,
// and the prior's scale were at its mean.
std::optional<BlockExchange::Normal> BlockExchange::approximate(const Pattern& pattern) const {
  const int count = length(pattern);
  const Vertices degrees = degrees_with(pattern);
  Normal normal{{}, Vector(count)};
  for (int pass = 0; pass < 2; ++pass) {
    Matrix squares = squares_.at(spread(pattern, normal.mean));
    if (!try_cholesky(squares)) return std::nullopt;
    const Matrix precision =
        combined(Matrix(first_size_, first_size_), state_.data_degrees(), inverse(squares));
    const Matrix linear = product(squares_.linear, precision);
    normal.factor.reset(count, count);
    for (int e = 0; e < count; ++e) {
      const auto [i, k] = pattern[e];
      const double scale = (state_.delta() + degrees[i]) / state_.sample_variance(vertices_[i]);
      normal.mean[e] = linear(k, i) + scale * explained_.linear(k, i);
      for (int f = e; f < count; ++f) {
        const auto [j, l] = pattern[f];
        normal.factor(f, e) = squares_.square(l, k) * precision(j, i) +
                              (i == j ? scale * explained_.square(l, k) : 0);
      }
    }
    if (!try_cholesky(normal.factor)) return std::nullopt;
    solve(normal.factor, normal.mean.data());
  }
  return normal;
}

double BlockExchange::log_prior(const Pattern& pattern, const Matrix& covariance) const {
  const Vertices degrees = degrees_with(pattern);
  double total = 0;
  for (int v = 0; v < length(degrees); ++v) {
    const double shape = (state_.delta() + degrees[v]) / 2;
    total += log_gamma(shape) - shape * std::log(covariance(v, v) / 2);
  }
  return total;
}

double BlockExchange::propose(const Pattern& present, const Pattern& proposed,
                              RandomStream& random) {
  const std::optional<Normal> forward = approximate(proposed);
  const std::optional<Normal> backward = approximate(present);
  if (!forward || !backward) return -kInfinity;
  Vector entries(proposed.size());
  for (double& entry : entries) entry = random.normal();
  double log_ratio = -log_normal(forward->factor, entries);
  solve_upper(forward->factor, length(entries), entries.data());
  add_scaled(1, forward->mean.data(), entries.data(), length(entries));
  const Matrix block = spread(proposed, entries);

  entries.clear();
  for (const auto [i, k] : present) entries.push_back(covariance_(first_size_ + k, i));
  Matrix old_factor = squares_.at(spread(present, entries));
  Matrix new_factor = squares_.at(block);
  if (!try_cholesky(old_factor) || !try_cholesky(new_factor)) return -kInfinity;
  const int count = length(entries);
  add_scaled(-1, backward->mean.data(), entries.data(), count);
  for (int e = 0; e < count; ++e)
    entries[e] = dot(&backward->factor.column(e)[e], &entries[e], count - e);
  log_ratio += log_normal(backward->factor, entries);

  // The residual covariance keeps its relation to the scatter of the residuals.
  Matrix root = cholesky(residual_covariance_);
  for (int j = 0; j < first_size_; ++j) {
    for (int i = 0; i < j; ++i) root(i, j) = new_factor(i, j) = 0;
    solve_lower(old_factor, first_size_, root.column(j));
  }
  const Matrix own = combined(explained_.at(block), 1, outer_square(product(new_factor, root)));
  proposal_ = covariance_;
  for (int j = 0; j < first_size_; ++j) {
    for (int i = 0; i <= j; ++i) proposal_.set_symmetric(i, j, own(i, j));
    for (int k = 0; k < block.rows(); ++k) proposal_.set_symmetric(first_size_ + k, j, block(k, j));
  }
  const double power = (state_.delta() + first_size_ - 1 - state_.data_degrees()) / 2;
  return log_ratio + power * (log_determinant(new_factor) - log_determinant(old_factor)) +
         log_prior(proposed, proposal_) - log_prior(present, covariance_);
}

}  // namespace wishgraph
