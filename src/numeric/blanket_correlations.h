// The partial correlation of every pair, given only the neighbours of its two ends. If those hold
// all their neighbours in the true graph, it estimates the partial correlation given all variables.
#ifndef WISHGRAPH_NUMERIC_BLANKET_CORRELATIONS_H_
#define WISHGRAPH_NUMERIC_BLANKET_CORRELATIONS_H_

#include <vector>

#include "graph/poll.h"
#include "numeric/matrix.h"

namespace wishgraph {

// For each pair.
struct BlanketCorrelations {
  Vector values;
  std::vector<int> given;  // the number of variables
};

// Takes at most so many neighbours, in turn from the two ends' lists.
BlanketCorrelations blanket_correlations(const Matrix& scatter,
                                         const std::vector<Vertices>& neighbours, int most,
                                         const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_BLANKET_CORRELATIONS_H_
