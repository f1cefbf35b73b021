#include "chains/concentration_chain.h"

#include <algorithm>

namespace wishgraph {
namespace {

// A variable redraws its residual variance if a neighbour has this squared correlation with it.
constexpr double kCollinear = 0.6;

}  // namespace

ConcentrationChain::ConcentrationChain(const GraphModel& model, const SparseDraw& start,
                                       const Memory& memory)
    : ColumnChain(model, start, memory, model.posterior_delta(), model.posterior_scale,
                  start.dense(),
                  recall(memory, "inverse", memory.count("inverse") * pair_count(model.size() + 1)),
                  memory.count("inverse") > 0 ? start.log_determinant : 0),
      partners_(find_partners(model.posterior_scale)) {}

void ConcentrationChain::sweep(RandomStream& random, const Poll& poll) {
  for (int j = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    update_column(j, random);
    redraw_regression(j, random);
    for (const Partner partner : partners_[j]) share_neighbours(j, partner.vertex, random);
  }
  state_.apply_updates();
}

Vector ConcentrationChain::scale_degrees() const {
  Vector result(size_);
  for (int v = 0; v < size_; ++v) result[v] = model_.delta + graph_.degree(v);
  return result;
}

void ConcentrationChain::save(Memory& memory) const {
  memory["inverse"] = state_.packed_inverse();
  prior_.save(memory);
}

// Column updates barely move the residual variance of a variable that a neighbour nearly repeats.
void ConcentrationChain::redraw_regression(int j, RandomStream& random) {
  const std::vector<Partner>& partners = partners_[j];
  const auto closest = std::find_if(partners.begin(), partners.end(),
                                    [&](Partner v) { return graph_.adjacent(v.vertex, j); });
  if (closest == partners.end() || closest->squared_correlation < kCollinear) return;
  const int others = graph_.degree(closest->vertex) - 1;
  if (others < 1) return;
  int countdown = random.below(others);
  int k = 0;
  graph_.for_neighbours(closest->vertex, [&](int v) {
    if (v != j && countdown-- == 0) k = v;
  });
  PairRegression regression = regression_on(closest->vertex, k);
  if (!regression.regress(j)) return;
  const int cut = graph_.adjacent(k, j) ? PairRegression::kNeither : 1;
  regression.move_precision(cut, random);
  regression.draw(cut, random);
}

// If i and k are joined, every neighbour of the two chooses again between them.
void ConcentrationChain::share_neighbours(int i, int k, RandomStream& random) {
  if (!graph_.adjacent(i, k)) return;
  PairRegression regression = regression_on(i, k);
  graph_.for_neighbours(i, k, [&](int j) {
    if (j != i && j != k && prior_.is_free(j, i) && prior_.is_free(j, k) && regression.regress(j)) {
      choose_ends({i, k}, j, regression, random);
    }
  });
}

// Chooses among joining j to the first end alone, to the second alone, and to both. The triangle
// factors are dear, so they are left out of a Gibbs step, and only decide whether a change
// stands.
void ConcentrationChain::choose_ends(const std::array<int, 2>& ends, int j,
                                     PairRegression& regression, RandomStream& random) {
  constexpr int kNeither = PairRegression::kNeither;
  const std::array<int, 2> lacks{!graph_.adjacent(j, ends[0]), !graph_.adjacent(j, ends[1])};
  const int old_cut = kNeither - 2 * lacks[0] - lacks[1];
  // With both edges, each end is a common neighbour of j and the other.
  const auto odds = [&](int side) {
    return prior_.pair_odds(j, ends[side]) *
           graph_.edge_factor(graph_.common(j, ends[side]) + lacks[1 - side]) *
           graph_.degree_factor(graph_.degree(ends[side]) + lacks[side] - 1);
  };
  const std::array<double, 2> ratios = regression.ratios_without();
  const double without_first = ratios[0] / odds(0);
  const double without_one = without_first + ratios[1] / odds(1);
  const int extra = lacks[0] + lacks[1] - 1;
  const double both = prior_.shared_odds(graph_.edge_count() + extra) *
                      graph_.degree_factor(graph_.degree(j) + extra);
  const double target = random.uniform() * (without_one + both);
  const int proposal = int{target >= without_first} + int{target >= without_one};
  if (proposal == old_cut) return;

  if (old_cut != kNeither) prior_.flip(ends[old_cut], j);
  const auto factor = [&](int cut) {
    return cut == kNeither ? 1 : graph_.triangle_factor(ends[cut], j);
  };
  const int cut = random.uniform() * factor(proposal) < factor(old_cut) ? proposal : old_cut;
  if (cut != kNeither) prior_.flip(ends[cut], j);
  if (cut != old_cut) regression.draw(cut, random);
}

SparseDraw starting_concentration(const GraphModel& model, double mean_degree, RandomStream& random,
                                  const Poll& poll) {
  const int size = model.size();
  Matrix independent(size, size);
  for (int v = 0; v < size; ++v) {
    independent(v, v) = model.posterior_delta() / model.posterior_scale(v, v);
  }
  const Graph graph = starting_graph(model, mean_degree, random);
  ColumnGibbs state(model.posterior_delta(), model.posterior_scale, independent);
  state.run_sweeps(kSettlingSweeps, graph, random, poll);
  return sparse_draw(state.matrix(), state.log_determinant(),
                     [&](int i, int j) { return graph.adjacent(i, j); });
}

}  // namespace wishgraph
