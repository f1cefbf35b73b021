// The moves, within a column step, on a variable's edges to two others that nearly repeat each
// other. One of those can stand in for the other. And where the variable depends on their
// difference, either edge alone fits far worse than both or neither, so the two must come and go
// together.
#ifndef WISHGRAPH_CHAINS_COLLINEAR_MOVES_H_
#define WISHGRAPH_CHAINS_COLLINEAR_MOVES_H_

#include <algorithm>
#include <utility>
#include <vector>

#include "chains/partners.h"
#include "priors/graph_prior.h"

namespace wishgraph {

// `Column` is a ColumnGibbs or a SlabColumn.
template <typename Column>
class CollinearMoves {
 public:
  // The first two must outlive the moves.
  CollinearMoves(Column& state, GraphPrior& prior, std::vector<Edge> pairs)
      : state_(state), prior_(prior), graph_(prior.graph()), pairs_(std::move(pairs)) {}

  // Within the step for column j.
  void move(int j, RandomStream& random) {
    for (const auto [a, b] : pairs_) {
      if (!prior_.is_free(a, j) || !prior_.is_free(b, j)) continue;
      if (graph_.adjacent(a, j) == graph_.adjacent(b, j)) {
        try_both(a, b, j, random);
      } else {
        graph_.adjacent(a, j) ? try_swap(a, b, j, random) : try_swap(b, a, j, random);
      }
    }
  }

 private:
  using Unexplained = typename Column::Unexplained;
  // Two absent edges are proposed with this many times their guessed odds as the chance.
  static constexpr double kGuessMargin = 4;

  // The guess is the same whether both edges are there or neither.
  double guessed_odds(int a, int b, int j, const typename Column::UnexplainedPair& pair) const {
    const int others = graph_.edge_count() - 2 * int{graph_.adjacent(a, j)};
    return square(prior_.shared_odds(others) * graph_.edge_factor(0)) * state_.pair_ratio(pair) *
           (prior_.pair_odds(a, j) * state_.typical_density(a)) *
           (prior_.pair_odds(b, j) * state_.typical_density(b));
  }

  double odds(int k, int j, Unexplained part, double offset = 0) {
    return prior_.shared_odds(graph_.edge_count() - int{graph_.adjacent(k, j)}) *
           prior_.own_odds(k, j) * state_.ratio_unit() * state_.ratio(k, part, offset);
  }

  void try_swap(int from, int to, int j, RandomStream& random) {
    const Unexplained present = state_.without(from);
    const Unexplained absent = state_.in_place_of(from, to);
    const double offset = std::max(state_.exponent(from, present), state_.exponent(to, absent));
    const double needed = random.uniform() * odds(from, j, present, offset);
    prior_.flip(from, j);
    const bool is_moved = needed < odds(to, j, absent, offset);
    prior_.flip(is_moved ? to : from, j);
    if (!is_moved) return;
    state_.remove(from);
    state_.add(to);
  }

  void try_both(int a, int b, int j, RandomStream& random) {
    const bool is_present = graph_.adjacent(a, j);
    auto pair = is_present ? state_.without(a, b) : state_.outside(a, b, state_.inverse_at(a, b));
    const double chance = std::min(kGuessMargin * guessed_odds(a, b, j, pair), 1.0);
    if (!(is_present ? chance > 0 : random.uniform() < chance)) return;
    if (random.uniform() < 0.5) {
      std::swap(a, b);
      std::swap(pair.parts[0], pair.parts[1]);
    }
    is_present ? try_removal(a, b, j, pair.parts[0], chance, random)
               : try_addition(a, b, j, pair.parts[0], chance, random);
  }

  // Under a slab, a comes with the component that it would draw alone.
  void try_addition(int a, int b, int j, Unexplained alone, double chance, RandomStream& random) {
    const double first = odds(a, j, alone);
    state_.add(a);
    prior_.flip(a, j);
    if (random.uniform() * chance <
        first * odds(b, j, {state_.variances()[b], state_.residuals()[b]})) {
      state_.add(b);
      prior_.flip(b, j);
    } else {
      state_.remove(a);
      prior_.flip(a, j);
    }
  }

  void try_removal(int a, int b, int j, Unexplained alone, double chance, RandomStream& random) {
    const double second = odds(b, j, state_.without(b));
    prior_.flip(b, j);
    if (random.uniform() * odds(a, j, alone) * second < chance) {
      state_.remove(b);
      state_.remove(a);
      prior_.flip(a, j);
    } else {
      prior_.flip(b, j);
    }
  }

  Column& state_;
  GraphPrior& prior_;
  const PriorSurrogate& graph_;
  std::vector<Edge> pairs_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_COLLINEAR_MOVES_H_
