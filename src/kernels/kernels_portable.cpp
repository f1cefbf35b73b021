// The kernels on vectors of two doubles, which every 64-bit processor has, and the run-time choice.
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string_view>

#include "kernels/kernels.h"
#include "kernels/special.h"

namespace wishgraph {
namespace {

constexpr int kWidth = 2;
using Pack = double __attribute__((vector_size(16)));
using Words = std::uint64_t __attribute__((vector_size(16)));
using Floats = float __attribute__((vector_size(16)));
using HalfWords = std::uint32_t __attribute__((vector_size(16)));

inline Pack root(Pack x) { return Pack{std::sqrt(x[0]), std::sqrt(x[1])}; }

inline Floats root(Floats x) {
  return Floats{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
}

inline Floats narrowed(Pack low, Pack high) {
  return Floats{static_cast<float>(low[0]), static_cast<float>(low[1]), static_cast<float>(high[0]),
                static_cast<float>(high[1])};
}

inline Pack lower_half(Floats x) { return Pack{x[0], x[1]}; }

inline Pack upper_half(Floats x) { return Pack{x[2], x[3]}; }

inline Pack lane_numbers() { return Pack{0, 1}; }

inline Pack load_strided(const double* first, std::ptrdiff_t stride) {
  return Pack{first[0], first[stride]};
}

inline unsigned lane_flags(Words mask) { return (mask[0] & 1U) | (mask[1] & 2U); }

template <typename Word>
inline void look_up_pairs(const double* table, const Word* words, std::uint64_t mask, Pack& first,
                          Pack& second) {
  const double* a = table + (words[0] & mask);
  const double* b = table + (words[1] & mask);
  first = Pack{a[0], b[0]};
  second = Pack{a[1], b[1]};
}

inline void look_up_limits(const Limits& limits, const std::uint8_t* places, Pack& lower,
                           Pack& upper) {
  look_up_pairs(limits.data(), places, UINT8_MAX, lower, upper);
}

#include "kernels/kernels_body.h"

Kernels choose_kernels() {
#ifdef WISHGRAPH_HAS_AVX2
  // NOLINTNEXTLINE(concurrency-mt-unsafe): R waits for the core, so nothing calls setenv()
  const char* setting = std::getenv("WISHGRAPH_KERNELS");
  const std::string_view wanted = setting == nullptr ? "" : setting;
  if (wanted != "portable" && __builtin_cpu_supports("avx2")) {
    return wanted != "avx2" && __builtin_cpu_supports("avx512f") ? avx512_kernels()
                                                                 : avx2_kernels();
  }
#endif
  return kKernels;
}

}  // namespace

Arrays aligned_arrays(std::vector<double>& memory, int count, int n) {
  // A stride of an odd number of lines spreads the arrays over all the cache's sets.
  const std::ptrdiff_t stride = (padded(n) + kVectorStep) | kVectorStep;
  memory.resize(stride * count + kVectorStep);
  void* first = memory.data();
  std::size_t space = memory.size() * sizeof(double);
  std::align(kVectorStep * sizeof(double), sizeof(double), first, space);
  return {static_cast<double*>(first), stride};
}

const Kernels& kernels() {
  static const Kernels chosen = choose_kernels();
  return chosen;
}

}  // namespace wishgraph
