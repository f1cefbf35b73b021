// The Gibbs step that redraws one column of a sparse covariance matrix given the others, and what
// each neighbour contributes once that column is integrated out. Under the prior, Sigma is
// G-Wishart with a diagonal scale d, and each log d[j] is flat. docs/methods.md derives the step.
//
// With O the inverse of Sigma without j, and g the residual variance of j, the M of its
// NeighbourFactor is O W O / g + d[j] O.
#ifndef WISHGRAPH_COVARIANCE_COVARIANCE_COLUMN_H_
#define WISHGRAPH_COVARIANCE_COVARIANCE_COLUMN_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/random.h"
#include "kernels/special.h"
#include "numeric/memory.h"
#include "numeric/neighbour_factor.h"
#include "numeric/updated_matrix.h"

namespace wishgraph {

class CovarianceColumn : public NeighbourFactor {
 public:
  // The scatter matrix W is `scale` less the identity, on `degrees` degrees of freedom. `scale`
  // must outlive the object.
  CovarianceColumn(double delta, double degrees, const Matrix& scale, Matrix covariance,
                   const Memory& memory);

  const Matrix& matrix() const { return matrix_; }
  double log_determinant() const { return log_determinant_; }
  // The inverse, and the inverse times W times the inverse.
  const UpdatedMatrix& inverse_matrix() const { return inverse_; }
  const UpdatedMatrix& weighted_matrix() const { return weighted_; }
  double delta() const { return delta_; }
  double data_degrees() const { return degrees_; }
  double sample_variance(int v) const { return (scale_(v, v) - 1) / degrees_; }
  void save(Memory& memory) const;

  // Multiplies each row and column of Sigma by its factor.
  void rescale(const Vector& factors);
  // Between sweeps. Sigma must stay positive definite.
  void set_block(const Vertices& vertices, const Matrix& block) {
    matrix_.set_block(vertices, block);
    refresh();
  }
  // For when `scale` has changed.
  void forget_scatter() { age_ = kMaxAge; }

  // A sweep is prepare(), a step for each column, and apply_updates(). It needs each degree.
  void prepare(const Vertices& degrees, RandomStream& random);
  void apply_updates();

  // A step is start(), any number of add() and remove(), and draw() or abandon(). Every vertex at
  // which the column is not zero must be added.
  void start(int j);
  void add(int k);
  void remove(int k) { rotate_out(k); }
  void draw(RandomStream& random);
  void abandon();

  // These are as in ColumnGibbs.
  static constexpr int kRatiosAhead = 2 * kVectorStep;
  double ratio_unit() const { return std::sqrt(2 * kPi) * root_scales_[column()]; }
  static double exponent(int /*k*/, Unexplained part) {
    return square(part.residual) / (2 * part.variance);
  }
  double ratio(int k, Unexplained part) const {
    return std::exp(std::min(exponent(k, part), kMaxExponent)) / std::sqrt(part.variance) *
           root_scales_[k];
  }
  void ratios(const double* variances, const double* residuals, double offset, int first, int count,
              double* out) const;

 private:
  // The sweeps after which both matrices are formed afresh, since their rounding errors add up.
  static constexpr int kMaxAge = 16;
  // After the arrays of both matrices come O W e, for the residual e of column j, and then a column
  // of O and one of O W O for each vertex.
  enum OwnArray {
    kInverse = kOwn,
    kWeighted = kInverse + UpdatedMatrix::kArrays,
    kProducts = kWeighted + UpdatedMatrix::kArrays,
    kColumns
  };
  static int inverse_column(int k) { return kColumns + 2 * k; }
  static int weighted_column(int k) { return kColumns + 2 * k + 1; }

  void refresh();
  void load(int k);
  void exchange_residual(const double* direction, double squares, double sign);

  double delta_;
  double degrees_;
  const Matrix& scale_;
  Matrix matrix_;
  double log_determinant_ = 0;
  UpdatedMatrix inverse_;
  UpdatedMatrix weighted_;
  int age_;
  Vector root_scales_;  // of d

  // For the present step: g, e'W e, and the vertices whose columns have been loaded.
  double residual_variance_ = 1;
  double squares_ = 0;
  Vertices loaded_;
  std::vector<bool> is_loaded_;
  Vector whitened_column_;
  Vector new_column_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_COVARIANCE_COLUMN_H_
