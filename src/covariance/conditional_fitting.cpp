#include "covariance/conditional_fitting.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "covariance/fit_starts.h"
#include "graph/collapsibility.h"
#include "numeric/column_update.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A residual variance below this share of the variance is zero but for rounding.
constexpr double kSingular = 1e-12;
constexpr int kColumnBlock = 16;
// Larger components get one start, as each further one costs a whole fit.
constexpr int kMaxRestartedSize = 30;

// Each step holds the other variables' covariances fixed. The rows of Z then define
// pseudo-variables, and the least-squares regression of the variable on them gives its column of
// Sigma.
class ConditionalFitting {
 public:
  ConditionalFitting(const Matrix& sample, const Graph& graph, const Matrix& start)
      : sample_(sample), graph_(graph), size_(graph.size()), state_(start) {
    int widest = 0;
    for (int v = 0; v < size_; ++v) widest = std::max(widest, graph.degree(v));
    arrays_ = aligned_arrays(memory_, size_ + widest, size_);
    for (int v = 0; v < size_; ++v) {
      std::copy(sample.column(v) + v, sample.column(v) + size_, arrays_[v] + v);
      arrays_[v][v] /= 2;
    }
  }

  const Matrix& covariance() const { return state_.matrix(); }

  // Returns the greatest change, on the scale of correlations.
  double update(int j) {
    const VertexRange neighbours = graph_.neighbours(j);
    const int degree = length(neighbours);
    state_.begin(j, sample_.column(j));
    for (const int k : neighbours) state_.add(k);
    multiply_by_sample(degree);

    gram_.reset(degree, degree);
    slopes_.resize(degree);
    for (int b = 0; b < degree; ++b) {
      const double* row = state_.whitened_row(b);
      slopes_[b] = dot(row, sample_.column(j), size_);
      for (int a = 0; a < degree; ++a) {
        const double half = dot(row, arrays_[size_ + a], size_);
        gram_(std::max(a, b), std::min(a, b)) += a == b ? 2 * half : half;
      }
    }
    if (!try_cholesky(gram_)) throw Failure("singular");
    solve_lower(gram_, degree, slopes_.data());
    const double residual = sample_(j, j) - dot(slopes_.data(), slopes_.data(), degree);
    if (!(residual > kSingular * sample_(j, j))) throw Failure("singular");
    solve_upper(gram_, degree, slopes_.data());

    previous_.assign(covariance().column(j), covariance().column(j) + size_);
    state_.finish(slopes_.data(), residual);
    double change = std::abs(covariance()(j, j) / previous_[j] - 1);
    for (const int k : neighbours) {
      change = std::max(change, std::abs(covariance()(k, j) - previous_[k]) /
                                    std::sqrt(covariance()(k, k) * covariance()(j, j)));
    }
    return change;
  }

 private:
  // H Z', in the arrays after H, where H is lower triangular and S = H + H'. A block of H serves
  // every row of Z while it is in the cache.
  void multiply_by_sample(int degree) {
    std::array<Term, kColumnBlock + 1> terms{};
    for (int first = 0; first < size_; first += kColumnBlock) {
      const int count = std::min(kColumnBlock, size_ - first);
      const Arrays below{arrays_.first + first, arrays_.stride};
      for (int a = 0; a < degree; ++a) {
        const double* row = state_.whitened_row(a);
        for (int c = 0; c < count; ++c) terms[c] = {first + c, row[first + c]};
        terms[count] = {size_ + a, 1};
        kernels().combine(below, terms.data(), first == 0 ? count : count + 1, below[size_ + a],
                          padded(size_) - first);
      }
    }
  }

  const Matrix& sample_;
  const Graph& graph_;
  int size_;
  ColumnUpdate state_;
  Vector memory_;
  Arrays arrays_{};
  Matrix gram_;
  Vector slopes_;
  Vector previous_;
};

