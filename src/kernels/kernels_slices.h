// The kernels that move ranked cells within their slices. They take vectors of up to eight.

// For normal numbers, to the rounding of a float. It splits off a power of two, which leaves a
// factor between the roots of 1/2 and 2, and takes the series of atanh for that.
inline Floats logarithm(Floats x) {
  constexpr std::uint32_t kShift = 0x3F800000U - 0x3F3504F3U;
  const auto bits = reinterpret_cast<HalfWords>(x);
  const HalfWords biased = (bits + kShift) >> 23;
  const auto factor = reinterpret_cast<Floats>(bits - ((biased - 127) << 23));
  const Floats power = reinterpret_cast<Floats>(biased | 0x4B000000U) - (0x1p23F + 127);
  const Floats s = (factor - 1) / (factor + 1);
  const Floats t = s * s;
  const Floats series = (2 + t * (2.0F / 3)) + (t * t) * (2.0F / 5 + t * (2.0F / 7));
  return power * static_cast<float>(kLogTwo) + s * series;
}

// The height takes 23 bits, and the uniform draw the other 9. Floats are twice as quick, and move
// the ends of a slice by a ten-millionth of its width, but never past the value.
inline void slice_normals(const double* values, const double* means, double variance,
                          const std::uint64_t* bits, double* radii, double* uniforms, int n) {
  const auto twice = static_cast<float>(2 * variance);
  for (int i = 0; i < n; i += 2 * kWidth) {
    const int next = i + kWidth < n ? i + kWidth : i;
    const Pack low = magnitude(load<Pack>(values + i) - load<Pack>(means + i));
    const Pack high = magnitude(load<Pack>(values + next) - load<Pack>(means + next));
    const auto word = load<HalfWords>(bits + i / 2);
    const Floats height = 2 - reinterpret_cast<Floats>((word >> 9) | 0x3F800000U);
    const Floats deviation = narrowed(low, high);
    const Floats radius = root(deviation * deviation - twice * logarithm(height));
    const Floats uniform = reinterpret_cast<Floats>((word << 23 >> 9) | 0x40002000U) - 3;
    store(radii + next, larger(upper_half(radius), high));
    store(radii + i, larger(lower_half(radius), low));
    store(uniforms + next, upper_half(uniform));
    store(uniforms + i, lower_half(uniform));
  }
}

// The new value of variable i, or those of a pack of them.
template <typename Value>
inline Value reflected(const Slices& slices, int i, Value lower, Value upper, double jitter) {
  const auto mean = load<Value>(slices.means + i);
  const auto radius = load<Value>(slices.radii + i);
  const Value from = larger(mean - radius, lower);
  const Value to = smaller(mean + radius, upper);
  const Value step = jitter * load<Value>(slices.uniforms + i) * (to - from);
  const Value above = magnitude((to - load<Value>(slices.values + i)) + step);
  return larger(to - magnitude((to - from) - above), from);
}

inline void reflect_between_limits(const Slices& slices, const std::uint8_t* places,
                                   const Limits& limits, double jitter, int n) {
  const Slices cells = slices;  // copies, which can stay in registers
  const Limits ends = limits;
  for (int i = 0; i < n; i += kWidth) {
    Pack lower;
    Pack upper;
    look_up_limits(ends, places + i, lower, upper);
    const auto value = load<Pack>(cells.values + i);
    store(cells.values + i, value < upper ? reflected(cells, i, lower, upper, jitter) : value);
  }
}
