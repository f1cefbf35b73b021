// Entry points for .C() into parts of the core that the package's bindings do not expose.
// helper-driver.R builds this file, and describes the arguments.
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/random.h"
#include "skew_normal/gain.h"

namespace wg = wishgraph;

namespace {

wg::Seed seed_from(const double* halves) {
  return wg::Seed(static_cast<std::uint64_t>(halves[0]) << 32 |
                  static_cast<std::uint64_t>(halves[1]));
}

wg::Matrix matrix_from(const double* values, int rows, int columns) {
  wg::Matrix matrix(rows, columns);
  std::copy_n(values, rows * columns, matrix.column(0));
  return matrix;
}

}  // namespace

extern "C" {

void variates(const int* n, const double* degrees_of_freedom, const int* batched,
              const double* seed, double* out) {
  wg::RandomStream random(seed_from(seed));
  const double degrees = *degrees_of_freedom;
  wg::Vector draws(wg::padded(*n));
  if (*batched && degrees == 0) {
    random.fill_normal(draws.data(), wg::length(draws));
  } else if (*batched) {
    random.fill_chi(degrees, 1, draws.data(), wg::length(draws));
  } else {
    for (double& draw : draws) {
      draw = degrees == 0 ? random.normal() : std::sqrt(2 * random.gamma(degrees / 2));
    }
  }
  std::copy_n(draws.begin(), *n, out);
}

void inverse_gaussians(const int* n, const double* parameters, const double* seed, double* out) {
  wg::RandomStream random(seed_from(seed));
  for (int i = 0; i < *n; ++i) {
    out[i] = random.generalised_inverse_gaussian(parameters[0], parameters[1], parameters[2]);
  }
}

void positive_normals(const int* n, const double* means, const double* seed, double* out) {
  wg::Vector work(wg::padded(*n));
  wg::RandomStream(seed_from(seed)).fill_positive_normal(means, work.data(), out, *n);
}

void slices(const int* n, const double* values, const double* means, const double* variance,
            const double* seed, double* radii, double* uniforms) {
  wg::RandomStream(seed_from(seed)).fill_slices(values, means, *variance, radii, uniforms, *n);
}

void skew_gain(const double* rows, const int* dimensions, const int* size, const double* theta,
               const double* tau, const int* penalised, double* objective, double* gradient,
               double* curvature) {
  const int n = dimensions[0];
  const int columns = dimensions[1];
  const wg::SkewDesign design(matrix_from(rows, n, *size), wg::all_vertices(*size),
                              matrix_from(rows + n * *size, n, columns - *size));
  wg::SkewGain gain(design, *tau, *penalised != 0);
  const wg::GainPoint point = gain.evaluate(wg::Vector(theta, theta + columns));
  wg::Vector slopes;
  wg::Matrix bends;
  gain.differentiate(point, slopes, bends);
  *objective = point.objective;
  std::copy(slopes.begin(), slopes.end(), gradient);
  std::copy(bends.values().begin(), bends.values().end(), curvature);
}

void uses_avx2(int* answer) {
  *answer = 0;
#ifdef WISHGRAPH_HAS_AVX2
  *answer = wg::kernels().least == wg::avx2_kernels().least;
#endif
}

}  // extern "C"
