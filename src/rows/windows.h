// Some windows of a table. The deviations of a window's rows from their means are stacked, slot by
// slot, into one normal vector. Its precision matrix is precision() times the window's weight.
#ifndef WISHGRAPH_ROWS_WINDOWS_H_
#define WISHGRAPH_ROWS_WINDOWS_H_

#include <utility>
#include <vector>

#include "graph/poll.h"
#include "kernels/random.h"
#include "numeric/sparse_symmetric.h"
#include "rows/free_precision.h"
#include "rows/table.h"

namespace wishgraph {

// Weighted sums over windows, of a vector with the cells of each slot and then the covariates of
// each slot.
struct Moments {
  Matrix products;
  Matrix sums;    // a row for each subject
  Vector totals;  // of each subject's weights
};

// The log density of one column's latent cells, as that of independent normals: its slope and minus
// its second derivative at each cell.
struct CellTerms {
  Vector slopes;
  Vector precisions;
};

class Windows {
 public:
  // The table must outlive them. Windows with no row that `changes` are summed once, here. If they
  // `are_own`, they are all of one subject, and the Moments have only that one.
  Windows(const Table& table, const WindowRows& rows, bool are_own,
          const std::vector<bool>& changes, const Poll& poll);

  bool are_own() const { return are_own_; }
  // The subject of the Moments' first row.
  int first_subject() const { return first_subject_; }
  int slots() const { return length(changing_); }
  int count() const { return count_; }
  int changing_count() const { return length(changing_[0]); }

  const Matrix& precision() const { return precision_; }
  void set_precision(Matrix precision);
  // For a wide table, which has no precision() and no moments().
  void set_precision(const SparseSymmetric& precision) { entries_ = precision; }
  // With one slot, for when variable j is multiplied by the factor. This leaves precision() behind.
  void rescale(int j, double factor) { entries_.rescale(j, 1 / factor); }
  void set_weights(Vector weights) { weights_ = std::move(weights); }
  // Takes the deviations of variable j, from an array with all rows.
  void set_deviations(int j, const double* deviations);

  // The squared Mahalanobis distances of the changing windows, without their weights.
  Vector distances() const;
  // Adds these windows' part for variable j. Latent cells in one window are not independent, but
  // become so given one normal variable for each pair, which is drawn here.
  void add_cell_terms(int j, const std::vector<bool>& is_latent, CellTerms& terms,
                      RandomStream& random) const;

  void summarise(const Matrix& cells, const Poll& poll);
  const Moments& moments() const { return changing_count() > 0 ? moments_ : fixed_; }

 private:
  void add_moments(const Matrix& cells, const WindowRows& rows, const Vector& weights,
                   Moments& moments, const Poll& poll);
  void add_subject_sums(const int* rows, int count, Moments& moments) const;
  void uncouple(int later, int earlier, double coupling, const std::vector<bool>& is_latent,
                CellTerms& terms, RandomStream& random) const;

  const Table& table_;
  bool are_own_;
  int first_subject_;
  int size_;
  int count_;
  int width_;  // of the vector in Moments
  WindowRows changing_;
  Vector weights_;  // of the changing windows
  Matrix precision_;
  SparseSymmetric entries_;  // the same, if any window changes
  Moments fixed_;
  Moments moments_;
  Vector deviation_memory_;
  Arrays deviations_{};  // with one more array to work in
  Vector block_memory_;
  Arrays block_{};  // some windows times the roots of their weights, and then those roots
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_WINDOWS_H_
