// The busiest kernels on vectors of eight doubles, compiled as kernels_avx2.cpp is. These
// processors can fuse a product with a sum, which would round differently.
#include "kernels/kernels.h"

#ifdef WISHGRAPH_HAS_AVX2

#include <immintrin.h>

#include <cmath>
#include <cstring>

#include "kernels/special.h"

namespace wishgraph {
namespace {

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f"))), apply_to = function)
#pragma clang fp contract(off)
#else
#pragma GCC push_options
#pragma GCC target("avx512f")
#pragma GCC optimize("fp-contract=off")
#endif

constexpr int kWidth = 8;
using Pack = double __attribute__((vector_size(64)));
using Words = std::uint64_t __attribute__((vector_size(64)));
using Floats = float __attribute__((vector_size(64)));
using HalfWords = std::uint32_t __attribute__((vector_size(64)));

// The forms without a mask make GCC 12 warn of its own headers.
constexpr __mmask8 kAll = 0xFF;

inline Pack root(Pack x) { return _mm512_maskz_sqrt_pd(kAll, x); }

inline Floats root(Floats x) { return _mm512_maskz_sqrt_ps(0xFFFF, x); }

inline Floats narrowed(Pack low, Pack high) {
  const auto first = reinterpret_cast<__m256d>(_mm512_maskz_cvtpd_ps(kAll, low));
  const auto second = reinterpret_cast<__m256d>(_mm512_maskz_cvtpd_ps(kAll, high));
  return reinterpret_cast<Floats>(
      _mm512_maskz_insertf64x4(kAll, _mm512_castpd256_pd512(first), second, 1));
}

template <int kHalf>
inline Pack widened(Floats x) {
  const __m256d half = _mm512_maskz_extractf64x4_pd(kAll, reinterpret_cast<Pack>(x), kHalf);
  return _mm512_maskz_cvtps_pd(kAll, reinterpret_cast<__m256>(half));
}

inline Pack lower_half(Floats x) { return widened<0>(x); }

inline Pack upper_half(Floats x) { return widened<1>(x); }

inline Pack lane_numbers() { return Pack{0, 1, 2, 3, 4, 5, 6, 7}; }

inline Pack load_strided(const double* first, std::ptrdiff_t stride) {
  const double* later = first + 4 * stride;
  return Pack{first[0], first[stride], first[2 * stride], first[3 * stride],
              later[0], later[stride], later[2 * stride], later[3 * stride]};
}

inline void look_up_limits(const Limits& limits, const std::uint8_t* places, Pack& lower,
                           Pack& upper) {
  const __m512i at =
      _mm512_maskz_cvtepu8_epi64(kAll, _mm_loadl_epi64(reinterpret_cast<const __m128i*>(places)));
  lower = _mm512_permutex2var_pd(_mm512_loadu_pd(&limits[0]), at, _mm512_loadu_pd(&limits[8]));
  upper = _mm512_permutex2var_pd(_mm512_loadu_pd(&limits[1]), at, _mm512_loadu_pd(&limits[9]));
}

#include "kernels/kernels_packs.h"

// These need only those.
#include "kernels/kernels_chain.h"
#include "kernels/kernels_odds.h"
#include "kernels/kernels_slices.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

}  // namespace

Kernels avx512_kernels() {
  Kernels result = avx2_kernels();
  result.combine = combine;
  result.regress = regress;
  result.cross_products = cross_products;
  result.update_triangle = update_triangle;
  result.symmetric_column = symmetric_column;
  result.rotate = rotate;
  result.add_scaled_square = add_scaled_square;
  result.normal_ratios = normal_ratios;
  result.mixture_ratios = mixture_ratios;
  result.add_probabilities = add_probabilities;
  result.slice_normals = slice_normals;
  result.reflect_between_limits = reflect_between_limits;
  return result;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_HAS_AVX2
