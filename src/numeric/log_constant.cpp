#include "numeric/log_constant.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {
namespace {

// Fewer groups would make the standard error itself too uncertain for a normal interval.
constexpr double kFirstGroups = 32;
// Above this relative variance a group's estimate is so skewed that the spread of a few understates
// the error. The groups are then made larger.
constexpr double kMaxGroupVariance = 0.5;
constexpr double kMaxGroupDoubles = 2e7;
// A search for a better sampler pays once this many more draws are needed.
constexpr double kDrawsWorthTuning = 1e5;
// Enough to keep threads evenly loaded, and to draw a smooth history.
constexpr int kTasksPerRound = 64;
// Bounds on a task and on a round, in nanoseconds, so that no interrupt waits long.
constexpr double kMaxTaskWork = 2e7;
constexpr double kMaxRoundWork = 1e9;

}  // namespace

bool LogConstant::is_reliable() const {
  return exact_ || groups_.relative_variance() <= 2 * kMaxGroupVariance;
}

void LogConstant::restart() {
  groups_ = {};
  history_.clear();
}

// Runs rounds of sampling. What a round does depends only on the results of earlier rounds, and
// its tasks are merged in order, so the number of threads changes nothing.
class Refinement {
 public:
  Refinement(std::vector<LogConstant>& constants, const RefineOptions& options, Seed seed,
             const Runner& runner)
      : constants_(constants), options_(options), seed_(seed), runner_(runner) {}

  void run(const VarianceGoal& goal) {
    while (true) {
      Vector groups = first_groups();
      if (total(groups).draws == 0) groups = further_groups(goal());
      if (total(groups).draws == 0) return;
      sample(groups);
    }
  }

 private:
  struct Effort {
    double draws = 0;
    double work = 0;
  };
  struct Job {
    int constant;
    int groups;
    LogMean result;
  };

  Effort total(const Vector& groups) const {
    Effort effort;
    for (int i = 0; i < length(groups); ++i) {
      effort.draws += groups[i] * constants_[i].sampler_.group_size;
      effort.work += groups[i] * constants_[i].sampler_.group_size * constants_[i].sampler_.cost;
    }
    return effort;
  }

  // The share of an effort that the limits still allow.
  double affordable_share(Effort effort) const {
    return std::min((options_.max_draws - spent_.draws) / effort.draws,
                    (options_.max_work - spent_.work) / effort.work);
  }

  // Starts the constants that have no estimate, and restarts those whose groups are too small.
  Vector first_groups() {
    Vector groups(constants_.size(), 0.0);
    for (int i = 0; i < length(constants_); ++i) {
      LogConstant& constant = constants_[i];
      if (constant.exact_) continue;
      const double larger = 4.0 * constant.sampler_.group_size;
      const double draws = kFirstGroups * larger;
      if (constant.draws() > 0 && constant.groups_.relative_variance() > kMaxGroupVariance &&
          larger * constant.sampler_.particle_doubles < kMaxGroupDoubles &&
          affordable_share({draws, draws * constant.sampler_.cost}) >= 1) {
        constant.sampler_.group_size *= 4;
        constant.restart();
      }
      if (constant.draws() == 0) groups[i] = kFirstGroups;
    }
    return groups;
  }

  Vector further_groups(const Vector& wanted) {
    Vector groups(constants_.size(), 0.0);
    for (int i = 0; i < length(constants_); ++i) {
      const LogConstant& constant = constants_[i];
      const double excess = constant.variance() / wanted[i];
      if (!(excess > 1) || !std::isfinite(constant.estimate())) continue;
      // An early variance is rough, so a long run goes in stages; the last overshoots a little.
      groups[i] = std::ceil(constant.groups_.count() * (std::min(1.05 * excess, 16.0) - 1));
    }
    const Effort effort = total(groups);
    if (effort.draws == 0) return groups;
    const double share = std::clamp(affordable_share(effort), 0.0, 1.0);
    for (double& count : groups) count = std::floor(count * share);
    if (share == 1) improve_samplers(wanted, groups);
    return groups;
  }

