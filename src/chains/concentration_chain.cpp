#include "chains/concentration_chain.h"

#include <algorithm>

namespace wishgraph {
namespace {

// A variable redraws its residual variance if a neighbour has this squared correlation with it.
constexpr double kCollinear = 0.6;

// What each kind of column takes before the posterior scale.
template <typename Column>
decltype(auto) first_argument(const GraphModel& model) {
  if constexpr (std::is_same_v<Column, SlabColumn>) {
    return (model);
  } else {
    return model.posterior_delta();
  }
}

}  // namespace

template <typename Column>
PrecisionChain<Column>::PrecisionChain(const GraphModel& model, const SparseDraw& start,
                                       const Memory& memory)
    : Base(model, start, memory, first_argument<Column>(model), model.posterior_scale,
           start.dense(),
           recall(memory, "inverse", memory.count("inverse") * pair_count(model.size() + 1)),
           memory.count("inverse") > 0 ? start.log_determinant : 0),
      partners_(find_partners(model.posterior_scale)) {}

template <typename Column>
void PrecisionChain<Column>::begin_scan(RandomStream& random) {
  if constexpr (kHasSlab) state_.use(random);
}

template <typename Column>
void PrecisionChain<Column>::observe() {
  if constexpr (kHasSlab) state_.observe();
}

template <typename Column>
void PrecisionChain<Column>::sweep(RandomStream& random, const Poll& poll) {
  begin_scan(random);
  for (int j = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    Base::update_column(j, random);
    redraw_regression(j, random);
    for (const Partner partner : partners_[j]) share_neighbours(j, partner.vertex, random);
  }
  state_.apply_updates();
}

// A slab changes its units with the variables, so its edges add nothing.
template <typename Column>
Vector PrecisionChain<Column>::scale_degrees() const {
  Vector result(size_);
  for (int v = 0; v < size_; ++v) result[v] = model_.delta + (kHasSlab ? 0 : graph_.degree(v));
  return result;
}

template <typename Column>
Vector PrecisionChain<Column>::survey(RandomStream& random, const Poll& poll) {
  Vector result;
  if constexpr (kHasSlab) {
    state_.use(random);
    result = state_.take_mean_precisions();
    for (int j = 1; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      Base::start_column(j);
      for (int k = 0; k < j; ++k) {
        const NeighbourFactor::Unexplained outside{state_.variances()[k], state_.residuals()[k]};
        const auto [slope, precision] =
            state_.likelihood(k, graph_.adjacent(k, j) ? state_.without(k) : outside);
        result.insert(result.end(), {slope, precision});
      }
      state_.abandon();
    }
  }
  return result;
}

template <typename Column>
void PrecisionChain<Column>::save(Memory& memory) const {
  memory["inverse"] = state_.packed_inverse();
  prior_.save(memory);
}

// Column updates barely move the residual variance of a variable that a neighbour nearly repeats.
template <typename Column>
void PrecisionChain<Column>::redraw_regression(int j, RandomStream& random) {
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
  try_regression({closest->vertex, k}, j, cut, regression, random);
}

// The draw takes a slab to have a density of 1 at every effect, and a Metropolis step mends that.
template <typename Column>
bool PrecisionChain<Column>::try_regression(const std::array<int, 2>& ends, int j, int cut,
                                            PairRegression& regression, RandomStream& random) {
  [[maybe_unused]] const std::array<double, 3> entries = regression.propose(cut, random);
  if constexpr (kHasSlab) {
    const auto density = [&](int a, int b) { return state_.density(a, b, state_.matrix()(a, b)); };
    double ratio = state_.density(ends[0], ends[1], entries[2]) / density(ends[0], ends[1]);
    for (const int side : {0, 1}) {
      ratio *= (side == cut ? 1 : state_.density(ends[side], j, entries[side])) /
               (state_.matrix()(ends[side], j) == 0 ? 1 : density(ends[side], j));
    }
    if (!(random.uniform() < ratio)) return false;
  }
  regression.accept(cut);
  return true;
}

// If i and k are joined, every neighbour of the two chooses again between them.
template <typename Column>
void PrecisionChain<Column>::share_neighbours(int i, int k, RandomStream& random) {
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
template <typename Column>
void PrecisionChain<Column>::choose_ends(const std::array<int, 2>& ends, int j,
                                         PairRegression& regression, RandomStream& random) {
  constexpr int kNeither = PairRegression::kNeither;
  const std::array<int, 2> lacks{!graph_.adjacent(j, ends[0]), !graph_.adjacent(j, ends[1])};
  const int old_cut = kNeither - 2 * lacks[0] - lacks[1];
  // With both edges, each end is a common neighbour of j and the other.
  const auto odds = [&](int side) {
    if constexpr (kHasSlab) return prior_.pair_odds(j, ends[side]) / state_.unit(j, ends[side]);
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
  const bool stands = random.uniform() * factor(proposal) < factor(old_cut) &&
                      try_regression(ends, j, proposal, regression, random);
  const int cut = stands ? proposal : old_cut;
  if (cut != kNeither) prior_.flip(ends[cut], j);
}

template class PrecisionChain<ColumnGibbs>;
template class PrecisionChain<SlabColumn>;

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
