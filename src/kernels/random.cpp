#include "kernels/random.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "kernels/special.h"

namespace wishgraph {
namespace {

constexpr int kBatch = 256;

// The output function of SplitMix64 (Steele, Lea and Flood 2014), a bijection.
std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9U;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBU;
  return x ^ (x >> 31);
}

// Layers of equal area that cover exp(-x^2 / 2) (Marsaglia and Tsang 2000). Layer i has half-width
// widths[i] and spans heights[i] to heights[i + 1]; layer 0 includes the tail beyond widths[1].
struct Ziggurat {
  std::array<double, kZigguratLayers + 1> widths{};
  std::array<double, kZigguratLayers + 1> heights{};

  Ziggurat() {
    double low = 3;
    double high = 5;
    for (int step = 0; step < 52; ++step) {
      const double middle = (low + high) / 2;
      (stack_from(middle) ? high : low) = middle;
    }
    stack_from(high);
    heights[kZigguratLayers] = 1;
    widths[kZigguratLayers] = 0;
  }

  // Stacks the layers on a base whose tail begins at `edge`. Returns whether all fit below the
  // peak.
  bool stack_from(double edge) {
    heights[1] = std::exp(-square(edge) / 2);
    const double area = edge * heights[1] + std::sqrt(kPi / 2) * std::erfc(edge / std::sqrt(2.0));
    widths[0] = area / heights[1];
    widths[1] = edge;
    for (int i = 1; i < kZigguratLayers; ++i) {
      heights[i + 1] = heights[i] + area / widths[i];
      if (heights[i + 1] > 1) return false;
      widths[i + 1] = std::sqrt(-2 * std::log(heights[i + 1]));
    }
    return true;
  }
};

const Ziggurat& ziggurat() {
  static const Ziggurat table;
  return table;
}

int layer_of(std::uint64_t word) { return static_cast<int>(word % kZigguratLayers); }

}  // namespace

Seed Seed::child(std::uint64_t index) const {
  return Seed(mix(mix(value_) + (index + 1) * 0x9E3779B97F4A7C15U));
}

RandomStream::RandomStream(Seed seed) {
  for (std::size_t i = 0; i < state_.size(); ++i) state_[i] = seed.child(~i - 1).value();
}

double RandomStream::normal() {
  const Ziggurat& table = ziggurat();
  const std::uint64_t word = bits();
  const int layer = layer_of(word);
  const double x = (2 * to_uniform(word) - 1) * table.widths[layer];
  return std::abs(x) < table.widths[layer + 1] ? x : finish_normal(word, x);
}

// For a point outside the part of its layer that lies wholly below the curve.
double RandomStream::finish_normal(std::uint64_t word, double x) {
  const Ziggurat& table = ziggurat();
  const int layer = layer_of(word);
  if (layer > 0) {
    const double height =
        table.heights[layer] + uniform() * (table.heights[layer + 1] - table.heights[layer]);
    return height < std::exp(-square(x) / 2) ? x : normal();
  }
  const double edge = table.widths[1];
  for (;;) {
    const double excess = -std::log(uniform()) / edge;
    if (-2 * std::log(uniform()) > square(excess)) return std::copysign(edge + excess, x);
  }
}

double RandomStream::gamma(double shape) {
  if (shape < 1) {
    const double boosted = gamma(shape + 1);
    // The floor keeps a draw with a tiny shape from rounding to zero.
    return std::max(boosted * std::pow(uniform(), 1 / shape), 1e-300);
  }
  const double first_normal = normal();
  return finish_gamma(shape - 1.0 / 3, first_normal, uniform());
}

// Marsaglia and Tsang's gamma method, from a first proposal. kernels_random.h derives the bound.
double RandomStream::finish_gamma(double d, double normal_draw, double uniform_draw) {
  const double spread = 1 / std::sqrt(9 * d);
  for (;;) {
    const double t = spread * normal_draw;
    const double v = 1 + t;
    if (0.75 * d * square(t * t) < (1 - uniform_draw) * std::min(v, 1.0) ||
        (v > 0 && uniform_draw < std::exp(3 * d * (std::log1p(t) - t + t * t * (0.5 - t / 3))))) {
      return d * v * v * v;
    }
    normal_draw = normal();
    uniform_draw = uniform();
  }
}

