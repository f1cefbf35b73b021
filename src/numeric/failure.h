// The failures that a user's input can cause in the core. R turns them into classed errors.
#ifndef WISHGRAPH_NUMERIC_FAILURE_H_
#define WISHGRAPH_NUMERIC_FAILURE_H_

#include <stdexcept>
#include <utility>

#include "graph/graph.h"

namespace wishgraph {

class Failure : public std::runtime_error {
 public:
  // `kind` names an entry of `core_messages` in R/base-core.R.
  explicit Failure(const char* kind, Vertices vertices = {})
      : std::runtime_error(kind), vertices_(std::move(vertices)) {}

  const Vertices& vertices() const { return vertices_; }

 private:
  Vertices vertices_;
};

// Runs `work` on a subgraph, and restates any failure in the vertices of the whole graph.
template <typename Work>
auto blaming(const Vertices& vertices, const Work& work) {
  try {
    return work();
  } catch (const Failure& failure) {
    Vertices blamed = failure.vertices();
    for (int& v : blamed) v = vertices[v];
    throw Failure(failure.what(), blamed.empty() ? vertices : blamed);
  }
}

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_FAILURE_H_
