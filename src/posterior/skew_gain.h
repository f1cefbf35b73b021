// With its hidden variable integrated out, the skew-normal posterior is that of a Gaussian
// *stand-in* times a factor. The stand-in has a hidden Gaussian variable with K[z, z] = 1, the same
// K on the other variables, and the *loadings* -K[j, z] that give them the same covariance matrix.
// docs/methods.md derives the factor.
#ifndef WISHGRAPH_POSTERIOR_SKEW_GAIN_H_
#define WISHGRAPH_POSTERIOR_SKEW_GAIN_H_

#include <vector>

#include "kernels/special.h"
#include "posterior/graph_model.h"
#include "rows/hidden_column.h"

namespace wishgraph {

// The variance of the absolute value of a standard normal variable.
constexpr double kHalfNormalVariance = 1 - 2 / kPi;

struct Skewness {
  std::vector<Term> loadings;
  // The square of the shape alpha* of the most skewed linear combination.
  double squared_shape;
};

class SkewGain {
 public:
  // Both must outlive the object. `hidden` is null for the prior alone.
  SkewGain(const GraphModel& model, HiddenColumn* hidden) : model_(model), hidden_(hidden) {}

  // Draws the one part of the location that the factor depends on, given the hidden variable in
  // units of its conditional standard deviation.
  void draw_location(double squared_shape, double hidden_mean, RandomStream& random);
  // The log of the factor, up to a constant.
  double operator()(const Skewness& skewness);
  const Selection& selection(const Skewness& skewness);

 private:
  double offset(double squared_shape) const;

  const GraphModel& model_;
  HiddenColumn* hidden_;
  double error_ = 0;  // of the sample mean along the loadings, in standard errors
  Selection selection_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_SKEW_GAIN_H_
