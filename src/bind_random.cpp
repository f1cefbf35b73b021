// Bindings for the random streams, which the tests examine, and for their hash.
#include <cmath>

#include "bindings.h"
#include "kernels/kernels.h"

namespace wg = wishgraph;

// Normal draws for `degrees_of_freedom` = 0 and chi draws otherwise, for the tests of the streams.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_variates(int n, double degrees_of_freedom, bool batched,
                                  const Rcpp::NumericVector& seed) {
  wg::RandomStream random(wg::seed_from_r(seed));
  wg::Vector draws(wg::padded(n));
  if (batched && degrees_of_freedom == 0) {
    random.fill_normal(draws.data(), wg::length(draws));
  } else if (batched) {
    random.fill_chi(degrees_of_freedom, 1, draws.data(), wg::length(draws));
  } else {
    for (double& draw : draws) {
      draw = degrees_of_freedom == 0 ? random.normal()
                                     : std::sqrt(2 * random.gamma(degrees_of_freedom / 2));
    }
  }
  return {draws.begin(), draws.begin() + n};
}

// [[Rcpp::export(rng = false)]]
bool core_allow_avx2(bool allowed) { return wg::allow_avx2(allowed); }

// Eight bytes that any accidental change to `bytes` would alter.
// [[Rcpp::export(rng = false)]]
Rcpp::RawVector core_checksum(const Rcpp::RawVector& bytes) {
  wg::Seed hash(bytes.size());
  std::uint64_t word = 0;
  for (R_xlen_t i = 0; i < bytes.size(); ++i) {
    word = word << 8 | bytes[i];
    if (i % 8 == 7) hash = hash.child(word);
  }
  const std::uint64_t value = hash.child(word).value();
  Rcpp::RawVector result(8);
  for (int i = 0; i < 8; ++i) result[i] = static_cast<Rbyte>(value >> (8 * i));
  return result;
}
