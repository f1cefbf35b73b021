// With its hidden variable integrated out, the skew-normal posterior is that of a Gaussian
// *stand-in* times a factor. The stand-in has a hidden Gaussian variable with K[z, z] = 1, the same
// K on the other variables, and the *loadings* -K[j, z] that give them the same covariance matrix.
// docs/methods.md derives the factor.
#ifndef WISHGRAPH_SKEW_CHAIN_STAND_IN_H_
#define WISHGRAPH_SKEW_CHAIN_STAND_IN_H_

#include <vector>

#include "kernels/special.h"
#include "model/graph_model.h"
#include "rows/hidden_column.h"

namespace wishgraph {

// The variance of the absolute value of a standard normal variable.
constexpr double kHalfNormalVariance = 1 - 2 / kPi;

struct Skewness {
  std::vector<Term> loadings;
  // The square of the shape alpha* of the most skewed linear combination.
  double squared_shape;
  // How far that combination's sample mean lies from its mean, in standard errors. It is the one
  // part of the location that the factor depends on.
  double error;
};

// The log of the factor, up to a constant, in two parts. The `fit` is how much better the rows fit
// the skew-normal distribution than the stand-in. Replicas temper that part, and not the `rest`.
struct LogGain {
  double rest;
  double fit;
};

class StandInGain {
 public:
  // Both must outlive the object. `hidden` is null for the prior alone.
  StandInGain(const GraphModel& model, HiddenColumn* hidden) : model_(model), hidden_(hidden) {}

  // Draws Skewness::error given the hidden variable's mean, in units of its conditional standard
  // deviation.
  double draw_error(double squared_shape, double hidden_mean, RandomStream& random) const;
  LogGain operator()(const Skewness& skewness);
  // A rough log Bayes factor for this way of being skewed, against none.
  double merit(const Skewness& skewness, const LogGain& gain) const;
  const Selection& selection(const Skewness& skewness);

 private:
  double scatter_along(const Skewness& skewness) const;
  double offset(const Skewness& skewness) const;

  const GraphModel& model_;
  HiddenColumn* hidden_;
  Selection selection_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_CHAIN_STAND_IN_H_
