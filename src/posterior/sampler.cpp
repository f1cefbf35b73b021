#include "posterior/sampler.h"

#include <algorithm>
#include <chrono>
#include <memory>
#include <utility>

#include "posterior/concentration_chain.h"
#include "posterior/covariance_chain.h"
#include "posterior/forest_chain.h"
#include "posterior/skew_chain.h"
#include "posterior/skew_start.h"
#include "rows/modelled_rows.h"
#include "rows/skewed_rows.h"

namespace wishgraph {
namespace {

// Null where the scatter matrix is fixed, and for no data.
std::unique_ptr<Rows> make_rows(const GraphModel& model, const Table& table, const Memory& memory,
                                const Poll& poll) {
  if (table.values.rows() == 0) return nullptr;
  if (model.family == GraphFamily::kSkewNormal) return std::make_unique<SkewedRows>(table, memory);
  if (!table.windows.empty()) return std::make_unique<ModelledRows>(table, memory, poll);
  return std::make_unique<LatentRows>(table.values, table.ranked, memory);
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
      return std::make_unique<ConcentrationChain>(model, start(starting_concentration),
                                                  state.memory);
  }
}

class Sampler {
 public:
  Sampler(const GraphModel& model, const Table& table, const Schedule& schedule, ChainState& state,
          const Poll& poll)
      : schedule_(schedule),
        model_(model),
        rows_(make_rows(model, table, state.memory, poll)),
        chain_(make_chain(model_, rows_.get(), state, poll)),
        sums_(padded(model.size()), model.size()),
        arrow_sums_(rows_ ? rows_->arrow_probabilities().size() : 0) {
    restore(state.memory, "sums", sums_);
    restore(state.memory, "arrow_sums", arrow_sums_);
    state.memory.clear();
  }

  void sweep(std::int64_t number, RandomStream& random, ChainRecords& records, const Poll& poll) {
    const bool is_kept = number > schedule_.last_discarded;
    if (rows_) update_rows(random, poll);
    if (is_kept && !arrow_sums_.empty()) {
      add_scaled(1, rows_->arrow_probabilities().data(), arrow_sums_.data(), length(arrow_sums_));
    }
    for (int repeat = 0; repeat < schedule_.graph_sweeps; ++repeat) {
      chain_->sweep(random, poll);
      if (is_kept) chain_->add_edge_probabilities(sums_);
    }
    if (is_probed(number)) chain_->learn_prior(random, poll);
    if (is_kept) record(number, random, records);
  }

  void save(ChainState& state) {
    state.draw = chain_->draw();
    chain_->save(state.memory);
    if (rows_) rows_->save(state.memory);
    state.memory["sums"] = sums_.values();
    if (!arrow_sums_.empty()) state.memory["arrow_sums"] = arrow_sums_;
  }

 private:
  // The probes are timed so that one comes just before the first kept sweep, if it can.
  bool is_probed(std::int64_t number) const {
    const std::int64_t since = number - std::max<std::int64_t>(schedule_.last_discarded, 1);
    return schedule_.probe_interval > 0 && since % schedule_.probe_interval == 0;
  }

  void update_rows(RandomStream& random, const Poll& poll) {
    chain_->rescale(rows_->update(chain_->precision(), chain_->scale_degrees(), random, poll));
    model_.posterior_scale = rows_->scatter();
    for (int v = 0; v < model_.size(); ++v) model_.posterior_scale(v, v) += 1;
    chain_->observe();
  }

  void record(std::int64_t number, RandomStream& random, ChainRecords& records) {
    if ((number - schedule_.last_discarded) % schedule_.thinning != 0) return;
    if (rows_) chain_->rescale(rows_->standardise(chain_->variances()));
    records.draws.push_back(chain_->draw());
    if (rows_) {
      records.draws.back().rows =
          rows_->record(rows_->records_with_precision() ? chain_->precision() : Matrix(), random);
    }

    const std::vector<std::int64_t>& ends = schedule_.batch_ends;
    const auto end = std::find(ends.begin(), ends.end(), number);
    if (end == ends.end()) return;
    const std::int64_t sweeps = number - (end == ends.begin() ? schedule_.last_discarded : end[-1]);
    // Every sweep visits a pair from both ends.
    const double visits = 2.0 * schedule_.graph_sweeps * static_cast<double>(sweeps);
    Vector& means = records.edge_means.emplace_back();
    for (int j = 1; j < sums_.columns(); ++j) {
      for (int i = 0; i < j; ++i) means.push_back((sums_(i, j) + sums_(j, i)) / visits);
    }
    for (double& total : arrow_sums_) {
      means.push_back(std::exchange(total, 0) / static_cast<double>(sweeps));
    }
    sums_.reset(sums_.rows(), sums_.columns());
    records.imputed.push_back(rows_ ? rows_->imputed() : Vector());
  }

  const Schedule& schedule_;
  GraphModel model_;  // for the rows as they now stand
  std::unique_ptr<Rows> rows_;
  std::unique_ptr<Chain> chain_;
  Matrix sums_;
  Vector arrow_sums_;
};

}  // namespace

ChainRecords advance_chain(const GraphModel& model, const Table& table, const Schedule& schedule,
                           std::int64_t until, double seconds, ChainState& state,
                           const Poll& poll) {
  using Clock = std::chrono::steady_clock;
  ChainRecords records;
  if (state.sweeps >= until) return records;
  // A trial has its powers already.
  if (model.family == GraphFamily::kSkewNormal && table.values.rows() > 0 && !state.draw &&
      state.memory.count("powers") == 0) {
    start_from_trials(model, table, state, poll);
  }
  Sampler sampler(model, table, schedule, state, poll);
  const Clock::time_point start = Clock::now();
  do {
    RandomStream random(state.seed().child(++state.sweeps));
    sampler.sweep(state.sweeps, random, records, poll);
  } while (state.sweeps < until &&
           std::chrono::duration<double>(Clock::now() - start).count() < seconds);
  sampler.save(state);
  return records;
}

}  // namespace wishgraph
