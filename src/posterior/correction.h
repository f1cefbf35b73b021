// The correction to the surrogate J_G. A chain's target has, in place of the prior constant I_G,
//
//   J_G exp(tilt(number of edges) - the sum of the offsets of the edges).
//
// Both are learned as the chain runs, from probes of its graphs. docs/methods.md gives the reasons.
#ifndef WISHGRAPH_POSTERIOR_CORRECTION_H_
#define WISHGRAPH_POSTERIOR_CORRECTION_H_

#include <vector>

#include "numeric/memory.h"
#include "posterior/prior_probe.h"

namespace wishgraph {

class Correction {
 public:
  Correction(double delta, int size, const Memory& memory);

  const Vector& offsets() const { return offsets_; }
  const Vector& tilt() const { return tilt_; }

  // Probes the graph, in whose last sweep the edges had these conditional odds.
  void learn(const PriorSurrogate& graph, Arrays odds, RandomStream& random, const Poll& poll);
  void save(Memory& memory) const;

 private:
  // What a probe says of one pair: the log of J_G's ratio over the true one.
  struct Reading {
    double error;
    double noise;  // an estimate of that error's variance
    double doubt;  // q (1 - q), for the edge's conditional probability q
  };

  void learn_tilt(const std::vector<Reading>& readings, int edges);
  void learn_offsets(const std::vector<Reading>& readings, int edges);

  PriorProbe probe_;
  double probes_;
  int knot_spacing_;
  Vector offsets_;
  Vector tilt_;
  Vector offset_weights_;
  Vector slopes_;  // the mean error of an edge at each knot, a number of edges
  Vector slope_weights_;
  Vector leftover_;  // the weighted sum of the squared errors that the offsets left, and its weight
};

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_CORRECTION_H_
