#include "posterior/concentration_chain.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "hiw/column_gibbs.h"
#include "hiw/pair_regression.h"
#include "posterior/graph_prior.h"
#include "posterior/partners.h"

namespace wishgraph {
namespace {

// Until K has felt the edges of a starting graph, every start would be the same to the chain.
constexpr int kSettlingSweeps = 4;
// A variable redraws its residual variance if a neighbour has this squared correlation with it.
constexpr double kCollinear = 0.6;
// The share of column updates that try a swap. On real data, more cost more than they gain.
constexpr double kSwapShare = 0.25;
// The ratios of so many candidates are found together. A change of edge makes the rest useless.
constexpr int kRatiosAhead = 2 * kVectorStep;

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
      start_column(j);
      if (random.uniform() < kSwapShare) swap_neighbour(j, random);
      update_edges(j, [&] { return random.uniform(); });
      state_.draw(random);
      redraw_regression(j, random);
      for (const Partner partner : partners_[j]) share_neighbours(j, partner.vertex, random);
    }
    state_.apply_updates();
  }

  // The probe needs the conditional odds in this very state, and not those from along the sweep.
  void learn_prior(RandomStream& random, const Poll& poll) override {
    for (int j = 0; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      start_column(j);
      update_edges(j, [] { return std::nan(""); });
      state_.abandon();
    }
    prior_.learn(odds_, random, poll);
  }

  void add_edge_probabilities(Matrix& sums) const override {
    for (int j = 0; j < size_; ++j) {
      kernels().add_probabilities(odds_[j], sums.column(j), padded(size_));
    }
  }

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
  void start_column(int j) {
    state_.start(j);
    graph_.for_neighbours(j, [&](int k) { state_.add(k); });
  }

  void flip(int k, int j) {
    if (graph_.adjacent(k, j)) {
      state_.remove(k);
    } else {
      state_.add(k);
    }
    prior_.flip(k, j);
  }

  double neighbour_ratio(int k) {
    const ColumnUpdate::Unexplained part = state_.without(k);
    return std::exp(std::min(state_.exponent(part), kMaxExponent)) / std::sqrt(part.variance);
  }

  // A Metropolis step for each edge of j in turn. One uniform serves until the next change: the
  // edges stay as they are while the product of their chances to stay is above it. With NaN for
  // the uniform nothing changes, and only the odds are found.
  template <typename Uniform>
  void update_edges(int j, const Uniform& uniform) {
    double* ratios = work_[0];
    double* all_odds = odds_[j];
    for (int k = 0; k < size_;) {
      const double to_add = prior_.shared_odds(graph_.edge_count()) * state_.ratio_unit();
      const double to_keep = prior_.shared_odds(graph_.edge_count() - 1) * state_.ratio_unit();
      const double to_add_apart =
          to_add * graph_.edge_factor(0) * graph_.degree_factor(graph_.degree(j));
      const double threshold = uniform();
      double all_stay = 1;
      for (int known = k; k < size_ && !(all_stay <= threshold); ++k) {
        if (k == known) {
          const int first = k / kVectorStep * kVectorStep;
          known = std::min(first + kRatiosAhead, padded(size_));
          state_.ratios(state_.variances() + first, state_.residuals() + first, 0, ratios + first,
                        known - first);
        }
        if (graph_.are_apart(k, j)) {
          all_odds[k] = to_add_apart * ratios[k] *
                        (prior_.pair_odds(k, j) * graph_.degree_factor(graph_.degree(k)));
          all_stay *= 1 - all_odds[k];
        } else if (graph_.adjacent(k, j)) {
          all_odds[k] = to_keep * neighbour_ratio(k) * prior_.own_odds(k, j);
          all_stay *= 1 - 1 / all_odds[k];
        } else {
          all_odds[k] = to_add * ratios[k] * prior_.own_odds(k, j);
          all_stay *= 1 - all_odds[k];
        }
      }
      if (all_stay <= threshold) flip(k - 1, j);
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
    state_.add(chosen);
  }

  PairRegression regression_on(int i, int k) {
    return {state_, model_.posterior_delta(), model_.posterior_scale, i, k};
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
    PairRegression regression = regression_on(closest->vertex, k);
    if (!regression.regress(j)) return;
    const int cut = graph_.adjacent(k, j) ? PairRegression::kNeither : 1;
    regression.move_precision(cut, random);
    regression.draw(cut, random);
  }

  // If i and k are joined, every neighbour of the two chooses again between them.
  void share_neighbours(int i, int k, RandomStream& random) {
    if (!graph_.adjacent(i, k)) return;
    PairRegression regression = regression_on(i, k);
    graph_.for_neighbours(i, k, [&](int j) {
      if (j != i && j != k && prior_.is_free(j, i) && prior_.is_free(j, k) &&
          regression.regress(j)) {
        choose_ends({i, k}, j, regression, random);
      }
    });
  }

  // Chooses among joining j to the first end alone, to the second alone, and to both. The triangle
  // factors are dear, so they are left out of a Gibbs step, and only decide whether a change
  // stands.
  void choose_ends(const std::array<int, 2>& ends, int j, PairRegression& regression,
                   RandomStream& random) {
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
