#include "chains/concentration_chain.h"

#include <algorithm>

namespace wishgraph {
namespace {

// Each change in a move with a partner updates the whole inverse. Beyond this size those would take
// most of a sweep, and so become rarer, down to this chance.
constexpr double kAlwaysSharedSize = 150;
constexpr double kLeastSharingChance = 0.04;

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
      moves_(state_, prior_, model.posterior_scale, model.posterior_delta(), mixture(),
             find_partners(model.posterior_scale)),
      collinear_(state_, prior_, collinear_pairs(moves_.partners())) {}

template <typename Column>
SlabMixture* PrecisionChain<Column>::mixture() {
  if constexpr (kHasSlab) return &state_.mixture();
  return nullptr;
}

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
  const double chance = std::max(square(kAlwaysSharedSize / size_), kLeastSharingChance);
  for (int j = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    Base::update_neighbours(j, random);
    collinear_.move(j, random);
    state_.draw(random);
    moves_.move_around(j, chance, random);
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
    result = mixture()->take_mean_precisions();
    for (int j = 1; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      Base::start_column(j);
      for (int k = 0; k < j; ++k) {
        const NeighbourFactor::Unexplained outside{state_.variances()[k], state_.residuals()[k]};
        const auto [slope, precision] =
            mixture()->likelihood(k, j, graph_.adjacent(k, j) ? state_.without(k) : outside);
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
