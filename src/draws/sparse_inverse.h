// The inverse of a draw's matrix, in time that follows its edges.
#ifndef WISHGRAPH_DRAWS_SPARSE_INVERSE_H_
#define WISHGRAPH_DRAWS_SPARSE_INVERSE_H_

#include "draws/sparse_draws.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Eliminates the vertices that have few neighbours, inverts what is left as a dense matrix, and
// puts the others back by the recursion of Takahashi, Fagan and Chen (1973). Throws a Failure if
// the matrix is not positive definite.
Matrix sparse_inverse(const SparseDraw& draw);

}  // namespace wishgraph

#endif  // WISHGRAPH_DRAWS_SPARSE_INVERSE_H_
