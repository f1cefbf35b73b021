// An order of elimination that makes little fill-in: always a vertex of least degree.
#ifndef WISHGRAPH_GRAPH_MINIMUM_DEGREE_H_
#define WISHGRAPH_GRAPH_MINIMUM_DEGREE_H_

#include <optional>
#include <vector>

#include "graph/graph.h"

namespace wishgraph {

struct Eliminations {
  Vertices order;
  std::vector<Vertices> neighbours;  // of each vertex, when it was eliminated
};

// `neighbours` are in increasing order. Once the vertices that are left are densely joined, they
// are taken as a clique. Gives up if each of them has more than `most` neighbours before that.
std::optional<Eliminations> minimum_degree(std::vector<Vertices> neighbours, int most);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_MINIMUM_DEGREE_H_
