// The vector loops of the samplers. They are compiled portably, for AVX2 and for AVX-512, and the
// choice is made at run time. All do the same operations in the same order, so they give the same
// bits.
#ifndef WISHGRAPH_KERNELS_KERNELS_H_
#define WISHGRAPH_KERNELS_KERNELS_H_

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#define WISHGRAPH_HAS_AVX2
#endif

namespace wishgraph {

// Every length `n` below is a multiple of this.
constexpr int kVectorStep = 8;

inline int padded(int n) { return (n + kVectorStep - 1) / kVectorStep * kVectorStep; }

// Four interleaved xoshiro256++ generators (Blackman and Vigna 2021): word w of lane l is at 4w +
// l.
using GeneratorState = std::array<std::uint64_t, 16>;

// Arrays of equal length that lie `stride` apart.
struct Arrays {
  double* first;
  std::ptrdiff_t stride;

  double* operator[](int index) const { return first + index * stride; }
};

// Lays out `count` arrays of length n in `memory`, each on a cache line of its own.
Arrays aligned_arrays(std::vector<double>& memory, int count, int n);

// An array and its coefficient in a linear combination.
struct Term {
  int array;
  double coefficient;
};

// The product of two arrays, and the array that it is added to.
struct Product {
  int left;
  int right;
  int sum;
  bool starts_sum;
};

// A row is `unit` times a linear combination. It changes variances by `sign` times its square, and
// residuals by `slope` times itself.
struct RowEffect {
  double unit;
  double sign;
  double slope;
};

// The cap on an exponent. Twice this, of either sign, neither overflows nor underflows.
constexpr double kMaxExponent = 345;

constexpr int kMaxUpdateRank = 32;

// For cross_products(): so many columns of 500 rows stay in the second-level cache.
constexpr int kBlockColumns = 64;

struct WeightSums {
  double least_penalty;
  double sum;
  double sum_of_squares;

