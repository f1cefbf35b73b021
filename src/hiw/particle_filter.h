// The importance sampler with resampling: one group of particles gives one unbiased estimate of
// I_G.
#ifndef WISHGRAPH_HIW_PARTICLE_FILTER_H_
#define WISHGRAPH_HIW_PARTICLE_FILTER_H_

#include <vector>

#include "graph/poll.h"
#include "hiw/row_plan.h"
#include "numeric/matrix.h"
#include "numeric/random.h"

namespace wishgraph {

class ParticleFilter {
 public:
  // `count` is a multiple of kVectorStep.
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

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PARTICLE_FILTER_H_
