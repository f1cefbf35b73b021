// The core's runner, on RcppParallel's TBB, or on standard threads where that is not in use.
#ifndef WISHGRAPH_THREADS_H_
#define WISHGRAPH_THREADS_H_

#include "numeric/runner.h"

namespace wishgraph {

// `check_interrupt` is only ever called on the thread that makes the runner. Once it has
// thrown, the other tasks stop at their next poll.
Runner threaded_runner(int threads, const Poll& check_interrupt);

}  // namespace wishgraph

#endif  // WISHGRAPH_THREADS_H_
