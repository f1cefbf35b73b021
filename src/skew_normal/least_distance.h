// The shortest vector that meets a set of linear inequalities, by the dual active-set method of
// Goldfarb and Idnani (1983).
#ifndef WISHGRAPH_SKEW_NORMAL_LEAST_DISTANCE_H_
#define WISHGRAPH_SKEW_NORMAL_LEAST_DISTANCE_H_

#include "skew_normal/design.h"

namespace wishgraph {

// Minimises |b|^2 subject to offsets + X b >= 0, where X holds the design's ones and its other
// covariates, and `offsets` is padded with infinities. The result always meets the inequalities.
// Once the minimum is known to be above `bound`, the search ends early, with some b that is above
// it too.
Vector least_distance(const SkewDesign& design, const Vector& offsets, double bound);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_LEAST_DISTANCE_H_
