#include "numeric/least_eigenvalue.h"

#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The estimate is looked at after so many steps, and then whenever their number has grown by half.
// It is taken once it has fallen by less than the share.
constexpr int kFirstSteps = 12;
constexpr double kSettledShare = 0.1;
constexpr int kMaxSteps = 2000;
constexpr int kBisections = 40;

// A symmetric tridiagonal matrix: its diagonal, and the square of the entry before each of those.
struct Tridiagonal {
  Vector diagonal;
  Vector couplings;

  bool exceeds(double value) const {
    double pivot = 1;
    for (int k = 0; k < length(diagonal) && pivot > 0; ++k) {
      pivot = diagonal[k] - value - couplings[k] / pivot;
    }
    return pivot > 0;
  }

  double least_eigenvalue() const {
    double low = 0;
    double high = diagonal[0];
    for (int step = 0; step < kBisections; ++step) {
      const double middle = (low + high) / 2;
      (exceeds(middle) ? low : high) = middle;
    }
    return low;
  }
};

}  // namespace

// The recurrence runs on K V, which has the same eigenvalues and is symmetric under V's product.
double least_eigenvalue(const SparseSymmetric& matrix, const Vector& variances,
                        RandomStream& random) {
  const int size = matrix.size();
  Vector previous(size);
  Vector present(size);
  Vector next(size);
  Vector weighted(size);
  for (int v = 0; v < size; ++v) next[v] = (random.uniform() - 0.5) / std::sqrt(variances[v]);
  Tridiagonal projected;
  double estimate = kInfinity;
  for (int step = 0, look = kFirstSteps; step < kMaxSteps; ++step) {
    double squares = 0;
    for (int v = 0; v < size; ++v) squares += square(next[v]) * variances[v];
    if (step > 0 && !(squares > 1e-20 * square(projected.diagonal.back()))) break;
    if (step == look) {
      const double earlier = std::exchange(estimate, projected.least_eigenvalue());
      if (estimate >= (1 - kSettledShare) * earlier) return estimate;
      look += look / 2;
    }
    const double coupling = std::sqrt(squares);
    std::swap(previous, present);
    for (int v = 0; v < size; ++v) {
      present[v] = next[v] * (1 / coupling);
      weighted[v] = present[v] * variances[v];
    }
    matrix.multiply(weighted.data(), next.data());
    projected.diagonal.push_back(dot(weighted.data(), next.data(), size));
    projected.couplings.push_back(step > 0 ? squares : 0);
    add_scaled(-projected.diagonal.back(), present.data(), next.data(), size);
    add_scaled(-coupling, previous.data(), next.data(), size);
  }
  return projected.least_eigenvalue();
}

}  // namespace wishgraph
