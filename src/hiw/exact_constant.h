// The G-Wishart constants that need no Monte Carlo. I_G(delta, D) is the integral of
// |K|^((delta - 2) / 2) exp(-tr(K D) / 2) over the free entries of K.
#ifndef WISHGRAPH_HIW_EXACT_CONSTANT_H_
#define WISHGRAPH_HIW_EXACT_CONSTANT_H_

#include "graph/graph.h"
#include "graph/poll.h"
#include "numeric/matrix.h"
#include "numeric/partial_matrix.h"

namespace wishgraph {

// log I_G on a complete graph (Roverato 2002, equation 2).
double log_complete_constant(double delta, int size, double log_determinant);
double log_complete_constant(double delta, const Matrix& scale);

// log I_G(delta, D) less log I_G(delta, the correlations of D).
double log_rescaling(double delta, const PartialMatrix& scale);

// log I_G on a graph that `chord` makes decomposable. With G* that graph and E the symmetric unit
// matrix at the chord, I_G(delta, D) is the integral over t of I_G*(delta, D + itE) / (2 pi) (Wong,
// Moffa and Kuipers, arXiv:2404.06803). `completion` is any positive definite completion of D, or
// empty for the identity.
double log_one_chord_constant(double delta, const Graph& graph, Edge chord,
                              const Matrix& completion, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_EXACT_CONSTANT_H_
