// Positions for the vertices of a connected graph that keep them apart and off its edges.
#ifndef WISHGRAPH_DRAWING_LAYOUT_H_
#define WISHGRAPH_DRAWING_LAYOUT_H_

#include <vector>

#include "graph/graph.h"
#include "graph/poll.h"
#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Lengths are in units in which each vertex has an area of about 1 to itself.
struct LayoutProblem {
  Matrix distances;         // how far apart each two vertices should be
  std::vector<Edge> edges;  // those to keep clear of vertices and of one another
  Vector importance;        // of each of those, from 0 to 1
  double half_side;         // of the square, about the origin, that should hold the vertices
};

struct Layout {
  Matrix positions;  // a row for each vertex
  double cost;       // lower is better
};

// Improves `start` by simulated annealing, as Davidson and Harel (1996) do. The cost is the stress
// of Kamada and Kawai (1989), plus penalties for vertices that are close to one another, close to
// an edge or outside the square, and for crossings.
Layout annealed_layout(const LayoutProblem& problem, const Matrix& start, Seed seed,
                       const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_DRAWING_LAYOUT_H_
