#include "skew_normal/gain.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/special.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

// The penalty is kPenaltyWeight log(1 + kPenaltyScale alpha^2).
constexpr double kPenaltyWeight = 0.875913;
constexpr double kPenaltyScale = 0.856250;
// Above this, Phi is 1 to rounding error.
constexpr double kFlat = 8.3;
constexpr int kRowBlock = 512;

}  // namespace

SkewGain::SkewGain(const SkewDesign& design, double tau, bool penalised)
    : design_(design),
      tau_(tau),
      penalty_weight_(penalised ? kPenaltyWeight / design.rows.rows() : 0),
      slopes_(design.rows.rows()),
      bends_(design.rows.rows()) {}

SkewGain::Smooth SkewGain::smooth_part(double k, double squares, double intercept) const {
  const double root = std::sqrt(1 + k * k);
  const double m = tau_ * root - intercept * k;
  const double m_slope = tau_ * k / root - intercept;
  const double spread = k * (k * k + kPenaltyScale);
  const double pull = 2 * penalty_weight_ * kPenaltyScale / spread;
  return {std::log(k) - (k * k * squares + m * m) / 2,
          penalty_weight_ * std::log1p(kPenaltyScale / (k * k)),
          1 / k - k * squares - m * m_slope + pull,
          -1 / (k * k) - squares - square(m_slope) - m * tau_ / (root * root * root) -
              pull * (3 * k * k + kPenaltyScale) / spread};
}

// Newton's method on the slope, within a bracket that is halved on the log scale whenever it fails.
double SkewGain::best_k(double squares, double intercept) const {
  double low = 1e-30;
  double high = 1e30;
  double k = 1 / std::sqrt(squares + square(intercept));
  for (int step = 0; step < 200; ++step) {
    const Smooth at = smooth_part(k, squares, intercept);
    (at.slope > 0 ? low : high) = k;
    const double next = k - at.slope / at.bend;
    if (at.bend < 0 && std::abs(next - k) < 1e-9 * k) return next;
    k = at.bend < 0 && next > low && next < high ? next : std::sqrt(low * high);
  }
  return k;
}

GainPoint SkewGain::evaluate(Vector theta) {
  const Matrix& rows = design_.rows;
  const int n = rows.rows();
  const int size = design_.size;
  std::fill(slopes_.begin(), slopes_.end(), 0.0);
  for (int j = 0; j < rows.columns(); ++j) add_scaled(theta[j], rows.column(j), slopes_.data(), n);
  GainPoint point;
  point.least_argument = kInfinity;
  for (int i = 0; i < n; ++i) {
    const double argument = slopes_[i];
    point.least_argument = std::min(point.least_argument, argument);
    const Zeta z = argument > kFlat ? Zeta{0, 0, 0} : zeta(argument);
    point.gain += z.log_cdf;
    slopes_[i] = z.first;
    bends_[i] = -z.second;
  }
  const double eta_squared = dot(theta.data(), theta.data(), size);
  const double* gamma = theta.data() + size + 1;
  const double squares = eta_squared + dot(gamma, gamma, length(theta) - size - 1);
  point.k = best_k(squares, theta[size]);
  const Smooth smooth = smooth_part(point.k, squares, theta[size]);
  point.gain += n * (smooth.value + (std::log(eta_squared) + 1) / 2 - zeta(tau_).log_cdf);
  point.objective = point.gain - n * smooth.penalty;
  if (!std::isfinite(point.objective)) point.objective = -kInfinity;
  point.tau = tau_;
  point.theta = std::move(theta);
  return point;
}

void SkewGain::differentiate(const GainPoint& point, Vector& gradient, Matrix& curvature) {
  const Matrix& rows = design_.rows;
  const int n = rows.rows();
  const int count = rows.columns();
  const int size = design_.size;
  gradient.resize(count);
  for (int j = 0; j < count; ++j) gradient[j] = dot(rows.column(j), slopes_.data(), n);
  curvature.reset(count, count);
  Vector weighted(kRowBlock);
  for (int first = 0; first < n; first += kRowBlock) {
    const int block = std::min(kRowBlock, n - first);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < block; ++i) weighted[i] = bends_[first + i] * rows(first + i, j);
      for (int a = j; a < count; ++a)
        curvature(a, j) += dot(weighted.data(), rows.column(a) + first, block);
    }
  }

  const Vector& theta = point.theta;
  const double k = point.k;
  const double eta_squared = dot(theta.data(), theta.data(), size);
  const double squares = dot(theta.data(), theta.data(), count) - square(theta[size]);
  const double root = std::sqrt(1 + k * k);
  const double m = tau_ * root - theta[size] * k;
  const double bend = smooth_part(k, squares, theta[size]).bend;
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
