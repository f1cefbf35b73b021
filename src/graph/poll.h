// The hook through which long computations can be interrupted.
#ifndef WISHGRAPH_GRAPH_POLL_H_
#define WISHGRAPH_GRAPH_POLL_H_

#include <functional>

namespace wishgraph {

// Called now and then, from any thread. It throws when the computation is to stop.
using Poll = std::function<void()>;

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_POLL_H_
