// The binding for the hash behind the random streams, which also guards checkpoints.
#include <cstdint>

#include "bindings.h"

namespace wg = wishgraph;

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
