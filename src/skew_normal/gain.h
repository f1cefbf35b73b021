// The log-likelihood that an extended skew-normal model gains over the Gaussian one on a complete
// set of variables, with all that has a closed form maximised out. docs/methods.md derives it.
//
// Each row a of the design holds the whitened least-squares residuals z, then 1, then the other
// covariates, made orthonormal. With theta = (eta, gamma_0, gamma) and k = 1 / |alpha|, the gain is
//
//   sum of log Phi(theta' a) + n {log(k |eta|) + (1 - k^2 (|eta|^2 + |gamma|^2) - m^2) / 2
//                                 - log Phi(tau)},       where m = tau sqrt(1 + k^2) - gamma_0 k.
#ifndef WISHGRAPH_SKEW_NORMAL_GAIN_H_
#define WISHGRAPH_SKEW_NORMAL_GAIN_H_

#include "numeric/matrix.h"

namespace wishgraph {

struct SkewDesign {
  Matrix rows;
  int size = 0;  // the number of variables, and so the column of the ones
};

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
  // The part of the objective that needs no data, over n, with its first two derivatives by k.
  struct Smooth {
    double value;
    double penalty;
    double slope;
    double bend;
  };
  Smooth smooth_part(double k, double squares, double intercept) const;
  double best_k(double squares, double intercept) const;

  const SkewDesign& design_;
  double tau_;
  double penalty_weight_;
  Vector slopes_;
  Vector bends_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_GAIN_H_
