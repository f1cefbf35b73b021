// The importance sampler with resampling: one group of particles gives one unbiased estimate of
// I_G.
#ifndef WISHGRAPH_HIW_PARTICLE_FILTER_H_
#define WISHGRAPH_HIW_PARTICLE_FILTER_H_

#include "graph/poll.h"
#include "hiw/row_plan.h"
#include "kernels/random.h"
#include "numeric/log_mean.h"

namespace wishgraph {

// Runs independent groups, each of `group_size` particles (a multiple of kVectorStep).
LogMean sample_groups(const RowPlan& plan, int groups, int group_size, Seed seed, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PARTICLE_FILTER_H_
