// The kernels on vectors of four doubles. Only code with internal linkage is compiled for AVX2, so
// that the linker can never hand it to a processor without.
#include "kernels/kernels.h"

#ifdef WISHGRAPH_HAS_AVX2

#include <immintrin.h>

#include <cmath>
#include <cstring>

#include "kernels/special.h"

namespace wishgraph {
namespace {

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

constexpr int kWidth = 4;
using Pack = double __attribute__((vector_size(32)));
using Words = std::uint64_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
using HalfWords = std::uint32_t __attribute__((vector_size(32)));

inline Pack root(Pack x) { return _mm256_sqrt_pd(x); }

inline Floats root(Floats x) { return _mm256_sqrt_ps(x); }

inline Floats narrowed(Pack low, Pack high) {
  return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm256_cvtpd_ps(low)), _mm256_cvtpd_ps(high),
                              1);
}

inline Pack lower_half(Floats x) { return _mm256_cvtps_pd(_mm256_castps256_ps128(x)); }

inline Pack upper_half(Floats x) { return _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)); }

inline Pack lane_numbers() { return Pack{0, 1, 2, 3}; }

inline Pack load_strided(const double* first, std::ptrdiff_t stride) {
  return Pack{first[0], first[stride], first[2 * stride], first[3 * stride]};
}

inline unsigned lane_flags(Words mask) { return _mm256_movemask_pd(reinterpret_cast<Pack>(mask)); }

inline Pack load_two_pairs(const double* low, const double* high) {
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

template <typename Word>
inline void look_up_pairs(const double* table, const Word* words, std::uint64_t mask, Pack& first,
                          Pack& second) {
  const Pack even = load_two_pairs(table + (words[0] & mask), table + (words[2] & mask));
  const Pack odd = load_two_pairs(table + (words[1] & mask), table + (words[3] & mask));
  first = _mm256_unpacklo_pd(even, odd);
  second = _mm256_unpackhi_pd(even, odd);
}

inline void look_up_limits(const Limits& limits, const std::uint8_t* places, Pack& lower,
                           Pack& upper) {
  look_up_pairs(limits.data(), places, UINT8_MAX, lower, upper);
}

#include "kernels/kernels_body.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

}  // namespace

const Kernels& avx2_kernels() { return kKernels; }

}  // namespace wishgraph

#endif  // WISHGRAPH_HAS_AVX2
