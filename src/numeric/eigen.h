#ifndef WISHGRAPH_NUMERIC_EIGEN_H_
#define WISHGRAPH_NUMERIC_EIGEN_H_

// Eigen 3.3 makes GCC print pages of warnings, which are not ours to mend.
#pragma GCC system_header

// By default Eigen puts work arrays of up to 128 KB on the stack, two at a time, and that is the
// whole stack of a thread on musl. Above this many bytes they go on the heap, where the cost of
// allocating is small beside the arithmetic on an array so large.
#define EIGEN_STACK_ALLOCATION_LIMIT 16384

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/Eigenvalues>

#endif  // WISHGRAPH_NUMERIC_EIGEN_H_
