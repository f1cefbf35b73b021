#include "covariance/conditional_fitting.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "graph/collapsibility.h"
#include "numeric/column_update.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A residual variance below this share of the variance is zero but for rounding.
constexpr double kSingular = 1e-12;
constexpr int kColumnBlock = 16;

Matrix diagonal_of(const Matrix& matrix) {
  Matrix result(matrix.rows(), matrix.rows());
  for (int v = 0; v < matrix.rows(); ++v) result(v, v) = matrix(v, v);
  return result;
}

// Each step holds the other variables' covariances fixed. The rows of Z then define
// pseudo-variables, and the least-squares regression of the variable on them gives its column of
// Sigma.
class ConditionalFitting {
 public:
  ConditionalFitting(const Matrix& sample, const Graph& graph)
      : sample_(sample), graph_(graph), size_(graph.size()), state_(diagonal_of(sample)) {
    int widest = 0;
    for (int v = 0; v < size_; ++v) widest = std::max(widest, graph.degree(v));
    arrays_ = aligned_arrays(memory_, size_ + widest, size_);
    for (int v = 0; v < size_; ++v) std::copy_n(sample.column(v), size_, arrays_[v]);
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
      slopes_[b] = arrays_[size_ + b][j];
      for (int a = b; a < degree; ++a) {
        gram_(a, b) = dot(state_.whitened_row(a), arrays_[size_ + b], size_);
      }
    }
    if (!try_cholesky(gram_)) throw Failure("singular");
    solve_lower(gram_, degree, slopes_.data());
    const double residual = sample_(j, j) - dot(slopes_.data(), slopes_.data(), degree);
    if (!(residual > kSingular * sample_(j, j))) throw Failure("singular");
    solve_upper(gram_, degree, slopes_.data());

    previous_.assign(covariance().column(j), covariance().column(j) + size_);
    state_.finish(slopes_, residual);
    double change = std::abs(covariance()(j, j) / previous_[j] - 1);
    for (const int k : neighbours) {
      change = std::max(change, std::abs(covariance()(k, j) - previous_[k]) /
                                    std::sqrt(covariance()(k, k) * covariance()(j, j)));
    }
    return change;
  }

 private:
  // S Z', in the arrays after S. A block of S serves every row of Z while it is in the cache.
  void multiply_by_sample(int degree) {
    std::array<Term, kColumnBlock + 1> terms{};
    for (int first = 0; first < size_; first += kColumnBlock) {
      const int count = std::min(kColumnBlock, size_ - first);
      for (int a = 0; a < degree; ++a) {
        for (int c = 0; c < count; ++c) terms[c] = {first + c, state_.whitened_row(a)[first + c]};
        terms[count] = {size_ + a, 1};
        kernels().combine(arrays_, terms.data(), first == 0 ? count : count + 1, arrays_[size_ + a],
                          padded(size_));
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

GaussianFit fit_connected(const Matrix& sample, const Graph& graph, const FitOptions& options,
                          const Poll& poll) {
  if (graph.is_complete()) {
    const Matrix factor = cholesky(sample);
    for (int v = 0; v < graph.size(); ++v) {
      if (factor(v, v) * factor(v, v) < kSingular * sample(v, v)) throw Failure("singular");
    }
    return fit_with_covariance(sample, sample);
  }
  ConditionalFitting fitting(sample, graph);
  bool converged = false;
  for (int sweep = 0; sweep < options.max_sweeps && !converged; ++sweep) {
    double change = 0;
    for (int j = 0; j < graph.size(); ++j) {
      if (j % 16 == 0) poll();
      change = std::max(change, fitting.update(j));
    }
    converged = change < options.tolerance;
  }
  GaussianFit fit = fit_with_covariance(fitting.covariance(), sample);
  fit.converged = converged;
  return fit;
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
  }
  return fit;
}

}  // namespace wishgraph
