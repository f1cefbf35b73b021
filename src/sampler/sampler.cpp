#include "sampler/sampler.h"

#include <algorithm>
#include <chrono>
#include <memory>
#include <utility>

#include "chains/concentration_chain.h"
#include "chains/covariance_chain.h"
#include "forest_chain/forest_chain.h"
#include "groups/group_link.h"
#include "local_chain/local_chain.h"
#include "rows/modelled_rows.h"
#include "rows/skewed_rows.h"
#include "rows/tied_rows.h"
#include "sampler/between_graph.h"
#include "sampler/skew_start.h"
#include "skew_chain/skew_chain.h"

namespace wishgraph {
namespace {

// Each adds up to two to the mean degree.
constexpr int kGrowingSweeps = 4;

// Null where the scatter matrix is fixed, and for no data.
std::unique_ptr<Rows> make_rows(const GraphModel& model, const Table& table, BetweenGraph* between,
                                const Memory& memory, const Poll& poll) {
  if (table.values.rows() == 0) return nullptr;
  if (model.family == GraphFamily::kSkewNormal) return std::make_unique<SkewedRows>(table, memory);
  if (!table.windows.empty()) return std::make_unique<ModelledRows>(table, between, memory, poll);
  if (table.has_ranks()) return std::make_unique<TiedRows>(table, memory);
  return std::make_unique<LatentRows>(table, memory);
}

// Whether `steps`, which are local ones, kept within their limit on work. A wide model has no other
// way to go on.
template <typename Steps>
bool are_affordable(const GraphModel& model, const Steps& steps) {
  try {
    steps();
    return true;
  } catch (const Failure&) {
    if (model.is_wide()) throw;
    return false;
  }
}

// A chain takes local steps where the model allows them, until they cost more than dense ones. From
// then on it has an inverse.
bool takes_local_steps(const GraphModel& model, const ChainState& state) {
  return model.local.sweep_work > 0 && state.memory.count("inverse") == 0;
}

std::unique_ptr<Chain> make_chain(const GraphModel& model, Rows* rows, ChainState& state,
                                  const Poll& poll) {
  const auto start = [&](const auto& first_draw) -> const SparseDraw& {
    RandomStream random(state.seed().child(0));
    if (!state.draw) state.draw = first_draw(model, state.starting_degree, random, poll);
    return *state.draw;
  };
  switch (model.family) {
    case GraphFamily::kHomogeneous:
      return forest_chain(model, start(starting_forest), state.memory);
    case GraphFamily::kCovariance:
      return covariance_chain(model, start(starting_covariance), state.memory);
    case GraphFamily::kSkewNormal:
      return skew_chain(model, dynamic_cast<HiddenColumn*>(rows), start(starting_concentration),
                        state.memory);
    default:
      if (takes_local_steps(model, state) && state.draw) {
        return std::make_unique<LocalChain>(model, *state.draw);
      }
      if (model.slab.exists()) {
        return std::make_unique<SlabChain>(model, start(starting_concentration), state.memory);
      }
      return std::make_unique<ConcentrationChain>(model, start(starting_concentration),
                                                  state.memory);
  }
}

// The model for one group's chain. A beta-Bernoulli edge prior becomes even odds, since the link
// applies it instead.
GraphModel linked(GraphModel model) {
  if (!model.edge_prior.is_shared()) return model;
  Matrix even(model.size(), model.size());
  for (int j = 1; j < model.size(); ++j) {
    for (int i = 0; i < j; ++i) even.set_symmetric(i, j, 0.5);
  }
  EdgePrior own(even);
  own.set_boosts(model.edge_prior.boosts());
  model.edge_prior = own;
  return model;
}

// The rows and the chain of one group, or of all the data.
class Member {
 public:
  Member(const Population& group, bool is_linked, const Schedule& schedule, const Poll& poll)
      : schedule_(schedule),
        is_linked_(is_linked),
        has_ranks_(group.table->has_ranks()),
        first_model_(*group.model),
        model_(is_linked ? linked(*group.model) : *group.model),
        between_(group.table->between_shape > 0
                     ? std::make_unique<BetweenGraph>(*group.table, group.state->memory, poll)
                     : nullptr),
        rows_(make_rows(model_, *group.table, between_.get(), group.state->memory, poll)),
        sums_(model_.is_wide() ? Matrix(length(model_.local.listed_pairs), 1)
                               : Matrix(padded(model_.size()), model_.size())),
        arrow_sums_((rows_ ? rows_->arrow_probabilities().size() : 0) +
                    (between_ ? pair_count(model_.size()) : 0)) {
    if (!group.state->draw && takes_local_steps(model_, *group.state)) grow(*group.state, poll);
    set_chain(make_chain(model_, rows_.get(), *group.state, poll));
    restore(group.state->memory, "sums", sums_);
    restore(group.state->memory, "arrow_sums", arrow_sums_);
  }

