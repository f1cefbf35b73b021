#include "posterior/concentration_chain.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "hiw/column_gibbs.h"
#include "hiw/pair_regression.h"
#include "knob.h"
#include "posterior/graph_prior.h"
#include "posterior/partners.h"

namespace wishgraph {
namespace {

// Until K has felt the edges of a starting graph, every start would be the same to the chain.
constexpr int kSettlingSweeps = 4;
const int kFewVariables = knob("FEW", 20);
constexpr double kCollinear = 0.6;  // a squared correlation
const double kRho = knob("RHO", -0.5);
const double kRhoS = knob("RHOS", -0.5);
const double kEager = knob("EAGER", 0.5);
const int kSwaps = knob("SWAPS", 1);

class ConcentrationChain : public Chain {
 public:
  ConcentrationChain(const GraphModel& model, const SparseDraw& start, const Memory& memory)
      : model_(model),
        size_(model.size()),
        partners_(find_partners(model.posterior_scale)),
        prior_(model, start.graph(), memory),
        graph_(prior_.graph()),
        state_(model.posterior_delta(), model.posterior_scale, start.dense(),
               recall(memory, "inverse", memory.count("inverse") * pair_count(size_ + 1)),
               memory.count("inverse") > 0 ? start.log_determinant : 0),
        odds_(aligned_arrays(odds_memory_, size_, size_)),
        work_(aligned_arrays(work_memory_, 3, size_)) {}

  void sweep(RandomStream& random, const Poll& poll) override {
    for (int j = 0; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      state_.start(j);
      graph_.for_neighbours(j, [&](int k) { state_.add(k); });
      state_.carry_noise();
      for (int s = 0; s < kSwaps; ++s) swap_neighbour(j, random);
      update_edges(j, random);
      state_.draw_over_relaxed(kRho, kRhoS, random);
      redraw_regression(j, random);
      visit_partners(j, random);
    }
    state_.apply_updates();
  }

  void learn_prior(RandomStream& random, const Poll& poll) override {
    prior_.learn(odds_, random, poll);
  }

  void add_edge_probabilities(Matrix& sums) const override {
    for (int j = 0; j < size_; ++j) {
      kernels().add_probabilities(odds_[j], sums.column(j), padded(size_));
    }
  }

  void observe() override { partners_ = find_partners(model_.posterior_scale); }
  void rescale(const Vector& factors) override { state_.rescale(factors); }

  SparseDraw draw() override {
    return sparse_draw(state_.matrix(), state_.log_determinant(),
                       [this](int i, int j) { return graph_.adjacent(i, j); });
  }
  Matrix precision() override { return state_.matrix(); }
  Vector variances() override {
    return {state_.inverse_diagonal(), state_.inverse_diagonal() + size_};
  }
  Vertices degrees() const override {
    Vertices result(size_);
    for (int v = 0; v < size_; ++v) result[v] = graph_.degree(v);
    return result;
  }

  void save(Memory& memory) const override {
    memory["inverse"] = state_.packed_inverse();
    prior_.save(memory);
  }

 private:
  void flip(int k, int j, RandomStream& random) {
    if (graph_.adjacent(k, j)) {
      state_.remove(k);
    } else {
      state_.add(k, random.normal());
    }
    prior_.flip(k, j);
  }

  double neighbour_ratio(int k) {
    const ColumnUpdate::Unexplained part = state_.without(k);
    return std::exp(std::min(state_.exponent(part), 345.0)) / std::sqrt(part.variance);
  }

  // A step for each edge of j in turn. One uniform serves until the next change: the edges stay as
  // they are while the product of their chances to stay is above it.
  void update_edges(int j, RandomStream& random) {
    double* ratios = work_[0];
    double* all_odds = odds_[j];
    for (int k = 0; k < size_;) {
      const double to_add = prior_.shared_odds(graph_.edge_count()) * state_.ratio_unit();
      const double to_keep = prior_.shared_odds(graph_.edge_count() - 1) * state_.ratio_unit();
      const double threshold = random.uniform();
      double all_stay = 1;
      for (int known = k; k < size_ && all_stay > threshold; ++k) {
        if (k == known) {
          const int first = k / kVectorStep * kVectorStep;
          known = std::min(first + 2 * kVectorStep, padded(size_));
          state_.ratios(state_.variances() + first, state_.residuals() + first, 0, ratios + first,
                        known - first);
        }
        const bool is_edge = graph_.adjacent(k, j);
        const double odds =
            (is_edge ? to_keep * neighbour_ratio(k) : to_add * ratios[k]) * prior_.own_odds(k, j);
        all_odds[k] = odds;
        const double to_change = std::min(is_edge ? 1 / odds : odds, 1e100);
        all_stay *= 1 - to_change / (std::max(to_change, 1.0) + kEager * std::min(to_change, 1.0));
      }
      if (all_stay <= threshold) flip(k - 1, j, random);
    }
  }