  // Whether the effective size of the n weights has halved, so that it is time to resample.
  bool is_uneven(int n) const { return sum * sum <= 0.5 * n * sum_of_squares; }
  // The log of the mean of exp(-penalty / 2).
  double log_mean(int n) const { return std::log(sum / n) - least_penalty / 2; }
};

// Normal variables, each with the half width of its slice and a uniform draw from (-1, 1).
struct Slices {
  double* values;
  const double* means;
  const double* radii;
  const double* uniforms;
};

// The ends of up to 16 intervals, each of which begins where the one before ends.
using Limits = std::array<double, 17>;

// Sums over some variables, of their values z and their means m.
struct SliceSums {
  double z = 0;
  double zz = 0;
  double m = 0;
  double zm = 0;
};

// A mixture of `count` pairs of normal distributions with opposite means. Each pair has its mean
// times its precision, that precision, and a factor. `lean` times a sign moves weight within a
// pair.
struct NormalPairs {
  const double* pulls;
  const double* precisions;
  const double* factors;
  int count;
  double lean;
};

// With u = root times roots[k], candidate k has the log likelihood
// residuals[k] u c - multiple variances[k] (u c)^2 / 2 in its effect c.
struct Candidates {
  const double* variances;
  const double* residuals;
  const double* roots;
  const double* signs;
  double root;
  double multiple;
};

struct Kernels {
  void (*random_bits)(GeneratorState& state, std::uint64_t* out, int n);
  // The common case of the ziggurat method, given the widths of its layers. Returns the number of
  // draws that need more work, and lists them in `doubtful`.
  int (*quick_normals)(const std::uint64_t* bits, const double* widths, double* out, int* doubtful,
                       int n);
  // Likewise for Marsaglia and Tsang's (2000) gamma method with shape d + 1/3, giving `scale` times
  // the root of each draw.
  int (*quick_root_gammas)(const std::uint64_t* bits, const double* normals, double d, double scale,
                           double* out, int* doubtful, int n);
  // out = the linear combination; `out` may be one of its arrays.
  void (*combine)(Arrays arrays, const Term* terms, int count, double* out, int n);
  // out += the square of the linear combination.
  void (*add_square)(Arrays arrays, const Term* terms, int count, double* out, int n);
  // out[k] = -sums[slots[k]] / divisor, for each k below `count`.
  void (*negated_quotients)(Arrays sums, const int* slots, int count, const double* divisor,
                            Arrays out, int n);
  void (*add_products)(Arrays factors, const Product* products, int count, Arrays sums, int n);
  void (*multiply)(const double* a, const double* b, double* out, int n);
  // out[k] = the inner product of x and arrays[indices[k]], for each k below `count`.
  void (*inner_products)(Arrays arrays, const int* indices, int count, const double* x, double* out,
                         int n);
  // out[b][a] = the inner product of left[a] and right[b], for all a and b below their counts.
  void (*cross_products)(Arrays left, int left_count, Arrays right, int right_count, Arrays out,
                         int n);
  // Adds coefficient times x to the array of each term.
  void (*add_multiples)(Arrays arrays, const Term* terms, int count, const double* x, int n);
  // The least of the values that are not NaN.
  double (*least)(const double* values, int n);
  // The sum of log Phi(x), with an error of about 1e-15 in each term. Replaces each x by the slope
  // of log Phi there, and sets `bends` to minus its second derivative.
  double (*sum_log_cdf)(double* x, double* bends, int n);
  // weights = exp((least penalty - penalties) / 2), where a NaN counts as an infinite penalty.
  WeightSums (*weigh)(const double* penalties, double* weights, int n);
  // Adds coefficient times array times its transpose, for each term, to the lower triangle of the
  // matrix whose columns are `matrix`. Takes at most kMaxUpdateRank terms, and any n.
  void (*update_triangle)(Arrays arrays, const Term* terms, int count, Arrays matrix, int n);
  // The plane rotation (a, b) = (cosine a + sine b, cosine b - sine a).
  void (*rotate)(double cosine, double sine, double* a, double* b, int n);
  // out += coefficient x^2.
  void (*add_scaled_square)(double coefficient, const double* x, double* out, int n);
  // out = exp(factor residual^2 / variance - offset) / sqrt(variance), with the exponent cut off at
  // plus and minus kMaxExponent.
  void (*normal_ratios)(const double* residuals, const double* variances, double factor,
                        double offset, double* out, int n);
  // out = each candidate's likelihood, averaged over the mixture, over exp(offset). The exponents
  // are cut off likewise.
  void (*mixture_ratios)(const NormalPairs& pairs, const Candidates& candidates, double offset,
                         double* out, int n);
  // Column k of a symmetric matrix, whose lower triangle is stored.
  void (*symmetric_column)(Arrays matrix, int k, double* out, int n);
  // Forms a row, which may be one of the arrays, and updates the variances and residuals as
  // RowEffect describes.
  void (*regress)(Arrays arrays, const Term* terms, int count, RowEffect effect, double* row,
                  double* variances, double* residuals, int n);
  // sums += odds / (1 + odds).
  void (*add_probabilities)(const double* odds, double* sums, int n);
  // For normal variables: half the width of a slice under each one's density, at a uniform height
  // below its value, and a uniform draw from (-1, 1). It takes n / 2 words, padded.
  void (*slice_normals)(const double* values, const double* means, double variance,
                        const std::uint64_t* bits, double* radii, double* uniforms, int n);
  // Reflects the variables from `first` up to `last` within the parts of their slices that lie
  // between `lower` and `upper`, and moves them by up to `jitter` times the width of those parts.
  // Adds to the sums, and returns the greatest of `lower` and the new values. Takes any range.
  double (*reflect_in_slices)(const Slices& slices, int first, int last, double lower, double upper,
                              double jitter, SliceSums& sums);
  // The same move for variables in any order, each between the limit at its place and the next. One
  // that lies on its upper limit stays there.
  void (*reflect_between_limits)(const Slices& slices, const std::uint8_t* places,
                                 const Limits& limits, double jitter, int n);
};

// The number of layers in the ziggurat. A draw takes its layer from the low bits of a word, and its
// uniform from the high 52.
constexpr int kZigguratLayers = 1024;

#ifdef WISHGRAPH_HAS_AVX2
const Kernels& avx2_kernels();
Kernels avx512_kernels();
#endif

// The fastest kernels that this processor runs. Tests and benchmarks get slower ones by
// setting the environment variable WISHGRAPH_KERNELS to "portable" or "avx2", which the first call
// reads.
const Kernels& kernels();

}  // namespace wishgraph

#endif  // WISHGRAPH_KERNELS_KERNELS_H_
