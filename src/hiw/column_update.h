// The Gibbs step that redraws one column of a G-Wishart matrix K given the others, with the means
// to change that column's neighbours first. docs/methods.md derives it.
//
// With M the inverse of K without row and column j, and N the neighbours of j, the class keeps the
// rows of Z = L^-1 M[N, ], where L L' = M[N, N]. Adding a neighbour appends a row, and removing one
// rotates it out.
#ifndef WISHGRAPH_HIW_COLUMN_UPDATE_H_
#define WISHGRAPH_HIW_COLUMN_UPDATE_H_

#include <vector>

#include "graph/graph.h"
#include "numeric/kernels.h"
#include "numeric/matrix.h"
#include "numeric/random.h"

namespace wishgraph {

class ColumnUpdate {
 public:
  // `scale` is D, and must outlive the object. Only its entries on edges ever matter.
  ColumnUpdate(double delta, const Matrix& scale, Matrix concentration);
  ColumnUpdate(const ColumnUpdate&) = delete;
  ColumnUpdate& operator=(const ColumnUpdate&) = delete;

  const Matrix& concentration() const { return concentration_; }
  // A block of Sigma, between steps.
  Matrix covariance(const Vertices& vertices) const;
  double log_determinant() const { return log_determinant_; }

  // A step is begin(), any number of add() and remove(), and finish(). It begins with no
  // neighbours.
  void begin(int j);
  void add(int k);
  void remove(int k);
  void finish(RandomStream& random);

  // With column j integrated out, adding k multiplies the density by ratio_unit() times
  // exp(exponent) / sqrt(variance). These give that last quotient.
  double ratio_unit() const;
  // For a current neighbour, as if it were not one.
  double neighbour_ratio(int k);
  // For all other vertices from `first` on, each divided by exp(offset). Indexed by vertex.
  const double* candidate_ratios(int first, double offset = 0);
  double candidate_exponent(int k) const;

 private:
  enum Array {
    kVariances,
    kResiduals,
    kDiagonal,
    kRatios,
    kPending,
    kRows = kPending + kMaxUpdateRank
  };

  double* row(int position) const { return arrays_[kRows + position]; }
  int position_of(int k) const;
  void load_column(int k, int array);
  void push_update(double coefficient);
  void apply_updates();
  void account_for_row(int position, double sign);

  double delta_;
  const Matrix& scale_;
  Matrix concentration_;
  double log_determinant_ = 0;
  int size_;
  int padded_size_;
  int block_rank_;
  const Kernels& kernel_;

  // Sigma is the lower triangle of `covariance_` plus the pending rank-one updates, which are
  // applied in blocks so that the matrix passes through the cache less often.
  Vector covariance_memory_;
  Arrays covariance_{};
  std::vector<Term> pending_;

  Vector array_memory_;
  Arrays arrays_{};
  std::vector<Term> terms_;
  int column_ = 0;
  double old_variance_ = 1;
  Vertices neighbours_;
  Vector whitened_;  // L^-1 D[N, j]
  Vector solution_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_COLUMN_UPDATE_H_
