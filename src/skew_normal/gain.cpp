#include "skew_normal/gain.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

// The penalty is kPenaltyWeight log(1 + kPenaltyScale alpha^2).
constexpr double kPenaltyWeight = 0.875913;
constexpr double kPenaltyScale = 0.856250;

}  // namespace

SkewGain::SkewGain(const SkewDesign& design, double tau, bool penalised)
    : design_(design),
      tau_(tau),
      log_cdf_of_tau_(zeta(tau).log_cdf),
      penalty_weight_(penalised ? kPenaltyWeight / design.rows() : 0),
      bends_(padded(design.rows())) {}

SkewGain::ByK SkewGain::derivatives_by_k(double k, double squares, double intercept) const {
  const double root = std::sqrt(1 + k * k);
  const double m = tau_ * root - intercept * k;
  const double m_slope = tau_ * k / root - intercept;
  const double spread = k * (k * k + kPenaltyScale);
  const double pull = 2 * penalty_weight_ * kPenaltyScale / spread;
  return {1 / k - k * squares - m * m_slope + pull,
          -1 / (k * k) - squares - square(m_slope) - m * tau_ / (root * root * root) -
              pull * (3 * k * k + kPenaltyScale) / spread};
}

// Newton's method on the slope, within a bracket that is halved on the log scale whenever it fails.
double SkewGain::best_k(double squares, double intercept) const {
  double low = 1e-30;
  double high = 1e30;
  double k = 1 / std::sqrt(squares + square(intercept));
  for (int step = 0; step < 200; ++step) {
    const ByK at = derivatives_by_k(k, squares, intercept);
    (at.slope > 0 ? low : high) = k;
    const double next = k - at.slope / at.bend;
    if (at.bend < 0 && std::abs(next - k) < 1e-9 * k) return next;
    k = at.bend < 0 && next > low && next < high ? next : std::sqrt(low * high);
  }
  return k;
}

GainPoint SkewGain::evaluate(Vector theta) {
  const int n = design_.rows();
  const int size = design_.size();
  design_.project(theta, kInfinity, slopes_);
  GainPoint point;
  point.least_argument = kernels().least(slopes_.data(), length(slopes_));
  point.gain = kernels().sum_log_cdf(slopes_.data(), bends_.data(), length(slopes_));
  const double eta_squared = dot(theta.data(), theta.data(), size);
  const double* gamma = theta.data() + size + 1;
  const double squares = eta_squared + dot(gamma, gamma, length(theta) - size - 1);
  const double k = point.k = best_k(squares, theta[size]);
  const double m = tau_ * std::sqrt(1 + k * k) - theta[size] * k;
  point.gain +=
      n * ((std::log(k * k * eta_squared) + 1 - k * k * squares - m * m) / 2 - log_cdf_of_tau_);
  point.objective = point.gain;
  if (penalty_weight_ > 0)
    point.objective -= n * penalty_weight_ * std::log1p(kPenaltyScale / (k * k));
  if (!std::isfinite(point.objective)) point.objective = -kInfinity;
  point.tau = tau_;
  point.theta = std::move(theta);
  return point;
}

void SkewGain::differentiate(const GainPoint& point, Vector& gradient, Matrix& curvature) {
  const int n = design_.rows();
  const int count = design_.columns();
  const int size = design_.size();
  design_.inner_products(slopes_, count, gradient);
  design_.weighted_square(bends_, curvature);

  const Vector& theta = point.theta;
  const double k = point.k;
  const double eta_squared = dot(theta.data(), theta.data(), size);
  const double squares = dot(theta.data(), theta.data(), count) - square(theta[size]);
  const double root = std::sqrt(1 + k * k);
  const double m = tau_ * root - theta[size] * k;
  const double bend = derivatives_by_k(k, squares, theta[size]).bend;
  // The derivative of each slope by k, through which the best k follows theta.
  const auto with_k = [&](int j) {
    return j == size ? m + k * (tau_ * k / root - theta[size]) : -2 * k * theta[j];
  };
  for (int j = 0; j < count; ++j) {
    gradient[j] += n * (j == size ? m * k : -k * k * theta[j]);
    curvature(j, j) += n * k * k;
    if (j < size) {
      gradient[j] += n * theta[j] / eta_squared;
      curvature(j, j) -= n / eta_squared;
    }
    for (int a = j; a < count; ++a) {
      if (a < size) curvature(a, j) += 2 * n * theta[a] * theta[j] / square(eta_squared);
      curvature(j, a) = curvature(a, j) += n * with_k(a) * with_k(j) / bend;
    }
  }
}

}  // namespace wishgraph
