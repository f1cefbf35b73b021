// What the kernels share. Like them, this is included once for each width of vector, inside an
// unnamed namespace that defines kWidth, the types of vector, and the few operations that the
// compiler's own do not cover.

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
