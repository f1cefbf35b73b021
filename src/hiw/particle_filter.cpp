#include "hiw/particle_filter.h"

#include <algorithm>
#include <cmath>

#include "numeric/special.h"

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
  void resample(double total_weight, RandomStream& random);

  const RowPlan& plan_;
  Vector memory_;
  Particles particles_{};
  Arrays entries_{};
  double* weights_ = nullptr;
  std::vector<int> childless_;
  std::vector<int> parents_;
};

ParticleFilter::ParticleFilter(const RowPlan& plan, int count)
    : plan_(plan), childless_(count), parents_(count + 1) {
  const Arrays arrays = aligned_arrays(memory_, plan.slot_count + plan.widest_row + 2, count);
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
    const double effective_size = square(sums.sum) / sums.sum_of_squares;
    if (effective_size > 0.5 * n && !is_last) continue;
    log_estimate += std::log(sums.sum / n) - sums.least_penalty / 2;
    if (!is_last) resample(sums.sum, random);
  }
  return log_estimate;
}

// Systematic resampling in place: a particle with children stays where it is, and its further
// children overwrite the particles with none.
void ParticleFilter::resample(double total_weight, RandomStream& random) {
  const int n = particles_.count;
  const double per_weight = n / total_weight;
  double position = random.uniform();
  int placed = 0;
  int vacancies = 0;
  int copies = 0;
  for (int i = 0; i < n; ++i) {
    position += weights_[i] * per_weight;
    const int reached = i + 1 == n ? n : std::min(static_cast<int>(position), n);
    const int children = reached - placed;
    placed = reached;
    // Written without branches for the common counts 0, 1 and 2, which are unpredictable.
    childless_[vacancies] = i;
    vacancies += children == 0 ? 1 : 0;
    parents_[copies] = i;
    copies += children > 1 ? 1 : 0;
    for (int child = 2; child < children; ++child) parents_[copies++] = i;
  }
  for (int slot = 0; slot < plan_.slot_count; ++slot) {
    double* sum = particles_.sums[slot];
    for (int k = 0; k < copies; ++k) sum[childless_[k]] = sum[parents_[k]];
  }
  std::fill_n(particles_.penalties, n, 0.0);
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