  Chain& chain() { return *chain_; }
  void sweep(RandomStream& random, const Poll& poll) {
    if (local_ != nullptr) {
      const SparseDraw before =
          model_.is_wide() ? SparseDraw() : sparse_draw(local_->sparse_precision(), 0);
      if (are_affordable(model_, [&] { local_->sweep(random, poll); })) return;
      const Matrix present = std::exchange(model_.posterior_scale, first_model_.posterior_scale);
      set_chain(std::make_unique<SlabChain>(model_, before, Memory()));
      model_.posterior_scale = present;
      chain_->observe();
    }
    chain_->sweep(random, poll);
  }
  void add_edge_probabilities() { chain_->add_edge_probabilities(sums_); }

  void save(ChainState& state) {
    state.draw = chain_->draw();
    chain_->save(state.memory);
    if (rows_) rows_->save(state.memory);
    if (between_) between_->save(state.memory);
    state.memory["sums"] = sums_.values();
    if (!arrow_sums_.empty()) state.memory["arrow_sums"] = arrow_sums_;
  }

  void update_rows(bool is_kept, RandomStream& random, const Poll& poll) {
    if (!rows_) return;
    const Vector degrees = chain_->scale_degrees();
    if (model_.is_wide()) {
      auto& rows = dynamic_cast<ModelledRows&>(*rows_);
      chain_->rescale(rows.update_wide(local_->sparse_precision(), degrees, random, poll));
      model_.local.root = rows.take_root();
    } else {
      chain_->rescale(rows_->update(chain_->precision(), degrees, random, poll));
      take_scatter();
    }
    chain_->observe();
    if (is_kept && !arrow_sums_.empty()) {
      Vector probabilities = rows_->arrow_probabilities();
      if (between_) between_->add_probabilities(probabilities);
      add_scaled(1, probabilities.data(), arrow_sums_.data(), length(arrow_sums_));
    }
  }

  void refresh_rows(int turn, RandomStream& random) {
    if (!rows_ || !rows_->can_refresh()) return;
    rows_->refresh(turn, chain_->precision(), random);
    take_scatter();
    chain_->observe();
  }

  void record(std::int64_t number, RandomStream& random, ChainRecords& records, const Poll& poll) {
    if ((number - schedule_.last_discarded) % schedule_.thinning != 0) return;
    if (schedule_.surveys) records.surveys.push_back(chain_->survey(random, poll));
    if (rows_) chain_->rescale(rows_->standardise(has_ranks_ ? chain_->variances() : Vector()));
    records.draws.push_back(chain_->draw());
    if (rows_) {
      records.draws.back().rows =
          rows_->record(rows_->records_with_precision() ? chain_->precision() : Matrix(), random);
    }
    if (between_) records.draws.back().rows.between = between_->edges();

    const std::vector<std::int64_t>& ends = schedule_.batch_ends;
    const auto end = std::find(ends.begin(), ends.end(), number);
    if (end == ends.end()) return;
    const std::int64_t sweeps = number - (end == ends.begin() ? schedule_.last_discarded : end[-1]);
    // Every sweep visits a pair from both ends.
    const double visits = 2.0 * schedule_.graph_sweeps * static_cast<double>(sweeps);
    Vector& means = records.edge_means.emplace_back();
    for (int k = 0; model_.is_wide() && k < sums_.rows(); ++k)
      means.push_back(sums_(k, 0) / visits);
    for (int j = 1; j < sums_.columns(); ++j) {
      for (int i = 0; i < j; ++i) means.push_back((sums_(i, j) + sums_(j, i)) / visits);
    }
    for (double& total : arrow_sums_) {
      means.push_back(std::exchange(total, 0) / static_cast<double>(sweeps));
    }
    sums_.reset(sums_.rows(), sums_.columns());
    records.imputed.push_back(rows_ ? rows_->imputed() : Vector());
    if (is_linked_ && rows_) records.scatters.push_back(upper_triangle(model_.posterior_scale));
  }

 private:
  void take_scatter() {
    model_.posterior_scale = rows_->scatter();
    for (int v = 0; v < model_.size(); ++v) model_.posterior_scale(v, v) += 1;
  }

  void set_chain(std::unique_ptr<Chain> chain) {
    chain_ = std::move(chain);
    local_ = dynamic_cast<LocalChain*>(chain_.get());
  }

