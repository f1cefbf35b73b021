// Replaces one column of a sparse positive definite matrix K at a time, and keeps its inverse.
//
// With M the inverse of K without row and column j, and N the neighbours of j, the class keeps the
// rows of Z = L^-1 M[N, ], where L L' = M[N, N]. Adding a neighbour appends a row, and removing one
// rotates it out. docs/methods.md derives the step.
#ifndef WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_
#define WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_

#include <algorithm>
#include <array>
#include <vector>

#include "graph/graph.h"
#include "kernels/kernels.h"
#include "numeric/matrix.h"

namespace wishgraph {

class ColumnUpdate {
 public:
  explicit ColumnUpdate(Matrix matrix);
  // From what packed_inverse() and log_determinant() gave for this matrix.
  ColumnUpdate(Matrix matrix, const Vector& packed_inverse, double log_determinant);
  ColumnUpdate(const ColumnUpdate&) = delete;
  ColumnUpdate& operator=(const ColumnUpdate&) = delete;

  const Matrix& matrix() const { return matrix_; }
  double log_determinant() const { return log_determinant_; }
  // An entry or a block of the inverse, between steps.
  double inverse_at(int a, int b) const {
    double value = inverse_[std::min(a, b)][std::max(a, b)];
    for (const Term& term : pending_) {
      value += term.coefficient * (arrays_[term.array][a] * arrays_[term.array][b]);
    }
    return value;
  }
  Matrix inverse_block(const Vertices& vertices) const;
  const double* inverse_diagonal() const { return arrays_[kDiagonal]; }

  // Applies the updates that are pending. The next two need that.
  void apply_updates();
  // The lower triangle, by columns.
  Vector packed_inverse() const;
  // Divides each row and column of K by its factor.
  void rescale(const Vector& factors);

  // Between steps. Adds v v' / v[2] on three vertices for v = `after`, and subtracts the same
  // for `before`.
  void exchange_regression(const std::array<int, 3>& vertices, const std::array<double, 3>& before,
                           const std::array<double, 3>& after);
  // For an entry of K that is zero but for rounding.
  void clear_entry(int i, int j) { matrix_.set_symmetric(i, j, 0); }

  // A step is begin(), any number of add() and remove(), and finish(). It begins with no
  // neighbours, and every vertex at which the column is not zero must be added. `linear` is any
  // vector b, whose regression on the neighbours is kept up to date.
  void begin(int j, const double* linear);
  void add(int k);
  void remove(int k);
  // Sets the column from L' K[N, j] and the Schur complement of K[j, j].
  void finish(const double* whitened_column, double schur);
  // Ends a step that removed nothing and began with no updates pending, and changes nothing.
  void abandon();

  // Row `position` of Z, and L^-1 b[N].
  const double* whitened_row(int position) const { return row(position); }
  const double* whitened_linear() const { return whitened_.data(); }
  int neighbour_count() const { return count_; }
  int neighbour(int position) const { return neighbours_[position]; }
  // For each vertex k outside N: M[k, k] and b[k], less what N explains of them under M.
  const double* variances() const { return arrays_[kVariances]; }
  const double* residuals() const { return arrays_[kResiduals]; }
  // The same two numbers for a neighbour, given the other neighbours.
  struct Unexplained {
    double variance;
    double residual;
  };
  Unexplained without(int k);
  // Fills variances() and residuals() as they would be after remove(k), but into other arrays.
  void preview_removal(int k, double* variances, double* residuals);

 private:
  enum Array { kVariances, kResiduals, kDiagonal, kPending, kRows = kPending + kMaxUpdateRank };

  double* row(int position) const { return arrays_[kRows + position]; }
  int load_column(int k, int array);
  void push_update(double coefficient);

  Matrix matrix_;
  double log_determinant_ = 0;
  int size_;
  int padded_size_;
  int block_rank_;
  const Kernels& kernel_;

  // The inverse is the lower triangle of `inverse_` plus the pending rank-one updates, which are
  // applied in blocks so that the matrix passes through the cache less often.
  Vector inverse_memory_;
  Arrays inverse_{};
  std::vector<Term> pending_;

  Vector array_memory_;
  Arrays arrays_{};
  std::vector<Term> terms_;
  int column_ = 0;
  double old_variance_ = 1;
  int count_ = 0;
  Vertices neighbours_;
  Vertices positions_;  // of each neighbour
  Vector units_;        // the reciprocals of L's diagonal
  Vector whitened_;
  Vector solution_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_
