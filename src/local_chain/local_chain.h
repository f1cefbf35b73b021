// The chain over concentration graphs, where it takes its column steps by local solves. It has the
// target of a PrecisionChain, in time and memory that follow the edges and the listed pairs.
#ifndef WISHGRAPH_LOCAL_CHAIN_LOCAL_CHAIN_H_
#define WISHGRAPH_LOCAL_CHAIN_LOCAL_CHAIN_H_

#include <optional>

#include "chains/chain.h"
#include "chains/pair_moves.h"
#include "local_chain/local_column.h"
#include "priors/sparse_prior.h"

namespace wishgraph {

// The empty graph, with a K that suits it.
SparseDraw independent_start(const GraphModel& model);

class LocalChain : public Chain {
 public:
  // The model must outlive the chain. While it `is_growing`, a column step adds at most one edge.
  // From the empty graph, ordinary steps would join the first variables to all that they are
  // correlated with.
  LocalChain(const GraphModel& model, const SparseDraw& start, bool is_growing = false);

  // Throws the Failure "too_dense" once it is plain that the sweep costs more than the model
  // allows. The chain is then of no more use.
  void sweep(RandomStream& random, const Poll& poll) override;
  // These are unbiased estimates of the conditional probabilities, but for the least of them.
  void add_edge_probabilities(Matrix& sums) const override {
    scale_.add_by_pair(probabilities_, sums);
  }

  void observe() override;
  void rescale(const Vector& factors) override { inverse_.rescale(factors); }

  SparseDraw draw() override { return sparse_draw(inverse_.matrix(), inverse_.log_determinant()); }
  const SparseSymmetric& sparse_precision() const { return inverse_.matrix(); }
  Matrix precision() override { return inverse_.matrix().dense(); }
  Vector variances() override { return inverse_.on_graph().diagonal(); }
  Vector scale_degrees() const override;
  // For a wide model, each pair's number comes before its slope and its precision, and the number
  // of pairs that it stands for comes after. Those with small scores are only a sample.
  Vector survey(RandomStream& random, const Poll& poll) override;

  void save(Memory& memory) const override { memory["local"] = {1}; }

 private:
  SlabMixture* slab() { return slab_ ? &*slab_ : nullptr; }
  void gauge(RandomStream& random);
  void check_work(double work, int done) const;
  void swap_neighbour(int j, RandomStream& random);
  void update_edges(int j, RandomStream& random);
  void add_best_edge(int j, RandomStream& random);
  bool try_removal(int place, int j, RandomStream& random);
  bool try_addition(int place, int j, double guessed_odds, RandomStream& random);
  void move_contrasts(int j, RandomStream& random);
  double contrast_chance(int first, int second, int j) const;
  void try_contrast(int first, int second, int j, double chance, RandomStream& random);
  double exact_odds(int place, int j);
  double guessed_prior_odds(int other_edges) const;
  double visit_chance(int place) const;
  void record(int place, double probability);
  void flip(int place, int j, RandomStream& random);

  const GraphModel& model_;
  int size_;
  bool is_growing_;
  ListedScale scale_;
  SparsePrior prior_;
  LocalInverse inverse_;
  std::optional<SlabMixture> slab_;
  LocalColumn column_;
  PairMoves<LocalInverse, SparsePrior, ListedScale> moves_;
  std::vector<Vertices> copies_;  // each collinear pair, under one of its two
  Visits visits_;
  Vector probabilities_;  // for each arc, in the last sweep
  Vector totals_;         // of the weights in a swap
};

}  // namespace wishgraph

#endif  // WISHGRAPH_LOCAL_CHAIN_LOCAL_CHAIN_H_
