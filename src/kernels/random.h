// Random streams that need no call into R, and give the same numbers on every compiler.
#ifndef WISHGRAPH_KERNELS_RANDOM_H_
#define WISHGRAPH_KERNELS_RANDOM_H_

#include <array>
#include <cstdint>

#include "kernels/kernels.h"

namespace wishgraph {

// The name of a stream. R supplies the root, and each task derives its own from its place in the
// work.
class Seed {
 public:
  explicit Seed(std::uint64_t value) : value_(value) {}
  Seed child(std::uint64_t index) const;
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_;
};

// A random walk on a normal variable mixes best with steps of this many standard deviations
// (Gelman, Roberts and Gilks 1996).
constexpr double kRandomWalkScale = 2.4;

class RandomStream {
 public:
  explicit RandomStream(Seed seed);

  // For a stream that is to be made later.
  Seed seed() { return Seed(bits()); }
  // On the open interval (0, 1).
  double uniform() { return to_uniform(bits()); }
  // On 0, ..., count - 1.
  int below(int count) { return static_cast<int>(uniform() * count); }
  double normal();
  // With rate 1.
  double gamma(double shape);
  // With density x^(power - 1) exp(-(a x + b / x) / 2). If the power is positive, b may be zero.
  double generalised_inverse_gaussian(double power, double a, double b);

  // These fill `n` values, a multiple of kVectorStep, several times faster than one by one.
  void fill_normal(double* out, int n);
  // `scale` times the root of a chi-squared variable.
  void fill_chi(double degrees_of_freedom, double scale, double* out, int n);
  // Normal variables of variance 1 that are held positive. Takes any n; `work` is padded from it.
  void fill_positive_normal(const double* means, double* work, double* out, int n);
  // See the kernel slice_normals.
  void fill_slices(const double* values, const double* means, double variance, double* radii,
                   double* uniforms, int n);

 private:
  static constexpr int kBuffered = 32;

  static double to_uniform(std::uint64_t word) {
    return (static_cast<double>(static_cast<std::int64_t>(word >> 12)) + 0.5) * 0x1p-52;
  }
  std::uint64_t bits() {
    if (used_ == kBuffered) {
      kernels().random_bits(state_, buffer_.data(), kBuffered);
      used_ = 0;
    }
    return buffer_[used_++];
  }
  double finish_normal(std::uint64_t word, double x);
  double finish_gamma(double d, double normal_draw, double uniform_draw);

  GeneratorState state_{};
  std::array<std::uint64_t, kBuffered> buffer_{};
  int used_ = kBuffered;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_KERNELS_RANDOM_H_
