// log I_G is the sum of the log constants of the graph's prime components, less the sum of those of
// their separators (Roverato 2002, proposition 2). So is any signed sum of log I_G on one graph.
#ifndef WISHGRAPH_HIW_COMPONENT_SUM_H_
#define WISHGRAPH_HIW_COMPONENT_SUM_H_

#include "graph/prime_components.h"

namespace wishgraph {

// The part of that sum which has a closed form. `complete_term(vertices)` gives the term of a
// complete set, which may be empty. `incomplete_term(vertices)` gives what is known of the term of
// an incomplete component, and keeps the rest for its caller to compute.
template <typename CompleteTerm, typename IncompleteTerm>
double sum_over_components(const Graph& graph, const Poll& poll, const CompleteTerm& complete_term,
                           const IncompleteTerm& incomplete_term) {
  double total = 0;
  for (const Component& component : prime_components(graph, poll)) {
    total -= complete_term(component.separator);
    total += component.complete ? complete_term(component.vertices)
                                : incomplete_term(component.vertices);
  }
  return total;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_COMPONENT_SUM_H_
