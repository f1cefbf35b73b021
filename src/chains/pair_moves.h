// The moves of a chain over concentration graphs on a variable and its partners, where column
// updates alone would be slow. docs/methods.md derives them.
#ifndef WISHGRAPH_CHAINS_PAIR_MOVES_H_
#define WISHGRAPH_CHAINS_PAIR_MOVES_H_

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "chains/partners.h"
#include "chains/slab_mixture.h"
#include "hiw/pair_regression.h"

namespace wishgraph {

// `State` holds K and gives entries of its inverse, as a ColumnUpdate does. `Prior` is like a
// GraphPrior, and `Scale` gives entries of the posterior scale.
template <typename State, typename Prior, typename Scale>
class PairMoves {
 public:
  // All must outlive the moves. `slab` is null under a Wishart prior.
  PairMoves(State& state, Prior& prior, const Scale& scale, double delta, SlabMixture* slab,
            std::vector<std::vector<Partner>> partners)
      : state_(state),
        prior_(prior),
        scale_(scale),
        delta_(delta),
        slab_(slab),
        partners_(std::move(partners)) {}

  const std::vector<std::vector<Partner>>& partners() const { return partners_; }

  // After the update of column j. Each partner has its turn with this chance.
  void move_around(int j, double chance, RandomStream& random) {
    redraw_regression(j, random);
    for (const Partner partner : partners_[j]) {
      if (chance >= 1 || random.uniform() < chance) share_neighbours({j, partner.vertex}, random);
    }
  }

 private:
  using Ends = std::array<int, 2>;
  using Entries = PairRegression::Entries;
  static constexpr int kNeither = PairRegression::kNeither;

  Entries covariance_of(const Ends& ends) {
    return {state_.variance(ends[0]), state_.inverse_at(ends[0], ends[1]),
            state_.variance(ends[1])};
  }

  PairRegression regression_on(const Ends& ends) {
    const auto [i, k] = ends;
    return {delta_, {scale_(i, i), scale_(i, k), scale_(k, k)}, covariance_of(ends)};
  }

  bool regress(const Ends& ends, int j, PairRegression& regression) {
    const auto [i, k] = ends;
    return regression.regress(
        {scale_(j, i), scale_(j, k), scale_(j, j)},
        {state_.inverse_at(i, j), state_.inverse_at(k, j), state_.variance(j)},
        {state_.matrix()(j, i), state_.matrix()(j, k)});
  }

  // Column updates barely move the residual variance of a variable that a neighbour nearly repeats.
  void redraw_regression(int j, RandomStream& random) {
    const auto& graph = prior_.graph();
    const std::vector<Partner>& partners = partners_[j];
    const auto closest = std::find_if(partners.begin(), partners.end(),
                                      [&](Partner v) { return graph.adjacent(v.vertex, j); });
    if (closest == partners.end() || closest->squared_correlation < kCollinear) return;
    const int others = graph.degree(closest->vertex) - 1;
    if (others < 1) return;
    int countdown = random.below(others);
    Ends ends{closest->vertex, 0};
    graph.for_neighbours(closest->vertex, [&](int v) {
      if (v != j && countdown-- == 0) ends[1] = v;
    });
    PairRegression regression = regression_on(ends);
    if (!regress(ends, j, regression)) return;
    const int cut = graph.adjacent(ends[1], j) ? kNeither : 1;
    regression.move_precision(cut, random);
    try_regression(ends, j, cut, regression, random);
  }

  // The draw takes a slab to have a density of 1 at every effect, and a Metropolis step mends that.
  bool try_regression(const Ends& ends, int j, int cut, PairRegression& regression,
                      RandomStream& random) {
    const Entries entries = regression.propose(cut, random);
    if (slab_ != nullptr) {
      const auto density = [&](int a, int b, double gain) {
        return slab_->density(a, b, state_.matrix()(a, b) + gain);
      };
      double ratio = density(ends[0], ends[1], entries[2]) / density(ends[0], ends[1], 0);
      for (const int side : {0, 1}) {
        ratio *= (side == cut ? 1 : slab_->density(ends[side], j, entries[side])) /
                 (state_.matrix()(ends[side], j) == 0 ? 1 : density(ends[side], j, 0));
      }
      if (!(random.uniform() < ratio)) return false;
    }
    state_.exchange_regression({ends[0], ends[1], j}, regression.old_column(),
                               regression.new_column());
    if (cut != kNeither) state_.clear_entry(ends[cut], j);
    regression.set_covariance(covariance_of(ends));
    return true;
  }

  // If the ends are joined, every neighbour of the two chooses again between them.
  void share_neighbours(const Ends& ends, RandomStream& random) {
    const auto& graph = prior_.graph();
    if (!graph.adjacent(ends[0], ends[1])) return;
    if (graph.degree(ends[0]) + graph.degree(ends[1]) == 2) return;
    PairRegression regression = regression_on(ends);
    graph.for_neighbours(ends[0], ends[1], [&](int j) {
      if (j != ends[0] && j != ends[1] && prior_.is_free(j, ends[0]) &&
          prior_.is_free(j, ends[1]) && regress(ends, j, regression)) {
        choose_ends(ends, j, regression, random);
      }
    });
  }

  // Chooses among joining j to the first end alone, to the second alone, and to both. The triangle
  // factors are dear, so they are left out of a Gibbs step, and only decide whether a change
  // stands.
  void choose_ends(const Ends& ends, int j, PairRegression& regression, RandomStream& random) {
    const auto& graph = prior_.graph();
    const std::array<int, 2> lacks{!graph.adjacent(j, ends[0]), !graph.adjacent(j, ends[1])};
    const int old_cut = kNeither - 2 * lacks[0] - lacks[1];
    // With both edges, each end is a common neighbour of j and the other.
    const auto odds = [&](int side) {
      if (slab_ != nullptr) return prior_.pair_odds(j, ends[side]) / slab_->unit(j, ends[side]);
      return prior_.pair_odds(j, ends[side]) *
             graph.edge_factor(graph.common(j, ends[side]) + lacks[1 - side]) *
             graph.degree_factor(graph.degree(ends[side]) + lacks[side] - 1);
    };
    const std::array<double, 2> ratios = regression.ratios_without();
    const double without_first = ratios[0] / odds(0);
    const double without_one = without_first + ratios[1] / odds(1);
    const int extra = lacks[0] + lacks[1] - 1;
    const double both = prior_.shared_odds(graph.edge_count() + extra) *
                        graph.degree_factor(graph.degree(j) + extra);
    const double target = random.uniform() * (without_one + both);
    const int proposal = int{target >= without_first} + int{target >= without_one};
    if (proposal == old_cut) return;

    if (old_cut != kNeither) prior_.flip(ends[old_cut], j);
    const auto factor = [&](int cut) {
      return cut == kNeither ? 1 : graph.triangle_factor(ends[cut], j);
    };
    const bool stands = random.uniform() * factor(proposal) < factor(old_cut) &&
                        try_regression(ends, j, proposal, regression, random);
    const int cut = stands ? proposal : old_cut;
    if (cut != kNeither) prior_.flip(ends[cut], j);
  }

  State& state_;
  Prior& prior_;
  const Scale& scale_;
  double delta_;
  SlabMixture* slab_;
  std::vector<std::vector<Partner>> partners_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_PAIR_MOVES_H_
