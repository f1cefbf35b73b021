// The Markov chain over concentration graphs. It updates one variable at a time: that variable's
// edges with its column of K integrated out, and then the column. The model's prior scale must be
// the identity.
#ifndef WISHGRAPH_CHAINS_CONCENTRATION_CHAIN_H_
#define WISHGRAPH_CHAINS_CONCENTRATION_CHAIN_H_

#include <type_traits>

#include "chains/collinear_moves.h"
#include "chains/column_chain.h"
#include "chains/pair_moves.h"
#include "chains/slab_column.h"
#include "hiw/column_gibbs.h"

namespace wishgraph {

// A random graph of about this mean degree that the prior allows, with a K that suits it.
SparseDraw starting_concentration(const GraphModel& model, double mean_degree, RandomStream& random,
                                  const Poll& poll);

// Under the G-Wishart prior with a ColumnGibbs, and under a slab with a SlabColumn.
template <typename Column>
class PrecisionChain : public ColumnChain<Column> {
 public:
  // The model must outlive the chain.
  PrecisionChain(const GraphModel& model, const SparseDraw& start, const Memory& memory);

  void sweep(RandomStream& random, const Poll& poll) override;
  void begin_scan(RandomStream& random) override;
  void observe() override;

  Matrix precision() override { return state_.matrix(); }
  Vector variances() override {
    return {state_.inverse_diagonal(), state_.inverse_diagonal() + size_};
  }
  Vector scale_degrees() const override;
  Vector survey(RandomStream& random, const Poll& poll) override;

  void save(Memory& memory) const override;

 protected:
  using Base = ColumnChain<Column>;
  using Base::graph_;
  using Base::model_;
  using Base::prior_;
  using Base::size_;
  using Base::state_;

 private:
  static constexpr bool kHasSlab = std::is_same_v<Column, SlabColumn>;

  SlabMixture* mixture();

  PairMoves<ColumnUpdate, GraphPrior, Matrix> moves_;
  CollinearMoves<Column> collinear_;
};

using ConcentrationChain = PrecisionChain<ColumnGibbs>;
using SlabChain = PrecisionChain<SlabColumn>;
extern template class PrecisionChain<ColumnGibbs>;
extern template class PrecisionChain<SlabColumn>;

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_CONCENTRATION_CHAIN_H_
