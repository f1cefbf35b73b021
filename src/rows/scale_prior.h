// What the priors say of a factor for a scale that the likelihood leaves open.
#ifndef WISHGRAPH_ROWS_SCALE_PRIOR_H_
#define WISHGRAPH_ROWS_SCALE_PRIOR_H_

#include <cmath>

#include "kernels/random.h"

namespace wishgraph {

// Each part of a prior makes some sum of squares chi-squared. The square of the factor multiplies
// that sum (add_growing) or divides it (add_shrinking), and so has a generalised inverse Gaussian
// distribution.
class ScalePrior {
 public:
  void add_growing(double degrees_of_freedom, double squares) {
    power_ += degrees_of_freedom / 2;
    growing_ += squares;
  }
  // With no degrees of freedom the prior is flat in the log.
  void add_shrinking(double degrees_of_freedom, double squares) {
    power_ -= degrees_of_freedom / 2;
    if (degrees_of_freedom > 0) shrinking_ += squares;
  }

  bool is_flat() const { return growing_ == 0 && shrinking_ == 0; }
  double draw_factor(RandomStream& random) const {
    return std::sqrt(random.generalised_inverse_gaussian(power_, growing_, shrinking_));
  }

 private:
  double power_ = 0;
  double growing_ = 0;
  double shrinking_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SCALE_PRIOR_H_
