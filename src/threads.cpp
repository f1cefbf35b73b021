#include "threads.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <string_view>
#include <system_error>
#include <thread>
#include <vector>

#include "rcpp_parallel.h"

namespace wishgraph {
namespace {

// A forked child, as in parallel::mclapply(), has none of its parent's worker threads.
const auto kLoadingProcess = getpid();

constexpr std::chrono::milliseconds kPollInterval{50};

// Thrown in the remaining tasks after an interrupt.
struct Cancelled : std::exception {};

class Interrupts {
 public:
  explicit Interrupts(Poll check) : check_(std::move(check)) {}

  void poll() {
    if (interrupted_) throw Cancelled();
    if (!on_main_thread() || Clock::now() < next_check_) return;
    next_check_ = Clock::now() + kPollInterval;
    try {
      check_();
    } catch (...) {
      interrupt_ = std::current_exception();
      interrupted_ = true;
      throw;
    }
  }

  bool on_main_thread() const { return std::this_thread::get_id() == main_thread_; }

  void rethrow() const {
    if (interrupted_) std::rethrow_exception(interrupt_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  Poll check_;
  std::thread::id main_thread_ = std::this_thread::get_id();
  Clock::time_point next_check_ = Clock::now() + kPollInterval;
  std::atomic<bool> interrupted_{false};
  std::exception_ptr interrupt_;
};

// Every thread takes the next task until none is left, which balances tasks of unequal length.
class TaskQueue {
 public:
  TaskQueue(int count, const Task& task, Interrupts& interrupts)
      : count_(count), failed_at_(count), task_(task), interrupts_(interrupts) {}

  void work() {
    change_active(1);
    take_tasks();
    change_active(-1);
    if (interrupts_.on_main_thread()) wait_for_others();
  }

  void rethrow() const {
    interrupts_.rethrow();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void take_tasks() {
    const int chunk = 1 + count_ / 1024;
    for (int i = next_.fetch_add(chunk); i < failed_at_; i = next_.fetch_add(chunk)) {
      const int end = std::min(i + chunk, count_);
      // An exception waits until every thread has stopped.
      try {
        interrupts_.poll();
        for (; i < end; ++i) task_(i);
      } catch (...) {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (i > failed_at_) return;
        failed_at_ = i;
        failure_ = std::current_exception();
      }
    }
  }

  void change_active(int change) {
    const std::lock_guard<std::mutex> lock(mutex_);
    active_ += change;
    idle_.notify_all();
  }

  // Only the main thread can notice an interrupt, so it keeps looking while others finish.
  void wait_for_others() {
    try {
      for (;;) {
        std::unique_lock<std::mutex> lock(mutex_);
        if (idle_.wait_for(lock, kPollInterval, [this] { return active_ == 0; })) return;
        lock.unlock();
        interrupts_.poll();
      }
    } catch (...) {
      // Interrupts has kept the exception, for rethrow().
    }
  }

  int count_;
  std::atomic<int> next_{0};
  std::atomic<int> failed_at_;
  const Task& task_;
  Interrupts& interrupts_;
  std::mutex mutex_;
  std::condition_variable idle_;
  int active_ = 0;
  std::exception_ptr failure_;
};

// Stands in for RcppParallel's fallback back end, whose main thread only waits for the others and
// so could not notice an interrupt.
void work_on_new_threads(int workers, TaskQueue& queue) {
  std::vector<std::future<void>> joined_on_return;
  try {
    for (int worker = 1; worker < workers; ++worker) {
      joined_on_return.push_back(std::async(std::launch::async, [&] { queue.work(); }));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give, and fewer reach the same result.
  }
  queue.work();
}

// parallelFor() makes a TBB arena for each call. After short calls these pile up, and every later
// call is slower. So one arena for each number of threads is kept, for as long as the process.
void work_in_parallel(int workers, TaskQueue& queue) {
#if RCPP_PARALLEL_USE_TBB
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only the main thread gets here
  const char* const back_end = std::getenv("RCPP_PARALLEL_BACKEND");
  if (back_end == nullptr || std::string_view(back_end) != "tinythread") {
    static auto& arenas = *new std::map<int, tbb::task_arena>;
    arenas.try_emplace(workers, workers).first->second.execute([&] {
      tbb::parallel_for(0, workers, [&](int /*worker*/) { queue.work(); });
    });
    return;
  }
#endif
  work_on_new_threads(workers, queue);
}

}  // namespace

Runner threaded_runner(int threads, const Poll& check_interrupt) {
  const auto interrupts = std::make_shared<Interrupts>(check_interrupt);
  const auto run = [threads, interrupts](int count, const Task& task) {
    TaskQueue queue(count, task, *interrupts);
    const int workers = std::min(threads, count);
    if (workers > 1 && getpid() == kLoadingProcess && interrupts->on_main_thread()) {
      work_in_parallel(workers, queue);
    } else {
      queue.work();
    }
    queue.rethrow();
  };
  return {run, [interrupts] { interrupts->poll(); }};
}

}  // namespace wishgraph
