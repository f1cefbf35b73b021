// The factor L D L' of a sparse positive definite matrix K, which follows changes to K along the
// paths of its elimination tree (Davis and Hager 2005). Its pattern only grows.
//
// A vertex's *position* is its place in the order of elimination.
#ifndef WISHGRAPH_NUMERIC_SPARSE_FACTOR_H_
#define WISHGRAPH_NUMERIC_SPARSE_FACTOR_H_

#include <array>
#include <optional>
#include <vector>

#include "numeric/sparse_symmetric.h"

namespace wishgraph {

class SparseFactor {
 public:
  using Entry = SparseSymmetric::Entry;

  // None if minimum_degree() gives up at `most`. This and the changes below throw a Failure where
  // K is not positive definite.
  static std::optional<SparseFactor> of(const SparseSymmetric& matrix, int most);

  double log_determinant() const;
  // Whether the pattern has grown so much that a new order would pay.
  bool is_stale() const;
  // In nanoseconds on a typical core, since this was last called.
  double take_work();

  // Makes row and column j those of the identity, from what they are in `matrix`; and the reverse.
  void delete_row(int j, const SparseSymmetric& matrix);
  void add_row(int j, const SparseSymmetric& matrix);
  // Adds v v' / divisor on three vertices.
  void add_square(const std::array<int, 3>& vertices, const std::array<double, 3>& v,
                  double divisor);
  // Multiplies each row and column of K by its factor.
  void rescale(const Vector& factors);

  // Appends D^(-1/2) L^-1 e_a, by increasing position. The inner product of two such *halves* is an
  // entry of the inverse.
  void append_half(int a, std::vector<Entry>& out);
  // Chooses the vertices at which column_from() is wanted, until the next change.
  void aim_at(const Vertices& vertices);
  // Column a of the inverse from its half, at those vertices and some others.
  const std::vector<Entry>& column_from(const Entry* first, const Entry* last);

 private:
  static constexpr int kNone = -1;

  // Of L, below the diagonal. The last columns are full, and so need no rows to be looked up.
  struct Column {
    Vertices rows;
    Vector values;

    int count() const { return length(rows); }
    bool is_full() const { return count() > kVectorStep && rows.back() - rows[0] < count(); }
    double work() const;
    double dot(const Vector& x) const;
    // x += multiple times the column; and the other way round.
    void add_to(double multiple, Vector& x) const;
    void add(double multiple, const Vector& x);
  };

  SparseFactor() = default;
  int parent(int k) const { return columns_[k].rows.empty() ? kNone : columns_[k].rows[0]; }
  void make_room(int a, int b);
  double& entry(int row, int k);
  void add_path(int from, int end, Vertices& paths);
  void unmark(const Vertices& paths);
  void find_row(int j, const SparseSymmetric& matrix);
  double solve_row(int j, const SparseSymmetric& matrix, int end);
  void update_from(int k, double multiple);

  Vertices order_;
  Vertices positions_;
  // All the rest is by position.
  std::vector<Column> columns_;
  Vector pivots_;
  Vector scattered_;  // zero between calls
  std::vector<char> is_marked_;
  Vertices row_;    // the columns that may have an entry in one row, ancestors first
  Vertices aimed_;  // the paths from the vertices of aim_at(), likewise
  std::vector<Entry> column_;
  double entry_count_ = 0;
  double first_entry_count_ = 0;
  double work_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_SPARSE_FACTOR_H_
