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
  // A *side* is 0 or 1, for the first or second of the pair. A `cut` is the side that has no edge
  // to the regressed variable, or kNeither.
  static constexpr int kNeither = 2;

  // `delta` and `scale` are the distribution's. Only accept() may change the state meanwhile.
  PairRegression(ColumnUpdate& state, double delta, const Matrix& scale, int first, int second);

  // Turns to the variable j. False where the three are so nearly collinear that rounding would
  // spoil the step.
  bool regress(int j);
  // A Metropolis step for the residual precision, with the coefficients integrated out.
  void move_precision(int cut, RandomStream& random);
  // For each side, the density with it cut over that with neither, at the present precision.
  std::array<double, 2> ratios_without() const;
  // Draws the coefficients. Returns what K would then hold between j and each side, and between
  // the two sides.
  std::array<double, 3> propose(int cut, RandomStream& random);
  // Puts those coefficients and the residual precision into K.
  void accept(int cut);

 private:
  struct Fit {
    std::array<double, 2> slopes;
    double residual;
  };
  // The block of a matrix on the pair, factored for regressions.
  struct Block {
    Block(double first_square, double product, double second_square);
    Fit fit(double first, double second, double total) const;

    double first_unit;   // 1 / the first's square
    double shared;       // the slope of the second on the first
    double second_unit;  // 1 / what that leaves of the second's square
  };

  Block present_covariance() const;

  ColumnUpdate& state_;
  double delta_;
  const Matrix& scale_;
  std::array<int, 3> vertices_;
  Block covariance_;
  Block scatter_;
  bool is_usable_;
  // The residual variance over the posterior variance of each side's coefficient, and its root.
  std::array<double, 2> information_{};
  std::array<double, 2> root_information_{};

  // The variable's column in the inverse of the block of Sigma: as it was, and where K is zero.
  std::array<double, 3> old_column_{};
  std::array<double, 2> cut_values_{};
  std::array<double, 3> new_column_{};
  double precision_ = 1;
  double residual_ = 1;
  Fit least_squares_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PAIR_REGRESSION_H_
