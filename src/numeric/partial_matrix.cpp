#include "numeric/partial_matrix.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {

PartialMatrix PartialMatrix::identity(Graph graph) {
  return {std::move(graph), [](int i, int j) { return i == j ? 1.0 : 0.0; }};
}

bool PartialMatrix::is_diagonal() const {
  return std::all_of(arcs_.begin(), arcs_.end(), [](double value) { return value == 0; });
}

PartialMatrix PartialMatrix::induced(const Vertices& vertices) const {
  return {graph_.induced(vertices),
          [&](int i, int j) { return (*this)(vertices[i], vertices[j]); }};
}

PartialMatrix PartialMatrix::correlations() const {
  return {graph_, [&](int i, int j) {
            return i == j ? 1.0 : (*this)(i, j) / std::sqrt(diagonal_[i]) / std::sqrt(diagonal_[j]);
          }};
}

Matrix PartialMatrix::dense() const {
  Matrix result(size(), size());
  for (int j = 0; j < size(); ++j) {
    result(j, j) = diagonal_[j];
    for (const int i : graph_.neighbours(j)) result(i, j) = (*this)(i, j);
  }
  return result;
}

Matrix PartialMatrix::block(const Vertices& vertices) const {
  Matrix result(length(vertices), length(vertices));
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = 0; i <= j; ++i) result.set_symmetric(i, j, (*this)(vertices[i], vertices[j]));
  }
  return result;
}

}  // namespace wishgraph
