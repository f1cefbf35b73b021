// The least eigenvalue of a large sparse matrix.
#ifndef WISHGRAPH_NUMERIC_LEAST_EIGENVALUE_H_
#define WISHGRAPH_NUMERIC_LEAST_EIGENVALUE_H_

#include "kernels/random.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

// That of V^(1/2) K V^(1/2), where V has the `variances` on its diagonal, by Lanczos's method. It
// errs upwards, by a few percent. It is zero if the method finds that K is not positive definite.
double least_eigenvalue(const SparseSymmetric& matrix, const Vector& variances,
                        RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LEAST_EIGENVALUE_H_