// The log density of log x is concave. So it lies below a flat top and two tangents (Devroye 2014).
double RandomStream::generalised_inverse_gaussian(double power, double a, double b) {
  const double root = std::sqrt(power * power + a * b);
  const double mode = power >= 0 ? (power + root) / a : b / (root - power);
  const double up = a * mode / 2;
  const double down = b / mode / 2;
  const auto fall = [&](double x) {
    return up * (std::expm1(x) - x) + down * (std::expm1(-x) + x);
  };
  // The cap keeps the exponentials finite.
  const double reach = std::min(std::sqrt(2 / root), 30.0);
  const double grown = std::expm1(reach);
  const double shrunk = grown / (1 + grown);
  const std::array<double, 2> slopes{up * shrunk + down * grown, up * grown + down * shrunk};
  const std::array<double, 2> tops{
      reach - (up * (reach - shrunk) + down * (grown - reach)) / slopes[0],
      reach - (up * (grown - reach) + down * (reach - shrunk)) / slopes[1]};
  const double left = tops[0] + 1 / slopes[0];
  for (;;) {
    const double position = uniform() * (left + tops[1] + 1 / slopes[1]) - left;
    const int side = position > 0 ? 1 : 0;
    const double beyond = std::max(std::abs(position) - tops[side], 0.0) * slopes[side];
    const double drop = -std::log1p(-beyond);
    const double x =
        std::copysign(std::min(std::abs(position), tops[side]) + drop / slopes[side], position);
    if (-std::log(uniform()) > fall(x) - drop) return mode * std::exp(x);
  }
}

// Plain rejection, a row of tries at a time. Where that would fail too often, the proposal is
// exponential (Robert 1995).
void RandomStream::fill_positive_normal(const double* means, double* work, double* out, int n) {
  constexpr double kLeastPlainMean = -1;
  std::vector<int> waiting(n);
  int count = 0;
  for (int i = 0; i < n; ++i) {
    if (means[i] > kLeastPlainMean) {
      waiting[count++] = i;
      continue;
    }
    const double rate = (std::sqrt(square(means[i]) + 4) - means[i]) / 2;
    do {
      out[i] = -std::log(uniform()) / rate;
    } while (-2 * std::log(uniform()) < square(out[i] - means[i] - rate));
  }
  while (count > 0) {
    fill_normal(work, padded(count));
    const int tried = std::exchange(count, 0);
    for (int k = 0; k < tried; ++k) {
      const int i = waiting[count] = waiting[k];
      out[i] = means[i] + work[k];
      count += int{out[i] <= 0};
    }
  }
}

void RandomStream::fill_normal(double* out, int n) {
  const Kernels& kernel = kernels();
  std::array<std::uint64_t, kBatch> words;
  std::array<int, kBatch> doubtful;
  for (int start = 0; start < n; start += kBatch) {
    const int size = std::min(kBatch, n - start);
    double* batch = out + start;
    kernel.random_bits(state_, words.data(), size);
    const int count =
        kernel.quick_normals(words.data(), ziggurat().widths.data(), batch, doubtful.data(), size);
    for (int k = 0; k < count; ++k) {
      const int i = doubtful[k];
      batch[i] = finish_normal(words[i], batch[i]);
    }
  }
}

void RandomStream::fill_chi(double degrees_of_freedom, double scale, double* out, int n) {
  const double shape = degrees_of_freedom / 2;
  const double factor = scale * std::sqrt(2.0);
  if (shape < 1) {
    for (int i = 0; i < n; ++i) out[i] = factor * std::sqrt(gamma(shape));
    return;
  }
  const Kernels& kernel = kernels();
  const double d = shape - 1.0 / 3;
  std::array<std::uint64_t, kBatch> words;
  std::array<double, kBatch> normals;
  std::array<int, kBatch> doubtful;
  for (int start = 0; start < n; start += kBatch) {
    const int size = std::min(kBatch, n - start);
    double* batch = out + start;
    fill_normal(normals.data(), size);
    kernel.random_bits(state_, words.data(), size);
    const int count = kernel.quick_root_gammas(words.data(), normals.data(), d, factor, batch,
                                               doubtful.data(), size);
    for (int k = 0; k < count; ++k) {
      const int i = doubtful[k];
      batch[i] = factor * std::sqrt(finish_gamma(d, normals[i], to_uniform(words[i])));
    }
  }
}

void RandomStream::fill_slices(const double* values, const double* means, double variance,
                               double* radii, double* uniforms, int n) {
  const Kernels& kernel = kernels();
  std::array<std::uint64_t, kBatch> words;
  for (int start = 0; start < n; start += kBatch) {
    const int size = std::min(kBatch, n - start);
    kernel.random_bits(state_, words.data(), padded(size / 2));
    kernel.slice_normals(values + start, means + start, variance, words.data(), radii + start,
                         uniforms + start, size);
  }
}

}  // namespace wishgraph
