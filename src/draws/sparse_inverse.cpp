#include "draws/sparse_inverse.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace wishgraph {
namespace {

// Dense algebra is the quicker once every vertex is joined to this share of those that are left.
constexpr double kDenseShare = 0.25;

// The regression of a vertex on the neighbours that it had when it was eliminated.
struct Elimination {
  int vertex;
  double pivot;
  Vertices neighbours;
  Vector slopes;
};

// Leaves the Schur complement in the rows and columns of `matrix` that are `left`.
Elimination eliminate(int vertex, const Vertices& left, Matrix& matrix, Vertices& degrees) {
  Elimination step{vertex, matrix(vertex, vertex), {}, {}};
  for (const int other : left) {
    if (matrix(other, vertex) == 0) continue;
    step.neighbours.push_back(other);
    step.slopes.push_back(-matrix(other, vertex) / step.pivot);
  }
  for (int j = 0; j < length(step.neighbours); ++j) {
    const int column = step.neighbours[j];
    --degrees[column];
    for (const int row : step.neighbours) {
      degrees[column] += int{matrix(row, column) == 0};
      matrix(row, column) += step.slopes[j] * matrix(row, vertex);
    }
  }
  return step;
}

// Fills the vertex's row and column of `inverse`, which is zero but among the `known` vertices.
void restore(const Elimination& step, const Vertices& known, Matrix& inverse) {
  double* const column = inverse.column(step.vertex);
  for (int j = 0; j < length(step.neighbours); ++j) {
    add_scaled(step.slopes[j], inverse.column(step.neighbours[j]), column, inverse.rows());
  }
  column[step.vertex] = 1 / step.pivot;
  for (int j = 0; j < length(step.neighbours); ++j) {
    column[step.vertex] += step.slopes[j] * column[step.neighbours[j]];
  }
  for (const int other : known) inverse(step.vertex, other) = column[other];
}

}  // namespace

Matrix sparse_inverse(const SparseDraw& draw) {
  Matrix matrix = draw.dense();
  const int size = matrix.rows();
  Vertices left = all_vertices(size);
  Vertices degrees(size, 0);
  for (const int pair : draw.pairs) {
    const auto [i, j] = pair_at(pair);
    ++degrees[i];
    ++degrees[j];
  }
  std::vector<Elimination> steps;
  while (length(left) > 1) {
    const auto next = std::min_element(left.begin(), left.end(),
                                       [&](int a, int b) { return degrees[a] < degrees[b]; });
    const int vertex = *next;
    // A pivot that is not positive is left for the dense factor to refuse.
    if (degrees[vertex] > kDenseShare * length(left) || !(matrix(vertex, vertex) > 0)) break;
    left.erase(next);
    steps.push_back(eliminate(vertex, left, matrix, degrees));
  }
  if (steps.empty()) return inverse(cholesky(std::move(matrix)));

  const Matrix dense_part = inverse(cholesky(matrix.block(left)));
  matrix.reset(size, size);
  matrix.set_block(left, dense_part);
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    restore(*step, left, matrix);
    left.push_back(step->vertex);
  }
  return matrix;
}

}  // namespace wishgraph
