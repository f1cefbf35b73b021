// The log-likelihood that an extended skew-normal model gains over the Gaussian one on a complete
// set of variables, with all that has a closed form maximised out. docs/methods.md derives it.
//
// With a for a row of the design, theta = (eta, gamma_0, gamma) and k = 1 / |alpha|, the gain is
//
//   sum of log Phi(theta' a) + n {log(k |eta|) + (1 - k^2 (|eta|^2 + |gamma|^2) - m^2) / 2
//                                 - log Phi(tau)},       where m = tau sqrt(1 + k^2) - gamma_0 k.
#ifndef WISHGRAPH_SKEW_NORMAL_GAIN_H_
#define WISHGRAPH_SKEW_NORMAL_GAIN_H_

#include "skew_normal/design.h"

namespace wishgraph {

struct GainPoint {
  Vector theta;
  double tau = 0;
  double k = 0;  // at its best for theta and tau
  double gain = 0;
  double objective = 0;       // the gain less any penalty
  double least_argument = 0;  // of Phi
};

class SkewGain {
 public:
  // The penalty on |alpha| is that of Azzalini and Arellano-Valle (2013).
  SkewGain(const SkewDesign& design, double tau, bool penalised);

  GainPoint evaluate(Vector theta);
  // The gradient of the objective and minus its Hessian, at the point that was evaluated last.
  void differentiate(const GainPoint& point, Vector& gradient, Matrix& curvature);

 private:
  // The first two derivatives by k of the objective over n.
  struct ByK {
    double slope;
    double bend;
  };
  ByK derivatives_by_k(double k, double squares, double intercept) const;
  double best_k(double squares, double intercept) const;

  const SkewDesign& design_;
  double tau_;
  double log_cdf_of_tau_;
  double penalty_weight_;
  Vector slopes_;
  Vector bends_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_GAIN_H_
