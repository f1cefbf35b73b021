// Constants and special functions that are safe to call from any thread.
#ifndef WISHGRAPH_KERNELS_SPECIAL_H_
#define WISHGRAPH_KERNELS_SPECIAL_H_

#include <cmath>
#include <limits>

namespace wishgraph {

constexpr double kPi = 3.14159265358979323846;
constexpr double kLogTwo = 0.69314718055994530942;
constexpr double kLogTwoPi = 1.83787706640934548356;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

inline double square(double x) { return x * x; }

// log Gamma(x) for x > 0, by Stirling's series. std::lgamma writes a global, so threads cannot use
// it.
inline double log_gamma(double x) {
  double shift = 1;
  while (x < 15) {
    shift *= x;
    x += 1;
  }
  const double y = 1 / (x * x);
  const double series =
      (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * std::log(x) - x + kLogTwoPi / 2 + series - std::log(shift);
}

}  // namespace wishgraph

#endif  // WISHGRAPH_KERNELS_SPECIAL_H_
