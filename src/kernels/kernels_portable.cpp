// The kernels on vectors of two doubles, which every 64-bit processor has, and the run-time choice.
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "kernels/kernels.h"
#include "kernels/special.h"

namespace wishgraph {
namespace {

constexpr int kWidth = 2;
using Pack = double __attribute__((vector_size(16)));
using Words = std::uint64_t __attribute__((vector_size(16)));

inline Pack root(Pack x) { return Pack{std::sqrt(x[0]), std::sqrt(x[1])}; }

inline Pack lane_numbers() { return Pack{0, 1}; }

inline Pack load_strided(const double* first, std::ptrdiff_t stride) {
  return Pack{first[0], first[stride]};
}

inline unsigned lane_flags(Words mask) { return (mask[0] & 1U) | (mask[1] & 2U); }

inline void look_up_pairs(const double* table, const std::uint64_t* words, std::uint64_t mask,
                          Pack& first, Pack& second) {
  const double* a = table + (words[0] & mask);
  const double* b = table + (words[1] & mask);
  first = Pack{a[0], b[0]};
  second = Pack{a[1], b[1]};
}

#include "kernels/kernels_body.h"

const Kernels& choose_kernels() {
#ifdef WISHGRAPH_HAS_AVX2
  // NOLINTNEXTLINE(concurrency-mt-unsafe): R waits for the core, so nothing calls setenv()
  const char* wanted = std::getenv("WISHGRAPH_KERNELS");
  const bool wants_portable = wanted != nullptr && std::strcmp(wanted, "portable") == 0;
  if (!wants_portable && __builtin_cpu_supports("avx2")) return avx2_kernels();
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
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

}  // namespace wishgraph