  // Drops a random neighbour and draws one in its place, perhaps the same, from its conditional
  // distribution. This crosses between nearly collinear neighbours, which single edges rarely do.
  void swap_neighbour(int j, RandomStream& random) {
    const int degree = graph_.degree(j);
    if (degree == 0 || degree == size_ - 1) return;
    const int dropped = state_.neighbour(random.below(degree));
    if (!prior_.is_free(dropped, j)) return;
    double* weights = work_[0];
    double* variances = work_[1];
    double* residuals = work_[2];
    state_.preview_removal(dropped, variances, residuals);
    prior_.flip(dropped, j);
    state_.ratios(variances, residuals, state_.exponent({variances[dropped], residuals[dropped]}),
                  weights, padded(size_));
    double total = 0;
    for (int k = 0; k < size_; ++k) {
      if (!graph_.adjacent(k, j)) total += weights[k] * prior_.own_odds(k, j);
      weights[k] = total;
    }
    const auto found = std::upper_bound(weights, weights + size_, random.uniform() * total);
    const int chosen = found == weights + size_ ? dropped : static_cast<int>(found - weights);
    prior_.flip(chosen, j);
    if (chosen == dropped) return;
    state_.remove(dropped);
    state_.add(chosen, random.normal());
  }

  PairRegression regression_on(int i, int k, int j) const {
    return {state_, model_.posterior_delta(), model_.posterior_scale, {i, k, j}};
  }

  // Column updates barely move the residual variance of a variable that a neighbour nearly repeats.
  void redraw_regression(int j, RandomStream& random) {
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
    PairRegression regression = regression_on(closest->vertex, k, j);
    if (!regression.is_usable()) return;
    const int cut = graph_.adjacent(k, j) ? PairRegression::kNeither : 1;
    regression.move_precision(cut, random);
    regression.draw(cut, state_, random);
  }

  // Among few variables, a column update is too cheap to be worth more than one partner's moves.
  void visit_partners(int i, RandomStream& random) {
    const std::vector<Partner>& partners = partners_[i];
    if (size_ > kFewVariables) {
      for (const Partner partner : partners) share_neighbours(i, partner.vertex, random);
    } else if (!partners.empty()) {
      share_neighbours(i, partners[random.below(length(partners))].vertex, random);
    }
  }

  // If i and k are joined, every neighbour of the two chooses again between them.
  void share_neighbours(int i, int k, RandomStream& random) {
    if (!graph_.adjacent(i, k)) return;
    graph_.for_neighbours(i, k, [&](int j) {
      if (j != i && j != k) choose_ends(i, k, j, random);
    });
  }

  // A Gibbs step among joining j to i alone, to k alone, and to both.
  void choose_ends(int i, int k, int j, RandomStream& random) {
    if (!prior_.is_free(i, j) || !prior_.is_free(k, j)) return;
    const PairRegression regression = regression_on(i, k, j);
    if (!regression.is_usable()) return;
    constexpr int kNeither = PairRegression::kNeither;
    const std::array<int, 2> ends{i, k};
    const int old_cut = graph_.adjacent(i, j) ? (graph_.adjacent(k, j) ? kNeither : 1) : 0;
    if (old_cut != kNeither) prior_.flip(ends[old_cut], j);
    const auto weight_without = [&](int side) {
      return regression.ratio_without(side) / prior_.own_odds(ends[side], j);
    };
    const double without_first = weight_without(0);
    const double without_one = without_first + weight_without(1);
    const double target =
        random.uniform() * (without_one + prior_.shared_odds(graph_.edge_count() - 1));
    const int cut = target < without_first ? 0 : (target < without_one ? 1 : kNeither);
    if (cut != kNeither) prior_.flip(ends[cut], j);
    if (cut != old_cut) regression.draw(cut, state_, random);
  }

  const GraphModel& model_;
  int size_;
  std::vector<std::vector<Partner>> partners_;
  GraphPrior prior_;
  const PriorSurrogate& graph_;
  ColumnGibbs state_;
  Vector odds_memory_;
  Vector work_memory_;
  Arrays odds_;  // of each edge, when the last sweep came to it from each end
  Arrays work_;
};

}  // namespace

SparseDraw starting_concentration(const GraphModel& model, double mean_degree, RandomStream& random,
                                  const Poll& poll) {
  const int size = model.size();
  Matrix independent(size, size);
  for (int v = 0; v < size; ++v) {
    independent(v, v) = model.posterior_delta() / model.posterior_scale(v, v);
  }
  const Graph graph = sparse_draw(independent, 0, [&](int i, int j) {
                        return model.edge_prior.is_free(i, j)
                                   ? random.uniform() * (size - 1) < mean_degree
                                   : model.edge_prior.is_forced(i, j);
                      }).graph();
  ColumnGibbs state(model.posterior_delta(), model.posterior_scale, independent);
  state.run_sweeps(kSettlingSweeps, graph, random, poll);
  return sparse_draw(state.matrix(), state.log_determinant(),
                     [&](int i, int j) { return graph.adjacent(i, j); });
}

std::unique_ptr<Chain> concentration_chain(const GraphModel& model, const SparseDraw& start,
                                           const Memory& memory) {
  return std::make_unique<ConcentrationChain>(model, start, memory);
}

}  // namespace wishgraph
