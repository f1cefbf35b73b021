#ifndef WISHGRAPH_NUMERIC_EIGEN_H_
#define WISHGRAPH_NUMERIC_EIGEN_H_

// Eigen 3.3 makes GCC print pages of warnings, which are not ours to mend.
#pragma GCC system_header

#include <Eigen/Cholesky>
#include <Eigen/Core>

#endif  // WISHGRAPH_NUMERIC_EIGEN_H_
