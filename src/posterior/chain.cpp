#include "posterior/chain.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "hiw/column_gibbs.h"
#include "hiw/pair_regression.h"
#include "posterior/partners.h"
#include "posterior/prior_surrogate.h"

namespace wishgraph {
namespace {

constexpr int kSettlingSweeps = 4;
constexpr int kFewVariables = 20;
constexpr double kCollinear = 0.6;  // a squared correlation

class GraphChain {
 public:
  GraphChain(const GraphModel& model, const SparseDraw& start, const Vector& tilt, Seed seed)
      : model_(model),
        partners_(find_partners(model.posterior_scale)),
        prior_(model.edge_prior),
        tilt_(tilt),
        size_(model.size()),
        graph_(model.delta, start.graph()),
        state_(model.posterior_delta(), model.posterior_scale, start.dense()),
        random_(seed),
        sums_(size_, size_),
        weights_(size_) {}

  void sweep(bool change_edges, const Poll& poll) {
    for (int j = 0; j < size_; ++j) {
      if (j % 16 == 0) poll();
      state_.start(j);
      for (const int k : graph_.neighbours(j)) state_.add(k);
      if (change_edges) {
        swap_neighbour(j);
        update_edges(j);
      }
      state_.draw(random_);
      redraw_regression(j);
      if (change_edges) visit_partners(j);
    }
  }

  SparseDraw draw() const {
    return sparse_draw(state_.matrix(), state_.log_determinant(),
                       [this](int i, int j) { return graph_.adjacent(i, j); });
  }

  // The mean conditional probability of each edge, which every sweep visits from both ends.
  Vector edge_means(double sweeps) const {
    Vector means;
    means.reserve(pair_count(size_));
    for (int j = 1; j < size_; ++j) {
      for (int i = 0; i < j; ++i) means.push_back((sums_(i, j) + sums_(j, i)) / (2 * sweeps));
    }
    return means;
  }

 private:
  void flip(int k, int j) {
    if (graph_.adjacent(k, j)) {
      state_.remove(k);
    } else {
      state_.add(k);
    }
    graph_.flip(k, j);
  }

  // The factor of an edge's prior odds that all edges share.
  double shared_odds(int other_edges) const {
    if (other_edges < 0 || other_edges >= pair_count(size_)) return 0;
    const double tilt = tilt_.empty() ? 1 : std::exp(tilt_[other_edges] - tilt_[other_edges + 1]);
    return prior_.size_odds(other_edges) * tilt;
  }

  // A Gibbs step for each edge of j in turn. One uniform serves until the next change: the edges
  // stay as they are while the product of their chances to stay is above it.
  void update_edges(int j) {
    double* sums = sums_.column(j);
    for (int k = 0; k < size_;) {
      const double* ratios = state_.candidate_ratios(k);
      const double to_add = shared_odds(graph_.edge_count()) * state_.ratio_unit();
      const double to_keep = shared_odds(graph_.edge_count() - 1) * state_.ratio_unit();
      const double threshold = random_.uniform();
      double all_stay = 1;
      for (; k < size_ && all_stay > threshold; ++k) {
        if (k == j) continue;
        const bool is_edge = graph_.adjacent(k, j);
        if (!prior_.is_free(k, j)) {
          sums[k] += is_edge ? 1 : 0;
          continue;
        }
        const double odds = (is_edge ? to_keep * state_.neighbour_ratio(k) : to_add * ratios[k]) *
                            (prior_.pair_odds(k, j) * graph_.odds_factor(k, j));
        const double absent = 1 / (1 + odds);
        sums[k] += odds * absent;
        all_stay *= is_edge ? odds * absent : absent;
      }
      if (all_stay <= threshold) flip(k - 1, j);
    }
  }

  // Drops a random neighbour and draws one in its place, perhaps the same, from its conditional
  // distribution. This crosses between nearly collinear neighbours, which single edges rarely do.
  void swap_neighbour(int j) {
    const int degree = length(graph_.neighbours(j));
    if (degree == 0 || degree == size_ - 1) return;
    const int dropped = graph_.neighbours(j)[random_.below(degree)];
    if (!prior_.is_free(dropped, j)) return;
    flip(dropped, j);
    const double* ratios = state_.candidate_ratios(0, state_.candidate_exponent(dropped));
    double total = 0;
    for (int k = 0; k < size_; ++k) {
      if (k != j && !graph_.adjacent(k, j) && prior_.is_free(k, j)) {
        total += ratios[k] * (prior_.pair_odds(k, j) * graph_.odds_factor(k, j));
      }
      weights_[k] = total;
    }
    const auto chosen =
        std::upper_bound(weights_.begin(), weights_.end(), random_.uniform() * total);
    flip(chosen == weights_.end() ? dropped : static_cast<int>(chosen - weights_.begin()), j);
  }

