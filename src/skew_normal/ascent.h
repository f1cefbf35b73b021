// A local maximum of the gain, by Newton's method, or the path along which alpha diverges.
#ifndef WISHGRAPH_SKEW_NORMAL_ASCENT_H_
#define WISHGRAPH_SKEW_NORMAL_ASCENT_H_

#include "graph/poll.h"
#include "skew_normal/gain.h"

namespace wishgraph {

struct Ascent {
  GainPoint point;
  bool converged = false;
  bool diverged = false;  // |alpha| passed the limit, and the gain was still rising
};

inline bool is_better(const Ascent& a, const Ascent& b) {
  return a.point.objective > b.point.objective;
}

Ascent ascend(const SkewDesign& design, double tau, bool penalised, Vector start,
              double alpha_limit, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_ASCENT_H_
