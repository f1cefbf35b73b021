// The regression of every vertex on a set N of neighbours that changes one at a time, under a
// positive definite matrix M that a derived class supplies row by row.
//
// It keeps the rows of Z = L^-1 M[N, ], where L L' = M[N, N], and L^-1 b[N] for one vector b.
// Adding a neighbour appends a row, and removing one rotates it out. See docs/methods.md.
#ifndef WISHGRAPH_NUMERIC_NEIGHBOUR_FACTOR_H_
#define WISHGRAPH_NUMERIC_NEIGHBOUR_FACTOR_H_

#include <array>
#include <vector>

#include "graph/graph.h"
#include "kernels/kernels.h"
#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Asking for an interrupt costs about as much as one small column.
constexpr int kColumnsPerPoll = 32;
// With a delta below 1, a Schur complement is now and then lost in the rounding of the diagonal.
// This floor keeps the matrix invertible, and moves it by no more than that share of the entry.
constexpr double kLeastSchurShare = 1e-11;

class NeighbourFactor {
 public:
  NeighbourFactor(const NeighbourFactor&) = delete;
  NeighbourFactor& operator=(const NeighbourFactor&) = delete;

  // Row `position` of Z, and L^-1 b[N].
  const double* whitened_row(int position) const { return row(position); }
  const double* whitened_linear() const { return whitened_.data(); }
  int neighbour_count() const { return count_; }
  int neighbour(int position) const { return neighbours_[position]; }
  // For each vertex k outside N: M[k, k] and b[k], less what N explains of them under M.
  const double* variances() const { return arrays_[kVariances]; }
  const double* residuals() const { return arrays_[kResiduals]; }
  // The same two numbers for a neighbour, given the other neighbours and without its own ridge.
  struct Unexplained {
    double variance;
    double residual;
  };
  Unexplained without(int k);
  // The same for two vertices, given the neighbours other than those.
  struct UnexplainedPair {
    std::array<Unexplained, 2> parts;
    double covariance;
  };
  UnexplainedPair without(int a, int b);
  // For two that are no neighbours, and have this entry of M.
  UnexplainedPair outside(int a, int b, double entry) const;
  // For a vertex that is no neighbour, given the neighbours other than k.
  Unexplained in_place_of(int k, int outsider);
  // Fills variances() and residuals() as they would be after remove(k), but into other arrays.
  void preview_removal(int k, double* variances, double* residuals);

 protected:
  // The derived class has `own_arrays` arrays, numbered from kOwn. N holds at most `most` vertices.
  enum Array { kVariances, kResiduals, kOwn };
  NeighbourFactor(int size, int own_arrays) : NeighbourFactor(size, own_arrays, size) {}
  NeighbourFactor(int size, int own_arrays, int most);
  ~NeighbourFactor() = default;

  const Kernels& kernel() const { return kernel_; }
  int size() const { return size_; }
  // Between steps, and up to the first size.
  void resize(int size) { size_ = size; }
  int column() const { return column_; }
  Arrays arrays() const { return arrays_; }
  Term* terms() { return terms_.data(); }
  // The array of row `position` of Z. Three more than there can be neighbours are free for work.
  int row_array(int position) const { return first_row_ + position; }
  double* row(int position) const { return arrays_[row_array(position)]; }
  // The linear combination of the first `count` of terms().
  void combine(int count, double* out) {
    kernel_.combine(arrays_, terms_.data(), count, out, padded(size_));
  }

  // Empties N, for column j. The caller then puts M's diagonal and b in the first two arrays.
  void restart(int j) {
    column_ = j;
    count_ = inverted_ = 0;
  }
  // Just before append(k): adds to M[k, k] and to b[k], for as long as k stays in N. It must come
  // before every append() or none.
  void set_ridge(int k, double ridge, double shift);
  // By vertex; null if there are none.
  const double* ridges() const { return ridges_.empty() ? nullptr : ridges_.data(); }
  // Adds the neighbour k, whose row of M is the combination of the first `count` of terms().
  void append(int k, int count);
  void rotate_out(int k);
  // L'^-1 times `whitened`, in the order of the neighbours.
  const double* unwhiten(const double* whitened);
  // The Gibbs step for a column of a Wishart matrix K, with `variance` = 1 / b[j]. L' K[N, j] is a
  // vector of independent normals, and the Schur complement, which is returned, is gamma.
  double draw_whitened(double delta, double variance, RandomStream& random, double* whitened) const;

 private:
  void extend_inverse();
  Unexplained with_own_ridge(int k);
  Unexplained less_ridge(int k, Unexplained part) const;
  void take_ridge(int k, double* variances, double* residuals) const;

  int size_;
  int first_row_;
  const Kernels& kernel_ = kernels();
  Vector memory_;
  Arrays arrays_;
  std::vector<Term> terms_;
  int column_ = 0;
  int count_ = 0;
  Vertices neighbours_;
  Vertices positions_;  // of each neighbour
  Vector units_;        // the reciprocals of L's diagonal
  Vector whitened_;
  Vector solution_;
  Vector ridges_;
  Vector shifts_;

  // The first rows of L^-1, which are found only once they are needed. Each neighbour has a slot in
  // them, which is not used again when it leaves.
  int inverted_ = 0;
  int used_slots_ = 0;
  int slot_count_ = 0;
  Vertices slots_;
  Vector inverse_memory_;
  Arrays inverse_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_NEIGHBOUR_FACTOR_H_
