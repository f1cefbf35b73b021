// The start of a skew-normal chain. Real rows are often skewed in several ways, and a chain tends
// to keep the first that it meets. So short trials look for those ways. The chains share out the
// ones that could matter, and get replicas to cross between them.
#ifndef WISHGRAPH_SAMPLER_SKEW_START_H_
#define WISHGRAPH_SAMPLER_SKEW_START_H_

#include "sampler/sampler.h"

namespace wishgraph {

// Sets the draw and the memory of `state`. All chains make the same trials.
void start_from_trials(const GraphModel& model, const Table& table, ChainState& state,
                       const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SAMPLER_SKEW_START_H_
