// What unseen causes add to each row: normal *scores* times the *loadings* of some factors, and for
// shares a *level* with a flat prior, times a fixed direction.
//
// A factor's loadings are normal with the innovations' covariance matrix, times the square of its
// half-Cauchy *size*. So they count as one more row, a factor can shrink to nothing, and one that
// loads on few variables is far dearer than their edges. Those of a wide table are *free* instead:
// independent, and each in units of its variable's spread. docs/methods.md derives the steps.
#ifndef WISHGRAPH_ROWS_HIDDEN_FACTORS_H_
#define WISHGRAPH_ROWS_HIDDEN_FACTORS_H_

#include "numeric/sparse_symmetric.h"
#include "rows/row_means.h"

namespace wishgraph {

class HiddenFactors {
 public:
  // The table must outlive them.
  HiddenFactors(const Table& table, const Memory& memory);

  // What they add to each cell.
  const Matrix& effects() const { return effects_; }
  const double* levels() const { return scores_.column(count_); }
  // `deviations` are the cells less their `means`. `weights` multiply the rows' precisions.
  // `Precision` is a Matrix, or for a wide table a SparseSymmetric.
  template <typename Precision>
  void update(const Matrix& deviations, const Vector& weights, const Precision& precision,
              RowMeans& means, RandomStream& random);
  void shift_levels(const Vector& shifts) {
    add_scaled(1, shifts.data(), scores_.column(count_), scores_.rows());
  }
  // Must come before effects() is used, in a new object and after shift_levels().
  void find_effects() { effects_ = product(scores_, transposed(loadings_)); }

  // Unless they are free, each column counts as one more row in the scatter matrix.
  Matrix standard_loadings() const;
  // Under heavy tails, a row's weight is also the precision of its scores.
  int count() const { return count_; }
  double squared_scores(int row) const;
  // For when the weights grow by the square of a factor, and the covariance matrix with them.
  void follow_weights(double factor);
  void rescale(int j, double factor);

  // How many were strong enough to be told from noise, in the last update.
  int strong_count() const { return strong_count_; }
  // The covariances that they add, times the table's first loadings.
  Vector projected_covariances() const;
  void save(Memory& memory) const;

 private:
  int width() const { return scores_.columns(); }
  double free_variance(const Matrix& deviations, int j) const;
  Vector draw_sizes(const Matrix& strengths, const Vector& units, RandomStream& random);
  void draw_scores(const Matrix& pulls, Matrix strengths, const Vector& weights,
                   RandomStream& random);
  void stretch(const Matrix& pulls, const Matrix& strengths, const Vector& weights,
               const Vector& ridges, RandomStream& random);
  void draw_tied_loadings(const Matrix& squares, Matrix sums, const Matrix& precision,
                          RandomStream& random);
  void draw_free_loadings(Matrix squares, Matrix sums, const SparseSymmetric& precision,
                          const Vector& ridges, RandomStream& random);
  template <typename Precision>
  void draw_loadings(const Matrix& deviations, const Vector& weights, const Precision& precision,
                     const Vector& units, RandomStream& random);
  int count_strong(Matrix strengths) const;

  const Table& table_;
  int count_;
  // With one more column for any level.
  Matrix scores_;
  Matrix loadings_;
  Vector sizes_;
  Matrix effects_;
  int strong_count_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_HIDDEN_FACTORS_H_
