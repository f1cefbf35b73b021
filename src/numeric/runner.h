// The hooks through which the core runs tasks on threads. The bindings supply them.
#ifndef WISHGRAPH_NUMERIC_RUNNER_H_
#define WISHGRAPH_NUMERIC_RUNNER_H_

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "graph/poll.h"

namespace wishgraph {

using Task = std::function<void(int)>;

struct Runner {
  // Calls task(0), ..., task(count - 1) in any order, perhaps at the same time, and rethrows the
  // exception of the first task that failed. A task draws from a random stream of its own, so that
  // threads never change a result.
  std::function<void(int count, const Task& task)> run;
  Poll poll;
};

// A runner for work that is already inside a task.
inline Runner serial_runner(const Poll& poll) {
  return {[](int count, const Task& task) {
            for (int i = 0; i < count; ++i) task(i);
          },
          poll};
}

// make(0), ..., make(count - 1), in order.
template <typename Value, typename Make>
std::vector<Value> make_in_parallel(int count, const Runner& runner, const Make& make) {
  std::vector<std::optional<Value>> made(count);
  runner.run(count, [&](int i) { made[i].emplace(make(i)); });
  std::vector<Value> values;
  values.reserve(count);
  for (std::optional<Value>& value : made) values.push_back(std::move(*value));
  return values;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_RUNNER_H_
