// What a long computation must remember to go on exactly where it stopped: named lists of numbers.
// Checkpoints store them, so a name keeps its meaning for ever.
#ifndef WISHGRAPH_NUMERIC_MEMORY_H_
#define WISHGRAPH_NUMERIC_MEMORY_H_

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>

#include "numeric/failure.h"
#include "numeric/matrix.h"

namespace wishgraph {

using Memory = std::map<std::string, Vector>;

// The numbers of that name, or `count` zeros where there are none.
inline Vector recall(const Memory& memory, const std::string& name, std::size_t count) {
  const auto found = memory.find(name);
  Vector values = found == memory.end() ? Vector(count, 0.0) : found->second;
  if (values.size() != count) throw Failure("damaged");
  return values;
}

// Sets the numbers to those of that name, if there are any.
inline void restore(const Memory& memory, const std::string& name, Vector& values) {
  if (memory.count(name) > 0) values = recall(memory, name, values.size());
}
inline void restore(const Memory& memory, const std::string& name, Matrix& matrix) {
  if (memory.count(name) == 0) return;
  const Vector values = recall(memory, name, matrix.values().size());
  std::copy(values.begin(), values.end(), matrix.column(0));
}

// The entries whose names begin with `prefix`, under the rest of their names.
inline Memory part_of(const Memory& memory, const std::string& prefix) {
  Memory part;
  for (const auto& [name, values] : memory) {
    if (name.compare(0, prefix.size(), prefix) == 0) part[name.substr(prefix.size())] = values;
  }
  return part;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_MEMORY_H_