  void improve_samplers(const Vector& wanted, Vector& groups) {
    for (int i = 0; i < length(constants_); ++i) {
      LogConstant& constant = constants_[i];
      if (groups[i] == 0 || !constant.sampler_.improve) continue;
      if (constant.draws() * (constant.variance() / wanted[i] - 2) < kDrawsWorthTuning) continue;
      const auto improve = std::exchange(constant.sampler_.improve, nullptr);
      std::optional<GroupSampler> better = improve(constant.estimate(), runner_.poll);
      if (!better) continue;
      better->group_size = constant.sampler_.group_size;
      constant.sampler_ = std::move(*better);
      constant.restart();
      groups[i] = std::max(groups[i], kFirstGroups);
    }
  }

  void sample(const Vector& groups) {
    const Effort effort = total(groups);
    spent_.draws += effort.draws;
    spent_.work += effort.work;
    const double task_work = std::min(effort.work / kTasksPerRound, kMaxTaskWork);
    std::vector<Job> jobs;
    double queued_work = 0;
    for (int i = 0; i < length(groups); ++i) {
      if (groups[i] == 0) continue;
      const double group_work = constants_[i].sampler_.group_size * constants_[i].sampler_.cost;
      const auto per_task = static_cast<std::int64_t>(std::ceil(task_work / group_work));
      for (auto left = static_cast<std::int64_t>(groups[i]); left > 0; left -= per_task) {
        jobs.push_back({i, static_cast<int>(std::min(left, per_task)), {}});
        queued_work += jobs.back().groups * group_work;
        if (queued_work < kMaxRoundWork || length(jobs) < kTasksPerRound) continue;
        run_jobs(jobs);
        queued_work = 0;
      }
    }
    run_jobs(jobs);
  }

  void run_jobs(std::vector<Job>& jobs) {
    runner_.run(length(jobs), [&](int j) {
      const LogConstant& constant = constants_[jobs[j].constant];
      jobs[j].result = constant.sampler_.sample(jobs[j].groups, constant.sampler_.group_size,
                                                seed_.child(jobs_done_ + j), runner_.poll);
    });
    for (const Job& job : jobs) {
      LogConstant& constant = constants_[job.constant];
      constant.groups_.merge(job.result);
      if (options_.keep_history && constant.groups_.count() >= 4) {
        constant.history_.push_back({constant.draws(), constant.estimate(), constant.variance()});
      }
    }
    jobs_done_ += jobs.size();
    jobs.clear();
  }

  std::vector<LogConstant>& constants_;
  const RefineOptions& options_;
  Seed seed_;
  const Runner& runner_;
  Effort spent_;
  std::uint64_t jobs_done_ = 0;
};

void refine(std::vector<LogConstant>& constants, const VarianceGoal& goal,
            const RefineOptions& options, Seed seed, const Runner& runner) {
  Refinement(constants, options, seed, runner).run(goal);
}

Vector cheapest_variances(const std::vector<LogConstant>& constants, const Vector& coefficients,
                          double target_se) {
  // Neyman's allocation: a term's share of the variance follows the root of variance times work.
  Vector shares(constants.size());
  double total_share = 0;
  double variance = 0;
  for (int i = 0; i < length(constants); ++i) {
    const double own = square(coefficients[i]) * constants[i].variance();
    shares[i] = std::sqrt(own * constants[i].work());
    total_share += shares[i];
    variance += own;
  }
  Vector wanted(constants.size(), kInfinity);
  if (!(variance > square(target_se))) return wanted;
  for (int i = 0; i < length(constants); ++i) {
    if (shares[i] > 0) wanted[i] = square(target_se / coefficients[i]) * shares[i] / total_share;
  }
  return wanted;
}

}  // namespace wishgraph
