// Replaces one column of a sparse positive definite matrix K at a time, and keeps its inverse. The
// M of its NeighbourFactor is the inverse of K without row and column j. docs/methods.md derives
// the step.
#ifndef WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_
#define WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_

#include <array>

#include "numeric/neighbour_factor.h"
#include "numeric/updated_matrix.h"

namespace wishgraph {

class ColumnUpdate : public NeighbourFactor {
 public:
  explicit ColumnUpdate(Matrix matrix);
  // From what packed_inverse() and log_determinant() gave for this matrix.
  ColumnUpdate(Matrix matrix, const Vector& packed_inverse, double log_determinant);

  const Matrix& matrix() const { return matrix_; }
  double log_determinant() const { return log_determinant_; }
  // An entry or a block of the inverse between steps, and of M within one.
  double inverse_at(int a, int b) const { return inverse_(a, b); }
  double variance(int v) const { return inverse_.diagonal()[v]; }
  Matrix inverse_block(const Vertices& vertices) const { return inverse_.block(vertices); }
  const double* inverse_diagonal() const { return inverse_.diagonal(); }

  // Applies the updates that are pending. The next two need that.
  void apply_updates() { inverse_.apply(); }
  // The lower triangle, by columns.
  Vector packed_inverse() const { return inverse_.packed(); }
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
  void add(int k) { append(k, inverse_.column_terms(k, row_array(neighbour_count()), terms())); }
  void remove(int k) {
    clear_entry(k, column());
    rotate_out(k);
  }
  // Sets the column from L' K[N, j] and the Schur complement of K[j, j]. L L' is M[N, N], plus
  // any ridges on its diagonal.
  void finish(const double* whitened_column, double schur);
  // Ends a step that removed nothing and began with no updates pending, and changes nothing.
  void abandon() { inverse_.discard_queue(); }

 private:
  Matrix matrix_;
  double log_determinant_ = 0;
  UpdatedMatrix inverse_;
  double old_variance_ = 1;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_COLUMN_UPDATE_H_
