// A Markov chain over graphs and the matrix that is zero off them. It sees the data only as a scale
// matrix, D + W, and knows nothing of rows.
#ifndef WISHGRAPH_CHAINS_CHAIN_H_
#define WISHGRAPH_CHAINS_CHAIN_H_

#include "draws/sparse_draws.h"
#include "graph/poll.h"
#include "kernels/random.h"
#include "numeric/memory.h"

namespace wishgraph {

class Chain {
 public:
  virtual ~Chain() = default;

  virtual void sweep(RandomStream& random, const Poll& poll) = 0;
  // Adds to each entry off the diagonal its edge's probability in the last sweep: a conditional
  // probability where the chain has one, and otherwise 0 or 1. `sums` has padded columns;
  // for a wide model it has one, with a row for each listed pair.
  virtual void add_edge_probabilities(Matrix& sums) const = 0;
  // After a sweep, a chain that approximates its prior improves the approximation.
  virtual void learn_prior(RandomStream& /*random*/, const Poll& /*poll*/) {}

  // Says that the model's posterior scale has changed.
  virtual void observe() {}
  // Multiplies each variable by its factor.
  virtual void rescale(const Vector& factors) = 0;

  virtual SparseDraw draw() = 0;
  virtual Matrix precision() = 0;
  virtual Vector variances() = 0;
  // Under the prior, given all but the variables' scales, each diagonal entry of the precision
  // matrix is chi-squared on so many degrees of freedom. Zero means that its log is flat.
  virtual Vector scale_degrees() const = 0;
  // What a slab is learned from; empty without one. First each variable's entry of the precision
  // matrix times its sample variance, on average since the last survey. Then, for each pair, the
  // slope and the precision of the likelihood of its effect, with the rest of a column integrated
  // out.
  virtual Vector survey(RandomStream& /*random*/, const Poll& /*poll*/) { return {}; }

  // With the draw, this is all that a chain needs to go on.
  virtual void save(Memory& memory) const = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_CHAIN_H_
