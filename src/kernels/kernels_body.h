// The bodies of the kernels that kernels.h describes, for any width of vector. This file is
// included once for each width, inside an unnamed namespace that defines kWidth, Pack, Words,
// root(), lane_numbers(), lane_flags(), load_strided() and look_up_pairs().

template <typename Value>
inline Value load(const void* source) {
  Value value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <typename Value>
inline void store(void* target, Value value) {
  std::memcpy(target, &value, sizeof value);
}

inline Pack filled(double value) { return value - Pack{}; }

template <typename Value>
inline Value smaller(Value a, Value b) {
  return a < b ? a : b;
}

template <typename Value>
inline Value larger(Value a, Value b) {
  return a > b ? a : b;
}

inline double magnitude(double x) { return std::abs(x); }

inline Pack magnitude(Pack x) {
  return reinterpret_cast<Pack>(reinterpret_cast<Words>(x) & 0x7FFFFFFFFFFFFFFFU);
}

#include "kernels/kernels_linear.h"
#include "kernels/kernels_special.h"

// Slices need the logarithm.
#include "kernels/kernels_random.h"

constexpr Kernels kKernels{random_bits,       quick_normals,
                           quick_root_gammas, combine,
                           add_square,        negated_quotients,
                           add_products,      multiply,
                           inner_products,    cross_products,
                           add_multiples,     least,
                           sum_log_cdf,       weigh,
                           update_triangle,   rotate,
                           add_scaled_square, normal_ratios,
                           mixture_ratios,    symmetric_column,
                           regress,           add_probabilities,
                           slice_normals,     reflect_in_slices};
