// Matrix completion on any graph (Roverato 2002, section 2.1 and appendix A).
#ifndef WISHGRAPH_NUMERIC_COMPLETION_H_
#define WISHGRAPH_NUMERIC_COMPLETION_H_

#include "graph/poll.h"
#include "numeric/matrix.h"
#include "numeric/partial_matrix.h"

namespace wishgraph {

// The positive definite matrix that agrees with `partial` and whose inverse is zero off the graph.
// Throws a Failure, which names a prime component, if there is none. prime_completion.h explains
// `accuracy`.
Matrix pd_complete(const PartialMatrix& partial, double accuracy, const Poll& poll);

// Throws as pd_complete() would, but never builds more than one prime component.
void check_completion_exists(const PartialMatrix& partial, const Poll& poll);

// What the densities need of a PD-completion X, found one prime component at a time.
struct CompletionSummary {
  double log_determinant = 0;
  double log_isserlis_determinant = 0;  // on the diagonal and the edges
  double trace = 0;                     // tr(X^-1 other)
};
CompletionSummary summarise_completion(const PartialMatrix& partial, const PartialMatrix& other,
                                       const Poll& poll);

// Sets the entries above the diagonal and off the graph so that phi' phi is zero there: equation
// (10). The diagonal must be positive, and the lower triangle zero.
Matrix triangular_complete(Matrix phi, const Graph& graph, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_COMPLETION_H_
