// The chain over graphs, of either kind, for data with latent cells. Each sweep draws those cells,
// and then makes ordinary sweeps for the completed data. The prior's scale must be the identity.
#ifndef WISHGRAPH_POSTERIOR_LATENT_CHAIN_H_
#define WISHGRAPH_POSTERIOR_LATENT_CHAIN_H_

#include "posterior/chain.h"
#include "rows/latent_data.h"

namespace wishgraph {

// The chain for the model's type, on complete data.
ChainOutput run_model_chain(const GraphModel& model, const SparseDraw& start,
                            const ChainSettings& settings, Seed seed, const Poll& poll);

// `latent` is part of the chain's state. In every draw, a ranked variable has variance 1.
ChainOutput run_latent_chain(GraphModel model, const LatentData& data, SparseDraw start,
                             Matrix& latent, const ChainSettings& settings, Seed seed,
                             const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_LATENT_CHAIN_H_
