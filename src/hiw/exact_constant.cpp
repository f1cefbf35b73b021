#include "hiw/exact_constant.h"

#include <algorithm>
#include <cmath>

#include "graph/prime_components.h"
#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// The function of z that is the product of (1 + z slope)^-power over some factors. It is
// I_G*(delta, D + zE) / I_G*(delta, D), since adding zE multiplies the determinant of a block by
// one such linear term for each non-zero eigenvalue of (block^-1 E).
class ChordTransform {
 public:
  void add_factor(double slope, double power) { factors_.push_back({slope, power}); }

  // The logarithm of the integral along the imaginary axis, over 2 pi.
  double log_inversion() {
    const double log_peak = move_to_saddle();
    const double width = 1 / std::sqrt(derivatives(0).curvature);
    // With t = width sinh(u) the tails decay exponentially, so that the trapezoid rule converges
    // geometrically: each halving of the step doubles the number of correct digits.
    double step = 0.5;
    double sum = 0.5 + sum_from(step, step, width);
    for (int level = 0; level < 12; ++level) {
      const double between = sum_from(step / 2, step, width);
      const bool converged = std::abs(between - sum) < 1e-9 * sum;
      sum += between;
      step /= 2;
      if (converged) return log_peak + std::log(sum * step * width / kPi);
    }
    throw Failure("singular");
  }

 private:
  struct Factor {
    double slope;
    double power;
  };
  struct Derivatives {
    double gradient = 0;
    double curvature = 0;
    double steepest = 0;
  };

  Derivatives derivatives(double z) const {
    Derivatives result;
    for (const Factor& factor : factors_) {
      const double slope = factor.slope / (1 + z * factor.slope);
      result.gradient -= factor.power * slope;
      result.curvature += factor.power * square(slope);
      result.steepest = std::max(result.steepest, std::abs(slope));
    }
    return result;
  }

  // The integral is the same along every vertical line between the poles. Through the minimum on
  // the real axis the integrand oscillates least. Returns the logarithm of the value there.
  double move_to_saddle() {
    double z = 0;
    for (int iteration = 0; iteration < 200; ++iteration) {
      const Derivatives at = derivatives(z);
      if (square(at.gradient) < 1e-4 * at.curvature) break;
      const double limit = 0.5 / at.steepest;
      z -= std::clamp(at.gradient / at.curvature, -limit, limit);
    }
    double log_value = 0;
    for (Factor& factor : factors_) {
      log_value -= factor.power * std::log1p(z * factor.slope);
      factor.slope /= 1 + z * factor.slope;
    }
    return log_value;
  }

  // The sum of the real part of the integrand over u = start, start + step, and so on. Each linear
  // term has real part 1, so the principal logarithm follows one branch.
  double sum_from(double start, double step, double width) const {
    double sum = 0;
    for (int k = 0; k * step < 100; ++k) {
      const double u = start + k * step;
      const double t = width * std::sinh(u);
      double log_modulus = 0;
      double phase = 0;
      for (const Factor& factor : factors_) {
        log_modulus -= factor.power * std::log1p(square(t * factor.slope)) / 2;
        phase -= factor.power * std::atan(t * factor.slope);
      }
      const double envelope = std::exp(log_modulus) * std::cosh(u);
      sum += envelope * std::cos(phase);
      if (envelope < 1e-15) break;
    }
    return sum;
  }

  std::vector<Factor> factors_;
};

// An empty completion stands for the identity.
Matrix completion_block(const Matrix& completion, const Vertices& vertices) {
  return completion.rows() == 0 ? Matrix::identity(length(vertices)) : completion.block(vertices);
}

}  // namespace

double log_complete_constant(double delta, int size, double log_determinant) {
  const double half_degrees = (delta + size - 1) / 2;
  double result =
      half_degrees * (size * kLogTwo - log_determinant) + size * (size - 1.0) / 4 * std::log(kPi);
  for (int i = 0; i < size; ++i) result += log_gamma((delta + i) / 2);
  return result;
}

double log_complete_constant(double delta, const Matrix& scale) {
  return log_complete_constant(delta, scale.rows(), log_determinant(cholesky(scale)));
}

double log_rescaling(double delta, const PartialMatrix& scale) {
  double result = 0;
  for (int v = 0; v < scale.size(); ++v) {
    result -= (delta + scale.graph().degree(v)) / 2 * std::log(scale(v, v));
  }
  return result;
}

double log_one_chord_constant(double delta, const Graph& graph, Edge chord,
                              const Matrix& completion, const Poll& poll) {
  double log_cover_constant = 0;
  ChordTransform transform;
  const auto add = [&](const Vertices& set, double sign) {
    const Matrix factor = cholesky(completion_block(completion, set));
    log_cover_constant += sign * log_complete_constant(delta, length(set), log_determinant(factor));
    const auto holds = [&](int v) { return std::binary_search(set.begin(), set.end(), v); };
    if (!holds(chord.from) || !holds(chord.to)) return;
    const int a = index_of(set, chord.from);
    const int b = index_of(set, chord.to);
    const Matrix precision = inverse(factor);
    const double root = std::sqrt(precision(a, a) * precision(b, b));
    const double power = sign * (delta + length(set) - 1) / 2;
    transform.add_factor(precision(a, b) + root, power);
    transform.add_factor(precision(a, b) - root, power);
  };
  for (const Component& clique : prime_components(graph.with_edges({chord}), poll)) {
    add(clique.vertices, 1);
    add(clique.separator, -1);
  }
  return log_cover_constant + transform.log_inversion();
}

}  // namespace wishgraph
