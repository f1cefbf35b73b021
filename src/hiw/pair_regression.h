// The regression of one variable on two that are joined by an edge, in a G-Wishart matrix K.
//
// Redrawing it changes the whole block of K on the three variables, but not the covariance of the
// pair, nor the regression of the other variables on all three. Where they are nearly collinear,
// this moves as far as hundreds of column updates would. docs/methods.md derives the step.
#ifndef WISHGRAPH_HIW_PAIR_REGRESSION_H_
#define WISHGRAPH_HIW_PAIR_REGRESSION_H_

#include <array>

#include "kernels/random.h"

namespace wishgraph {

class PairRegression {
 public:
  // A *side* is 0 or 1, for the first or second of the pair. A `cut` is the side that has no edge
  // to the regressed variable, or kNeither.
  static constexpr int kNeither = 2;

  // Entries of a symmetric matrix. On the pair, they are the first's square, their product and the
  // second's square. Of the third variable, they are its product with each side and its square.
  using Entries = std::array<double, 3>;

  // `delta` and `scale` are the distribution's, and `covariance` is from the inverse of K.
  PairRegression(double delta, const Entries& scale, const Entries& covariance);

  // Turns to a third variable, whose entries of K with the sides are `joins`. False where the three
  // are so nearly collinear that rounding would spoil the step.
  bool regress(const Entries& scale, const Entries& covariance, const std::array<double, 2>& joins);
  // A Metropolis step for the residual precision, with the coefficients integrated out.
  void move_precision(int cut, RandomStream& random);
  // For each side, the density with it cut over that with neither, at the present precision.
  std::array<double, 2> ratios_without() const;
  // Draws the coefficients. Returns what K would then hold between the third variable and each
  // side, and what it would gain between the two sides.
  Entries propose(int cut, RandomStream& random);
  // The arguments of ColumnUpdate::exchange_regression() that put the proposal into K.
  const Entries& old_column() const { return old_column_; }
  const Entries& new_column() const { return new_column_; }
  // That changes the pair's covariance only by rounding. It must be read again all the same, or
  // each later draw would multiply that error.
  void set_covariance(const Entries& covariance) { covariance_ = Block(covariance); }

 private:
  struct Fit {
    std::array<double, 2> slopes;
    double residual;
  };
  // The block of a matrix on the pair, factored for regressions.
  struct Block {
    explicit Block(const Entries& pair);
    Fit fit(const Entries& third) const;

    double first_unit;   // 1 / the first's square
    double shared;       // the slope of the second on the first
    double second_unit;  // 1 / what that leaves of the second's square
  };

  double delta_;
  Entries scale_;
  Block covariance_;
  Block scatter_;
  bool is_usable_;
  // The residual variance over the posterior variance of each side's coefficient, and its root.
  std::array<double, 2> information_{};
  std::array<double, 2> root_information_{};

  // The variable's column in the inverse of the block of Sigma: as it was, and where K is zero.
  Entries old_column_{};
  std::array<double, 2> cut_values_{};
  Entries new_column_{};
  double precision_ = 1;
  double residual_ = 1;
  Fit least_squares_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PAIR_REGRESSION_H_
