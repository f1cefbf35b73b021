// The kernels that make random numbers. Included by kernels_body.h.

inline Words rotate_left(Words x, int by) { return (x << by) | (x >> (64 - by)); }

// Uniform on [1, 2).
inline Pack one_plus_uniform(Words bits) {
  return reinterpret_cast<Pack>((bits >> 12) | 0x3FF0000000000000U);
}

// Appends start + lane to the list, for each lane in which `passed` is false.
template <typename Mask>
inline int list_failures(Mask passed, int start, int* list, int count) {
  unsigned failed = lane_flags(reinterpret_cast<Words>(passed)) ^ ((1U << kWidth) - 1);
  for (; failed != 0; failed &= failed - 1) list[count++] = start + __builtin_ctz(failed);
  return count;
}

inline void random_bits(GeneratorState& state, std::uint64_t* out, int n) {
  for (int lane = 0; lane < 4; lane += kWidth) {
    auto a = load<Words>(&state[lane]);
    auto b = load<Words>(&state[lane + 4]);
    auto c = load<Words>(&state[lane + 8]);
    auto d = load<Words>(&state[lane + 12]);
    for (int i = lane; i < n; i += 4) {
      store(out + i, rotate_left(a + d, 23) + a);
      const Words shifted = b << 17;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = rotate_left(d, 45);
    }
    store(&state[lane], a);
    store(&state[lane + 4], b);
    store(&state[lane + 8], c);
    store(&state[lane + 12], d);
  }
}

inline int quick_normals(const std::uint64_t* bits, const double* widths, double* out,
                         int* doubtful, int n) {
  int count = 0;
  for (int i = 0; i < n; i += kWidth) {
    Pack width;
    Pack width_above;
    look_up_pairs(widths, bits + i, kZigguratLayers - 1, width, width_above);
    const Pack x = (2 * one_plus_uniform(load<Words>(bits + i)) - 3) * width;
    store(out + i, x);
    count = list_failures(magnitude(x) < width_above, i, doubtful, count);
  }
  return count;
}

// With t = normal / sqrt(9 d), the log of the acceptance probability is -3 d times the integral of
// s^3 / (1 + s) from 0 to t, which is at least -3 d t^4 / (4 min(1, 1 + t)). This bound settles
// nearly every draw that will be accepted, without a logarithm.
inline int quick_root_gammas(const std::uint64_t* bits, const double* normals, double d,
                             double scale, double* out, int* doubtful, int n) {
  const double spread = 1 / std::sqrt(9 * d);
  const double factor = scale * std::sqrt(d);
  int count = 0;
  for (int i = 0; i < n; i += kWidth) {
    const Pack t = spread * load<Pack>(normals + i);
    const Pack v = 1 + t;
    const Pack slack = (2 - one_plus_uniform(load<Words>(bits + i))) * smaller(v, filled(1));
    store(out + i, factor * v * root(v > 0 ? v : Pack{}));
    count = list_failures(0.75 * d * ((t * t) * (t * t)) < slack, i, doubtful, count);
  }
  return count;
}

// The sums run in four lanes, whatever the width of a pack.
inline double reflect_in_slices(const Slices& slices, int first, int last, double lower,
                                double upper, double jitter, SliceSums& sums) {
  const Slices cells = slices;  // copies, which can stay in registers
  SliceSums total = sums;
  double top = lower;
  const auto add = [&](double greatest, const SliceSums& part) {
    top = larger(greatest, top);
    total = {total.z + part.z, total.zz + part.zz, total.m + part.m, total.zm + part.zm};
  };
  const int packed = last - (last - first) % 4;
  for (int start = 0; start < 4 && first < packed; start += kWidth) {
    Pack greatest = filled(lower);
    Pack z{};
    Pack zz{};
    Pack m{};
    Pack zm{};
    for (int i = first + start; i < packed; i += 4) {
      const Pack value = reflected(cells, i, filled(lower), filled(upper), jitter);
      const auto mean = load<Pack>(cells.means + i);
      store(cells.values + i, value);
      greatest = larger(value, greatest);
      z += value;
      zz += value * value;
      m += mean;
      zm += value * mean;
    }
    for (int k = 0; k < kWidth; ++k) add(greatest[k], {z[k], zz[k], m[k], zm[k]});
  }
  for (int i = packed; i < last; ++i) {
    const double value = cells.values[i] = reflected(cells, i, lower, upper, jitter);
    add(value, {value, value * value, cells.means[i], value * cells.means[i]});
  }
  sums = total;
  return top;
}
