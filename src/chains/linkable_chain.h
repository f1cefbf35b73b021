// A chain whose edges can be decided from outside, together with those of other chains.
#ifndef WISHGRAPH_CHAINS_LINKABLE_CHAIN_H_
#define WISHGRAPH_CHAINS_LINKABLE_CHAIN_H_

#include "chains/chain.h"
#include "priors/graph_prior.h"

namespace wishgraph {

class LinkableChain : public Chain {
 public:
  virtual GraphPrior& prior() = 0;

  // A *scan* takes the place of a sweep. For each column j, it opens the column, visits its edges
  // in increasing order of their other end k, and closes it.
  virtual void begin_scan(RandomStream& /*random*/) {}
  virtual void open_column(int j) = 0;
  // The odds of the edge, with the column integrated out, if its prior odds were even.
  virtual double evidence(int k, int j) = 0;
  // Sets the edge, and records its conditional `odds` for the estimate of its probability.
  virtual void decide(int k, int j, bool is_present, double odds) = 0;
  // Flips an edge of the open column, before the visits begin. Returns the odds of its new state
  // against the old, if its prior odds were even.
  virtual double toggle(int k, int j) = 0;
  virtual void close_column(RandomStream& random) = 0;
  virtual void end_scan() = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_LINKABLE_CHAIN_H_
