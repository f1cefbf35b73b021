#include "hiw/particle_filter.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "numeric/resampler.h"

namespace wishgraph {
namespace {

class ParticleFilter {
 public:
  ParticleFilter(const RowPlan& plan, int count);
  ParticleFilter(const ParticleFilter&) = delete;
  ParticleFilter& operator=(const ParticleFilter&) = delete;

  // The logarithm of the estimate from a fresh group.
  double run(RandomStream& random, const Poll& poll);

 private:
  void resample(int row, double total_weight, RandomStream& random);

  const RowPlan& plan_;
  Vector memory_;
  Particles particles_{};
  Arrays entries_{};
  double* weights_ = nullptr;
  Resampler resampler_;
};

ParticleFilter::ParticleFilter(const RowPlan& plan, int count) : plan_(plan), resampler_(count) {
  const Arrays arrays = aligned_arrays(memory_, length(plan.slots) + plan.widest_row + 2, count);
  weights_ = arrays[0];
  entries_ = {arrays[2], arrays.stride};
  particles_ = {{arrays[2 + plan.widest_row], arrays.stride}, arrays[1], count};
}

double ParticleFilter::run(RandomStream& random, const Poll& poll) {
  const int n = particles_.count;
  double log_estimate = plan_.log_bound;
  std::fill_n(particles_.penalties, n, 0.0);
  for (int r = 0; r < length(plan_.rows); ++r) {
    if (r % 32 == 31) poll();
    const Row& row = plan_.rows[r];
    draw_row(row, entries_, particles_, random);
    const bool is_last = r + 1 == length(plan_.rows);
    if (row.fill_count() == 0 && !is_last) continue;
    const WeightSums sums = kernels().weigh(particles_.penalties, weights_, n);
    if (sums.least_penalty == kInfinity) return -kInfinity;
    if (!sums.is_uneven(n) && !is_last) continue;
    log_estimate += sums.log_mean(n);
    if (!is_last) resample(r, sums.sum, random);
  }
  return log_estimate;
}

void ParticleFilter::resample(int row, double total_weight, RandomStream& random) {
  const int copies = resampler_.choose(weights_, total_weight, random.uniform());
  for (int slot = 0; slot < length(plan_.slots); ++slot) {
    if (!plan_.slots[slot].is_needed_after(row)) continue;
    double* sum = particles_.sums[slot];
    for (int k = 0; k < copies; ++k) sum[resampler_.target(k)] = sum[resampler_.source(k)];
  }
  std::fill_n(particles_.penalties, particles_.count, 0.0);
}

}  // namespace

LogMean sample_groups(const RowPlan& plan, int groups, int group_size, Seed seed,
                      const Poll& poll) {
  RandomStream random(seed);
  ParticleFilter filter(plan, group_size);
  LogMean result;
  for (int group = 0; group < groups; ++group) result.add(filter.run(random, poll));
  return result;
}

}  // namespace wishgraph
