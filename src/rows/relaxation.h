// Gibbs steps for normal vectors whose precision matrix is sparse and too large to factor.
#ifndef WISHGRAPH_ROWS_RELAXATION_H_
#define WISHGRAPH_ROWS_RELAXATION_H_

#include "kernels/random.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

// Row k of `values` is a vector x of coefficients, one for each variable. With row k of `sums` as
// c, its log density is x'Kc - multiples[k] x'Kx / 2 - the sum of ridges[j] x[j]^2 / 2. Takes
// several sweeps of over-relaxed steps (Adler 1981), which leave that distribution as it is.
void relax(const SparseSymmetric& precision, const Vector& multiples, const Matrix& sums,
           const Vector& ridges, Matrix& values, RandomStream& random);

// The same for the coefficients of regressors whose sums of squares and products are `squares`, in
// place of a diagonal of multiples.
void relax_together(const SparseSymmetric& precision, Matrix squares, const Matrix& sums,
                    const Vector& ridges, Matrix& values, RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_RELAXATION_H_
