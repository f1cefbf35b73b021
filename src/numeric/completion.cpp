#include "numeric/completion.h"

#include <algorithm>
#include <cmath>

#include "graph/fill_in.h"
#include "graph/prime_components.h"
#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/isserlis.h"
#include "numeric/prime_completion.h"

namespace wishgraph {
namespace {

// Given the separator, the new vertices of a component are independent of all earlier ones.
void join_to_history(const Component& component, const Vertices& residual, const Vertices& history,
                     Matrix& completion) {
  if (component.separator.empty()) return;
  const Matrix factor = cholesky(completion.block(component.separator));
  Matrix slopes = completion.block(component.separator, residual);
  for (int r = 0; r < length(residual); ++r) solve(factor, slopes.column(r));
  const Matrix implied = product(completion.block(history, component.separator), slopes);
  for (int h = 0; h < length(history); ++h) {
    const Vertices& shared = component.separator;
    if (std::binary_search(shared.begin(), shared.end(), history[h])) continue;
    for (int r = 0; r < length(residual); ++r) {
      completion.set_symmetric(history[h], residual[r], implied(h, r));
    }
  }
}

CompletionSummary summarise_prime(const PartialMatrix& partial, const PartialMatrix& other,
                                  const Poll& poll) {
  const Graph& graph = partial.graph();
  const std::vector<Edge> pairs = free_entries(graph);
  CompletionSummary summary;
  summary.log_isserlis_determinant = graph.size() * kLogTwo;
  if (partial.is_diagonal()) {
    for (int v = 0; v < graph.size(); ++v) summary.trace += other(v, v) / partial(v, v);
  } else {
    if (!graph.is_complete() && length(pairs) > kMaxIsserlisOrder) {
      throw Failure("isserlis_too_large");
    }
    const Matrix completion = complete_prime(partial.correlations(), kFullAccuracy, poll);
    const Matrix factor = cholesky(completion);
    summary.log_determinant = log_determinant(factor);
    if (graph.is_complete()) {
      summary.log_isserlis_determinant += (graph.size() + 1) * summary.log_determinant;
    } else {
      summary.log_isserlis_determinant = log_determinant(cholesky(isserlis(completion, pairs)));
    }
    const Matrix concentration = inverse(factor);
    for (const auto [i, j] : pairs) {
      summary.trace += (i == j ? 1 : 2) * concentration(i, j) * other(i, j) /
                       std::sqrt(partial(i, i)) / std::sqrt(partial(j, j));
    }
  }
  for (int v = 0; v < graph.size(); ++v) {
    summary.log_determinant += std::log(partial(v, v));
    summary.log_isserlis_determinant += (2 + graph.degree(v)) * std::log(partial(v, v));
  }
  return summary;
}

}  // namespace

Matrix pd_complete(const PartialMatrix& partial, double accuracy, const Poll& poll) {
  const PartialMatrix correlations = partial.correlations();
  Matrix completion(partial.size(), partial.size());
  Vertices history;
  for (const Component& component : prime_components(partial.graph(), poll)) {
    poll();
    const Vertices& vertices = component.vertices;
    const Vertices residual = component.residual();
    blaming(vertices, [&] {
      completion.set_block(vertices,
                           complete_prime(correlations.induced(vertices), accuracy, poll));
      join_to_history(component, residual, history, completion);
    });
    history.insert(history.end(), residual.begin(), residual.end());
  }
  Vector units(partial.size());
  for (int v = 0; v < partial.size(); ++v) units[v] = std::sqrt(partial(v, v));
  for (int j = 0; j < partial.size(); ++j) {
    for (int i = 0; i < partial.size(); ++i) completion(i, j) *= units[i] * units[j];
  }
  for (const auto [i, j] : free_entries(partial.graph())) {
    completion.set_symmetric(i, j, partial(i, j));
  }
  return completion;
}

void check_completion_exists(const PartialMatrix& partial, const Poll& poll) {
  for (const Component& component : prime_components(partial.graph(), poll)) {
    const PartialMatrix part = partial.induced(component.vertices);
    if (part.is_diagonal()) continue;
    blaming(component.vertices, [&] { complete_prime(part.correlations(), 1.0, poll); });
  }
}

CompletionSummary summarise_completion(const PartialMatrix& partial, const PartialMatrix& other,
                                       const Poll& poll) {
  CompletionSummary total;
  const auto add = [&](const Vertices& vertices, double sign) {
    const CompletionSummary part = blaming(vertices, [&] {
      return summarise_prime(partial.induced(vertices), other.induced(vertices), poll);
    });
    total.log_determinant += sign * part.log_determinant;
    total.log_isserlis_determinant += sign * part.log_isserlis_determinant;
    total.trace += sign * part.trace;
  };
  for (const Component& component : prime_components(partial.graph(), poll)) {
    poll();
    add(component.vertices, 1);
    add(component.separator, -1);
  }
  return total;
}

Matrix triangular_complete(Matrix phi, const Graph& graph, const Poll& poll) {
  const std::vector<Vertices> rows = elimination_rows(graph);
  for (int r = 0; r < graph.size(); ++r) {
    poll();
    for (int s = r + 1; s < graph.size(); ++s) {
      if (!graph.adjacent(r, s)) phi(r, s) = 0;
    }
    for (const int s : rows[r]) {
      if (graph.adjacent(r, s)) continue;
      double sum = 0;
      for (int i = 0; i < r; ++i) sum += phi(i, r) * phi(i, s);
      phi(r, s) = -sum / phi(r, r);
    }
  }
  return phi;
}

}  // namespace wishgraph
