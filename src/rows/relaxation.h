// Gibbs steps for normal vectors whose precision matrix is sparse and too large to factor.
#ifndef WISHGRAPH_ROWS_RELAXATION_H_
#define WISHGRAPH_ROWS_RELAXATION_H_

#include "kernels/random.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

// Each row x of `values`, with its row c of the `centres`, has the density
// exp(-((x - c)' K (x - c) + sum of ridge_j x_j^2) / 2). `ridges` may be empty. Takes several sweeps
// of over-relaxed steps (Adler 1981), which leave that distribution as it is.
void relax(const SparseSymmetric& precision, const Matrix& centres, const Vector& ridges,
           Matrix& values, RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_RELAXATION_H_
