// The estimate of tau: its profile on a grid and at the edges of the data, with each peak refined.
#ifndef WISHGRAPH_SKEW_NORMAL_TAU_SEARCH_H_
#define WISHGRAPH_SKEW_NORMAL_TAU_SEARCH_H_

#include "skew_normal/clique_fit.h"

namespace wishgraph {

// With a penalty, tau has one too: that of a normal prior with standard deviation 3.
Ascent estimate_tau(const CliqueFit& problem, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_TAU_SEARCH_H_