  // Gives the state its first draw, unless that costs too much. The rows take part, since the
  // residuals of their first fit may show edges that are not there.
  void grow(ChainState& state, const Poll& poll) {
    RandomStream random(state.seed().child(0));
    set_chain(std::make_unique<LocalChain>(model_, independent_start(model_), true));
    are_affordable(model_, [&] {
      for (int sweep = 0; sweep < kGrowingSweeps; ++sweep) {
        update_rows(false, random, poll);
        chain_->sweep(random, poll);
      }
      state.draw = chain_->draw();
    });
    if (rows_) model_ = first_model_;
  }

  const Schedule& schedule_;
  bool is_linked_;
  bool has_ranks_;
  const GraphModel& first_model_;  // from which every chain takes its partners
  GraphModel model_;               // for the rows as they now stand
  std::unique_ptr<BetweenGraph> between_;
  std::unique_ptr<Rows> rows_;
  std::unique_ptr<Chain> chain_;
  LocalChain* local_ = nullptr;  // the chain, while it is one
  Matrix sums_;
  Vector arrow_sums_;  // and after those, the sums of any edges between subjects
};

class Sampler {
 public:
  Sampler(const std::vector<Population>& groups, const Schedule& schedule, const Poll& poll)
      : groups_(groups), schedule_(schedule), records_(groups.size()) {
    std::vector<LinkableChain*> chains;
    std::vector<Memory> memories;
    for (const Population& group : groups) {
      members_.push_back(std::make_unique<Member>(group, groups.size() > 1, schedule, poll));
      chains.push_back(dynamic_cast<LinkableChain*>(&members_.back()->chain()));
      memories.push_back(std::exchange(group.state->memory, {}));
    }
    if (groups.size() == 1) return;
    if (std::count(chains.begin(), chains.end(), nullptr) > 0) throw Failure("damaged");
    link_.emplace(*groups[0].model, chains, memories);
  }

  void sweep(std::int64_t number, RandomStream& random, const Poll& poll) {
    const bool is_kept = number > schedule_.last_discarded;
    for (auto& member : members_) member->update_rows(is_kept, random, poll);
    for (int repeat = 0; repeat < schedule_.graph_sweeps; ++repeat) {
      for (int g = 0; repeat > 0 && g < length(members_); ++g)
        members_[g]->refresh_rows(repeat - 1, random);
      link_ ? link_->sweep(is_kept, random, poll) : members_[0]->sweep(random, poll);
      if (!is_kept) continue;
      for (auto& member : members_) member->add_edge_probabilities();
    }
    if (link_ && is_probed(number)) link_->prepare_probes();
    for (int g = 0; g < length(members_); ++g) {
      if (is_probed(number)) members_[g]->chain().learn_prior(random, poll);
      if (is_kept) members_[g]->record(number, random, records_[g], poll);
    }
  }

  std::vector<ChainRecords> finish(std::int64_t sweeps) {
    for (int g = 0; g < length(members_); ++g) {
      ChainState& state = *groups_[g].state;
      state.sweeps = sweeps;
      members_[g]->save(state);
      if (link_) link_->save(g, state.memory);
    }
    return std::move(records_);
  }

 private:
  // The probes are timed so that one comes just before the first kept sweep, if it can.
  bool is_probed(std::int64_t number) const {
    const std::int64_t since = number - std::max<std::int64_t>(schedule_.last_discarded, 1);
    return schedule_.probe_interval > 0 && since % schedule_.probe_interval == 0;
  }

  const std::vector<Population>& groups_;
  const Schedule& schedule_;
  std::vector<std::unique_ptr<Member>> members_;
  std::optional<GroupLink> link_;
  std::vector<ChainRecords> records_;
};

}  // namespace

std::vector<ChainRecords> advance_groups(const std::vector<Population>& groups,
                                         const Schedule& schedule, std::int64_t until,
                                         double seconds, const Poll& poll) {
  using Clock = std::chrono::steady_clock;
  const auto [model, table, state] = groups[0];
  if (state->sweeps >= until) return std::vector<ChainRecords>(groups.size());
  // A new skew-normal chain starts from trial runs. Those come through here too, and are told apart
  // by the "powers" in their memory.
  if (model->family == GraphFamily::kSkewNormal && table->values.rows() > 0 && !state->draw &&
      state->memory.count("powers") == 0) {
    start_from_trials(*model, *table, *state, poll);
  }
  Sampler sampler(groups, schedule, poll);
  std::int64_t sweeps = state->sweeps;
  const Clock::time_point start = Clock::now();
  do {
    RandomStream random(state->seed().child(++sweeps));
    sampler.sweep(sweeps, random, poll);
  } while (sweeps < until && std::chrono::duration<double>(Clock::now() - start).count() < seconds);
  return sampler.finish(sweeps);
}

}  // namespace wishgraph
