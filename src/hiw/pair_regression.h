// The regression of one variable on two that are joined by an edge, in a G-Wishart matrix K.
//
// Redrawing it changes the whole block of K on the three variables, but not the covariance of the
// pair, nor the regression of the other variables on all three. Where they are nearly collinear,
// this moves as far as hundreds of column updates would. docs/methods.md derives the step.
#ifndef WISHGRAPH_HIW_PAIR_REGRESSION_H_
#define WISHGRAPH_HIW_PAIR_REGRESSION_H_

#include <array>

#include "kernels/random.h"
#include "numeric/column_update.h"

namespace wishgraph {

class PairRegression {
 public:
  // For either side of the pair, 0 or 1; in place of a side, kNeither.
  static constexpr int kNeither = 2;

  // The variable is the last of `vertices`. `delta` and `scale` are the distribution's.
  PairRegression(const ColumnUpdate& state, double delta, const Matrix& scale,
                 const std::array<int, 3>& vertices);

  // False where the three are so nearly collinear that rounding would spoil the step.
  bool is_usable() const { return is_usable_; }
  // A Metropolis step for the residual precision, with the coefficients integrated out. `cut` is
  // the side that has no edge to the variable.
  void move_precision(int cut, RandomStream& random);
  // The density with one side cut over that with neither, at this residual precision.
  double ratio_without(int side) const;
  // Draws the coefficients, and puts them and the residual precision into K.
  void draw(int cut, ColumnUpdate& state, RandomStream& random) const;

 private:
  // The posterior variance of a side's coefficient, over the residual variance.
  double spread(int side) const { return squares_[1 - side] / determinant_; }

  double delta_;
  std::array<int, 3> vertices_;
  // The variable's column in the inverse of the block of Sigma: as it was, and where K is zero.
  std::array<double, 3> old_column_{};
  std::array<double, 2> cut_values_{};
  double precision_;
  // From the scale: the pair's block, and the least-squares regression on it.
  std::array<double, 2> squares_;
  double product_;
  double determinant_;
  std::array<double, 2> slopes_{};
  double residual_square_;
  bool is_usable_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PAIR_REGRESSION_H_
