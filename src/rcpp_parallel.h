#ifndef WISHGRAPH_RCPP_PARALLEL_H_
#define WISHGRAPH_RCPP_PARALLEL_H_

// RcppParallel 5.1.6 derives from std::iterator, which C++17 deprecates. Warnings in its headers
// are not ours to mend.
#pragma GCC system_header

#include <RcppParallel.h>

#if RCPP_PARALLEL_USE_TBB
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#endif

#endif  // WISHGRAPH_RCPP_PARALLEL_H_
