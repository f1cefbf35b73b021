#include "numeric/prime_completion.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/isserlis.h"

namespace wishgraph {
namespace {

// A conditional variance below this, on the scale of correlations, is zero but for rounding.
constexpr double kSingular = 1e-13;

// Coordinate ascent on the determinant: each step gives one variable the covariances that its
// regression on its neighbours implies. The ascent needs a positive definite start, so the diagonal
// begins inflated and is lowered as fast as the matrix can stay positive definite.
class RegressionSweeps {
 public:
  explicit RegressionSweeps(const PartialMatrix& target)
      : graph_(target.graph()), current_(target.dense()), implied_(target.size()) {
    for (int j = 0; j < graph_.size(); ++j) {
      double sum = 0;
      for (const int i : graph_.neighbours(j)) sum += std::abs(current_(i, j));
      current_(j, j) = std::max(1.0, 1.1 * sum);
    }
  }

  std::optional<Matrix> run(double accuracy, int max_sweeps, const Poll& poll) {
    for (int sweep = 0; sweep < max_sweeps; ++sweep) {
      bool converged = true;
      for (int j = 0; j < graph_.size(); ++j) {
        if (j % 64 == 63) poll();
        const std::optional<double> error = update(j);
        if (!error) return std::nullopt;
        converged = converged && *error <= accuracy;
      }
      if (converged) return std::move(current_);
    }
    return std::nullopt;
  }

 private:
  // Returns the size of the step against the conditional variance, or nothing on a breakdown.
  std::optional<double> update(int j) {
    const VertexRange neighbours = graph_.neighbours(j);
    const int degree = length(neighbours);
    block_.reset(degree, degree);
    slopes_.resize(degree);
    for (int b = 0; b < degree; ++b) {
      slopes_[b] = current_(neighbours[b], j);
      for (int a = b; a < degree; ++a) block_(a, b) = current_(neighbours[a], neighbours[b]);
    }
    if (!try_cholesky(block_)) return std::nullopt;
    solve(block_, slopes_.data());

    std::fill(implied_.begin(), implied_.end(), 0.0);
    double amplification = 1;
    for (int b = 0; b < degree; ++b) {
      add_scaled(slopes_[b], current_.column(neighbours[b]), implied_.data(), graph_.size());
      amplification += std::abs(slopes_[b]);
    }
    const double residual = current_(j, j) - implied_[j];
    if (!(residual > kSingular)) return std::nullopt;
    const bool inflated = current_(j, j) > 1;
    implied_[j] = std::max(1.0, current_(j, j) - residual / 2);
    for (const int i : neighbours) implied_[i] = current_(i, j);

    double change = 0;
    for (int i = 0; i < graph_.size(); ++i) {
      change = std::max(change, std::abs(implied_[i] - current_(i, j)));
      current_.set_symmetric(i, j, implied_[i]);
    }
    const double rounding = 1e-15 * amplification;
    return inflated ? kInfinity : (change - rounding) / residual;
  }

  const Graph& graph_;
  Matrix current_;
  Matrix block_;
  Vector slopes_;
  Vector implied_;
};

// Newton's method on the concentration matrix: minimises tr(K D) - log |K| over the free entries.
// It is indifferent to strong correlations, and it proves that no completion exists by reaching a
// positive definite K with tr(K D) <= 0. Each step factorises an Isserlis matrix.
class ConcentrationNewton {
 public:
  explicit ConcentrationNewton(const PartialMatrix& target)
      : target_(target),
        pairs_(free_entries(target.graph())),
        concentration_(Matrix::identity(target.size())) {}

  Matrix run(const Poll& poll) {
    double previous = kInfinity;
    for (int iteration = 0; iteration < 500; ++iteration) {
      poll();
      Matrix covariance = concentration_;
      if (trace(concentration_) <= 0 || !try_cholesky(covariance)) break;
      covariance = inverse(covariance);
      const std::optional<double> decrement = find_direction(covariance);
      if (!decrement) break;
      // A decrement below 1 proves that the minimum exists; it then falls quadratically until
      // rounding stops it.
      if (*decrement < 1e-13 || (*decrement < 1e-3 && *decrement > previous / 2)) {
        for (const Edge& pair : pairs_) {
          covariance.set_symmetric(pair.from, pair.to, target_(pair.from, pair.to));
        }
        return covariance;
      }
      previous = *decrement;
      concentration_ = moved(step_length(*decrement));
    }
    throw Failure("no_completion");
  }

 private:
  double trace(const Matrix& concentration) const {
    double sum = 0;
    for (const auto [i, j] : pairs_) sum += (i == j ? 1 : 2) * concentration(i, j) * target_(i, j);
    return sum;
  }

  double objective(Matrix concentration) const {
    const double linear = trace(concentration);
    return try_cholesky(concentration) ? linear - log_determinant(concentration) : kInfinity;
  }

  // Sets the Newton direction, and returns its length in the local norm.
  std::optional<double> find_direction(const Matrix& covariance) {
    Matrix hessian = isserlis(covariance, pairs_);
    if (!try_cholesky(hessian)) return std::nullopt;
    Vector gap;
    for (const auto [i, j] : pairs_) gap.push_back(covariance(i, j) - target_(i, j));
    direction_ = gap;
    solve(hessian, direction_.data());
    double norm = 0;
    for (int a = 0; a < length(pairs_); ++a) norm += 2 * gap[a] * direction_[a];
    return std::sqrt(std::abs(norm));
  }

  Matrix moved(double step) const {
    Matrix result = concentration_;
    for (int a = 0; a < length(pairs_); ++a) {
      result(pairs_[a].from, pairs_[a].to) += step * direction_[a];
      result(pairs_[a].to, pairs_[a].from) += step * direction_[a];
    }
    return result;
  }

  // The objective is self-concordant, so the step 1 / (1 + decrement) is always safe.
  double step_length(double decrement) const {
    if (decrement < 0.25) return 1;
    const double safe = 1 / (1 + decrement);
    const double now = objective(concentration_);
    double step = 1;
    while (step > safe && objective(moved(step)) > now - 0.25 * step * square(decrement)) step /= 2;
    return std::max(step, safe);
  }

  const PartialMatrix& target_;
  std::vector<Edge> pairs_;
  Matrix concentration_;
  Vector direction_;
};

Matrix checked(Matrix completion) {
  Matrix factor = completion;
  bool definite = try_cholesky(factor);
  for (int i = 0; i < factor.rows(); ++i) definite = definite && square(factor(i, i)) > kSingular;
  if (!definite) throw Failure("no_completion");
  return completion;
}

}  // namespace

Matrix complete_prime(const PartialMatrix& correlations, double accuracy, const Poll& poll) {
  const Graph& graph = correlations.graph();
  if (graph.is_complete()) return checked(correlations.dense());
  if (graph.size() > kMaxCompletionSize) throw Failure("completion_too_large");
  for (const auto [i, j] : graph.edges()) {
    if (!(std::abs(correlations(i, j)) < 1)) throw Failure("no_completion", {i, j});
  }
  // Sweeps are far cheaper than Newton steps on a large graph, so there they get longer to work.
  const int order = graph.size() + graph.edge_count();
  RegressionSweeps sweeps(correlations);
  if (std::optional<Matrix> completion =
          sweeps.run(accuracy, std::min(50 + 2 * order, 5000), poll)) {
    return std::move(*completion);
  }
  if (order > kMaxIsserlisOrder) throw Failure("completion_not_found");
  return checked(ConcentrationNewton(correlations).run(poll));
}

}  // namespace wishgraph