  PairRegression regression_on(int i, int k, int j) const {
    return {state_, model_.posterior_delta(), model_.posterior_scale, {i, k, j}};
  }

  // Column updates barely move the residual variance of a variable that a neighbour nearly repeats.
  void redraw_regression(int j) {
    const std::vector<Partner>& partners = partners_[j];
    const auto closest = std::find_if(partners.begin(), partners.end(),
                                      [&](Partner v) { return graph_.adjacent(v.vertex, j); });
    if (closest == partners.end() || closest->squared_correlation < kCollinear) return;
    const Vertices& beyond = graph_.neighbours(closest->vertex);
    if (length(beyond) < 2) return;
    const int pick = beyond[random_.below(length(beyond) - 1)];
    const int k = pick == j ? beyond.back() : pick;
    PairRegression regression = regression_on(closest->vertex, k, j);
    if (!regression.is_usable()) return;
    const int cut = graph_.adjacent(k, j) ? PairRegression::kNeither : 1;
    regression.move_precision(cut, random_);
    regression.draw(cut, state_, random_);
  }

  // Among few variables, a column update is too cheap to be worth more than one partner's moves.
  void visit_partners(int i) {
    const std::vector<Partner>& partners = partners_[i];
    if (size_ > kFewVariables) {
      for (const Partner partner : partners) share_neighbours(i, partner.vertex);
    } else if (!partners.empty()) {
      share_neighbours(i, partners[random_.below(length(partners))].vertex);
    }
  }

  // If i and k are joined, every neighbour of the two chooses again between them.
  void share_neighbours(int i, int k) {
    if (!graph_.adjacent(i, k)) return;
    for (int j = 0; j < size_; ++j) {
      if (j == i || j == k) continue;
      if (graph_.adjacent(j, i) || graph_.adjacent(j, k)) choose_ends(i, k, j);
    }
  }

  // A Gibbs step among joining j to i alone, to k alone, and to both.
  void choose_ends(int i, int k, int j) {
    if (!prior_.is_free(i, j) || !prior_.is_free(k, j)) return;
    const PairRegression regression = regression_on(i, k, j);
    if (!regression.is_usable()) return;
    constexpr int kNeither = PairRegression::kNeither;
    const std::array<int, 2> ends{i, k};
    const int old_cut = graph_.adjacent(i, j) ? (graph_.adjacent(k, j) ? kNeither : 1) : 0;
    if (old_cut != kNeither) graph_.flip(ends[old_cut], j);
    const auto weight_without = [&](int side) {
      return regression.ratio_without(side) /
             (prior_.pair_odds(ends[side], j) * graph_.odds_factor(ends[side], j));
    };
    const double without_first = weight_without(0);
    const double without_one = without_first + weight_without(1);
    const double target = random_.uniform() * (without_one + shared_odds(graph_.edge_count() - 1));
    const int cut = target < without_first ? 0 : (target < without_one ? 1 : kNeither);
    if (cut != kNeither) graph_.flip(ends[cut], j);
    if (cut != old_cut) regression.draw(cut, state_, random_);
  }

  const GraphModel& model_;
  std::vector<std::vector<Partner>> partners_;
  const EdgePrior& prior_;
  const Vector& tilt_;
  int size_;
  PriorSurrogate graph_;
  ColumnGibbs state_;
  RandomStream random_;
  Matrix sums_;
  Vector weights_;
};

}  // namespace

SparseDraw starting_state(const GraphModel& model, double mean_degree, Seed seed,
                          const Poll& poll) {
  const int size = model.size();
  Matrix independent(size, size);
  for (int v = 0; v < size; ++v) {
    independent(v, v) = model.posterior_delta() / model.posterior_scale(v, v);
  }
  RandomStream random(seed.child(0));
  const SparseDraw start = sparse_draw(independent, 0, [&](int i, int j) {
    return model.edge_prior.is_free(i, j) ? random.uniform() * (size - 1) < mean_degree
                                          : model.edge_prior.is_forced(i, j);
  });
  // Until K has felt the edges, every start would be the same to the chain.
  const Vector no_tilt;
  GraphChain chain(model, start, no_tilt, seed.child(1));
  for (int sweep = 0; sweep < kSettlingSweeps; ++sweep) chain.sweep(false, poll);
  return chain.draw();
}

ChainOutput run_chain(const GraphModel& model, const SparseDraw& start,
                      const ChainSettings& settings, Seed seed, const Poll& poll) {
  GraphChain chain(model, start, settings.tilt, seed);
  ChainOutput output;
  for (int draw = 0; draw < settings.draws; ++draw) {
    for (int sweep = 0; sweep < settings.thinning; ++sweep) chain.sweep(true, poll);
    output.draws.push_back(chain.draw());
  }
  output.edge_means = chain.edge_means(static_cast<double>(settings.draws) * settings.thinning);
  return output;
}

}  // namespace wishgraph
