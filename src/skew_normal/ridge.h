// Where the skewness is mild, the gain is high only along a narrow, curved ridge: that on which the
// model has the mean and the variance of the data. This gives gamma_0 and |eta| along it.
#ifndef WISHGRAPH_SKEW_NORMAL_RIDGE_H_
#define WISHGRAPH_SKEW_NORMAL_RIDGE_H_

#include <cmath>

#include "kernels/special.h"
#include "skew_normal/zeta.h"

namespace wishgraph {

class Ridge {
 public:
  explicit Ridge(double tau) : tau_(tau), latent_(truncated_cumulants(tau)) {}

  // The |alpha| about which the distribution takes the shape of its limit.
  double reach() const { return 1 / std::sqrt(latent_.variance); }
  double eta_norm(double alpha) const { return alpha * std::sqrt(variance(alpha)); }
  double skewness(double alpha) const {
    return latent_.third * std::pow(square(alpha) / (1 + square(alpha)) / variance(alpha), 1.5);
  }

  // gamma_0 as a function of |eta|^2, with its first two derivatives.
  struct Intercept {
    double value;
    double slope;
    double bend;
  };
  Intercept intercept(double squares) const {
    // a = |alpha|^2 solves v a^2 + (1 - squares) a = squares.
    const double v = latent_.variance;
    const double gap = 1 - squares;
    const double radical = std::sqrt(square(gap) + 4 * v * squares);
    const double a = gap > 0 ? 2 * squares / (radical + gap) : (radical - gap) / (2 * v);
    const double a_slope = (1 + a) / radical;
    const double a_bend = 2 * a_slope * (1 - v * a_slope) / radical;
    // gamma_0 is (tau + mean) root - mean / root.
    const double root = std::sqrt(1 + a);
    const double rising = (tau_ + latent_.mean) * root;
    const double falling = latent_.mean / root;
    const double by_a = (rising + falling) / (2 * (1 + a));
    const double by_a_twice = -(rising + 3 * falling) / (4 * square(1 + a));
    return {rising - falling, by_a * a_slope, by_a * a_bend + by_a_twice * square(a_slope)};
  }

 private:
  // Along the direction of skewness, at a scale of 1.
  double variance(double alpha) const {
    return (1 + square(alpha) * latent_.variance) / (1 + square(alpha));
  }

  double tau_;
  TruncatedCumulants latent_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_RIDGE_H_
