// PD-completion on one prime component, which takes iteration unless the component is complete.
#ifndef WISHGRAPH_NUMERIC_PRIME_COMPLETION_H_
#define WISHGRAPH_NUMERIC_PRIME_COMPLETION_H_

#include "graph/poll.h"
#include "numeric/matrix.h"
#include "numeric/partial_matrix.h"

namespace wishgraph {

// The greatest number of vertices in an incomplete prime component that is to be completed.
constexpr int kMaxCompletionSize = 5000;

// For a result that is returned or enters a formula.
constexpr double kFullAccuracy = 1e-13;
// For a result that only guides an integral, which is right for any positive definite completion.
constexpr double kGuideAccuracy = 1e-4;

// The PD-completion of a partial matrix with a diagonal of ones. At any `accuracy` the result is
// positive definite and agrees with the specified entries. Throws a Failure if there is none.
Matrix complete_prime(const PartialMatrix& correlations, double accuracy, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_PRIME_COMPLETION_H_