bool has_zero_residual(const Matrix& factor, const Matrix& sample) {
  for (int v = 0; v < sample.rows(); ++v) {
    if (factor(v, v) * factor(v, v) < kSingular * sample(v, v)) return true;
  }
  return false;
}

GaussianFit climb(const Matrix& sample, const Graph& graph, const FitStart& start,
                  const FitOptions& options, const Poll& poll) {
  ConditionalFitting fitting(sample, graph, start.covariance);
  bool converged = false;
  for (int sweep = 0; sweep < options.max_sweeps && !converged; ++sweep) {
    double change = 0;
    for (int step = 0; step < graph.size(); ++step) {
      if (step % 16 == 0) poll();
      change = std::max(change, fitting.update(start.order[step]));
    }
    converged = change < options.tolerance;
  }
  GaussianFit fit = fit_with_covariance(fitting.covariance(), sample);
  fit.converged = converged;
  return fit;
}

// The deviance over n is the sum of x - log x - 1 over the eigenvalues x of K S. If it is below
// log 2 - 1/2, then this fit and any better one have every x above 1/2. The likelihood is strictly
// concave on that convex set (Zwiernik, Uhler and Richards 2017), so there is no better one. Above
// that bound, a fit is still trusted if its deviance is within two standard deviations of its mean
// under the model.
bool deserves_restarts(const GaussianFit& fit, const Matrix& sample, const Graph& graph,
                       double observations) {
  Matrix factor = sample;
  // A singular S leaves no global maximum to look for.
  if (!try_cholesky(factor) || has_zero_residual(factor, sample)) return false;
  const double misfit = fit.discrepancy - log_determinant(factor) - graph.size();
  const double zeros = pair_count(graph.size()) - graph.edge_count();
  return misfit >= std::log(2.0) - 0.5 && observations * misfit > zeros + 2 * std::sqrt(2 * zeros);
}

GaussianFit fit_connected(const Matrix& sample, const Graph& graph, const FitOptions& options,
                          const Poll& poll) {
  if (graph.is_complete()) {
    if (has_zero_residual(cholesky(sample), sample)) throw Failure("singular");
    return fit_with_covariance(sample, sample);
  }
  const FitStart first = independence_start(sample, graph);
  GaussianFit best = climb(sample, graph, first, options, poll);
  if (options.max_starts == 1 || graph.size() > kMaxRestartedSize || !best.converged ||
      !deserves_restarts(best, sample, graph, options.observations)) {
    return best;
  }
  // Two climbs to one maximum end this close, or closer.
  const double margin = 1e-6 + 100 * options.tolerance;
  bool multimodal = false;
  for (int index = 1; index < options.max_starts; ++index) {
    try {
      GaussianFit fit =
          climb(sample, graph, scattered_start(sample, graph, first, index), options, poll);
      const double gain = best.discrepancy - fit.discrepancy;
      multimodal = multimodal || gain > margin || (fit.converged && gain < -margin);
      if (gain > margin) best = std::move(fit);
    } catch (const Failure&) {
      // The likelihood is bounded here, so only rounding can have stopped this climb.
      continue;
    }
  }
  best.multimodal = multimodal;
  return best;
}

}  // namespace

GaussianFit fit_covariance(const Matrix& sample, const Graph& graph, const FitOptions& options,
                           const Poll& poll) {
  GaussianFit fit{Matrix(graph.size(), graph.size()), Matrix(graph.size(), graph.size())};
  for (const Vertices& vertices : connected_components(graph)) {
    const GaussianFit part = blaming(vertices, [&] {
      return fit_connected(sample.block(vertices), graph.induced(vertices), options, poll);
    });
    fit.covariance.set_block(vertices, part.covariance);
    fit.concentration.set_block(vertices, part.concentration);
    fit.discrepancy += part.discrepancy;
    fit.converged = fit.converged && part.converged;
    fit.multimodal = fit.multimodal || part.multimodal;
  }
  return fit;
}

}  // namespace wishgraph
