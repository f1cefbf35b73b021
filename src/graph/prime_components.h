// The decomposition of a graph along its complete separators.
#ifndef WISHGRAPH_GRAPH_PRIME_COMPONENTS_H_
#define WISHGRAPH_GRAPH_PRIME_COMPONENTS_H_

#include <vector>

#include "graph/graph.h"
#include "graph/poll.h"

namespace wishgraph {

struct Component {
  Vertices vertices;   // increasing
  Vertices separator;  // increasing: the vertices shared with earlier components
  bool complete;

  // The vertices that no earlier component holds.
  Vertices residual() const;
};

// The prime components in a perfect sequence (Roverato 2002, section 2.2). They are the cliques of
// a minimal chordal cover, merged across every separator that is incomplete in the graph itself
// (Olesen and Madsen 2002).
std::vector<Component> prime_components(const Graph& graph, const Poll& poll);

// The edges that a minimal chordal cover adds.
std::vector<Edge> chordal_fill_in(const Graph& graph, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_PRIME_COMPONENTS_H_
