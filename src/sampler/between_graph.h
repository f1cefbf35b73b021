// The graph of the subjects' means: an ordinary chain, on the scatter of the means as they now
// stand.
#ifndef WISHGRAPH_SAMPLER_BETWEEN_GRAPH_H_
#define WISHGRAPH_SAMPLER_BETWEEN_GRAPH_H_

#include "chains/concentration_chain.h"
#include "rows/free_precision.h"
#include "rows/table.h"

namespace wishgraph {

class BetweenGraph : public SparsePrecision {
 public:
  // The poll must outlive it.
  BetweenGraph(const Table& table, const Memory& memory, const Poll& poll);

  Matrix draw(Matrix posterior_scale, RandomStream& random) override;
  Vector scale_degrees() const override { return chain_.scale_degrees(); }
  void rescale(const Vector& factors) override { chain_.rescale(factors); }

  // Appends each pair's conditional probability in the last draw().
  void add_probabilities(Vector& probabilities) const;
  // The edges, with their partial correlations.
  Arrows edges();
  void save(Memory& memory);

 private:
  const Poll& poll_;
  GraphModel model_;
  ConcentrationChain chain_;
  Vector draws_;  // how many there have been
  Matrix sums_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SAMPLER_BETWEEN_GRAPH_H_
