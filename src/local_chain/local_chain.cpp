#include "local_chain/local_chain.h"

#include <algorithm>
#include <cmath>

#include "chains/column_chain.h"
#include "kernels/special.h"

namespace wishgraph {
namespace {

// An absent edge is solved for with this many times its guessed odds as the chance. The steps are
// then those of the dense chain unless the guess is too low by more.
constexpr double kGuessMargin = 4;
// Below these odds, the guess itself is recorded. It is off by a few tenths of itself.
constexpr double kRecordedGuess = 2e-3;
// The ratios of so many candidates are guessed together. A change of edge makes the rest useless.
constexpr int kGuessesAhead = 4 * kVectorStep;
// A sweep is given up once its columns so far have cost this many times their share of the limit,
// where the first of them may have this share of the whole.
constexpr double kWorkMargin = 2;
constexpr double kFirstWorkShare = 0.1;
// K changes quickly while the graph grows, so the solves then go further, and may cost more.
constexpr double kGrowingErrorShare = 0.1;
constexpr double kGrowingWorkMultiple = 3;
// A survey solves for a pair whose guessed score has at least this square.
constexpr double kSolvedSquaredScore = 10;

std::optional<SlabMixture> mixture_of(const GraphModel& model) {
  if (!model.slab.exists()) return std::nullopt;
  return std::optional<SlabMixture>(std::in_place, model);
}

double probability_of(double odds) { return odds < kInfinity ? odds / (1 + odds) : 1; }

}  // namespace

LocalChain::LocalChain(const GraphModel& model, const SparseDraw& start, bool is_growing)
    : model_(model),
      size_(model.size()),
      is_growing_(is_growing),
      scale_(model),
      prior_(model.edge_prior, model.delta, start.graph(), !model.slab.exists()),
      inverse_(start.sparse(), model.local.solve_error * (is_growing ? kGrowingErrorShare : 1)),
      slab_(mixture_of(model)),
      column_(model, scale_, inverse_, slab()),
      moves_(inverse_, prior_, scale_, model.posterior_delta(), slab(), scale_.partners()),
      copies_(size_),
      probabilities_(scale_.arc_count()) {
  for (const auto [a, b] : collinear_pairs(moves_.partners())) copies_[a].push_back(b);
  if (slab_) slab_->observe(scale_.diagonal());
}

void LocalChain::observe() {
  scale_.observe();
  if (slab_) slab_->observe(scale_.diagonal());
}

void LocalChain::gauge(RandomStream& random) {
  Vector variances = scale_.diagonal();
  for (double& variance : variances) variance /= model_.posterior_delta();
  inverse_.gauge(variances, random);
}

void LocalChain::check_work(double work, int done) const {
  const double share = std::min(kFirstWorkShare + kWorkMargin * done / size_, 1.0);
  if (work / (is_growing_ ? kGrowingWorkMultiple : 1) > share * model_.local.sweep_work)
    throw Failure("too_dense");
}

void LocalChain::sweep(RandomStream& random, const Poll& poll) {
  inverse_.take_work();
  double work = 0;
  for (int j = 0, gauged = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    if (j == 0 || inverse_.needs_gauging(j - gauged)) {
      gauge(random);
      gauged = j;
    }
    work += scale_.find_visits(j, prior_.neighbours(j), random, visits_);
    column_.start(j, visits_, random);
    if (random.uniform() < kSwapShare) swap_neighbour(j, random);
    is_growing_ ? add_best_edge(j, random) : update_edges(j, random);
    move_contrasts(j, random);
    column_.draw(random);
    moves_.move_around(j, 1, random);
    check_work(work += inverse_.take_work(), j + 1);
  }
}

void LocalChain::flip(int place, int j, RandomStream& random) {
  column_.is_neighbour(place) ? column_.remove(place) : column_.add(place, random);
  prior_.flip(visits_.vertices[place], j);
}

double LocalChain::exact_odds(int place, int j) {
  return prior_.shared_odds(prior_.edge_count() - int{column_.is_neighbour(place)}) *
         prior_.own_odds(visits_.vertices[place], j) * column_.ratio(place, column_.exact(place));
}

double LocalChain::guessed_prior_odds(int other_edges) const {
  return prior_.shared_odds(other_edges) * prior_.edge_factor(0);
}

double LocalChain::visit_chance(int place) const {
  return visits_.arcs[place] == Visits::kUnlisted ? scale_.unlisted_chance() : 1;
}

void LocalChain::record(int place, double probability) {
  if (visits_.arcs[place] != Visits::kUnlisted) probabilities_[visits_.arcs[place]] = probability;
}

// A Metropolis-Hastings step for each edge in turn. Its removal is always proposed, and its
// addition with a chance that does not depend on whether it is there.
void LocalChain::update_edges(int j, RandomStream& random) {
  const double* ratios = nullptr;
  double prior_odds = 0;
  for (int place = 0, known = 0; place < visits_.count(); ++place) {
    if (place >= known) {
      const int first = place / kVectorStep * kVectorStep;
      known = std::min(first + kGuessesAhead, visits_.count());
      ratios = column_.guessed_ratios(first, known);
      prior_odds = guessed_prior_odds(prior_.edge_count());
    }
    if (column_.is_neighbour(place) ? try_removal(place, j, random)
                                    : try_addition(place, j, prior_odds * ratios[place], random)) {
      flip(place, j, random);
      known = 0;
    }
  }
}

bool LocalChain::try_removal(int place, int j, RandomStream& random) {
  const int others = prior_.edge_count() - 1;
  const double odds = exact_odds(place, j);
  record(place, probability_of(odds));
  const double needed = random.uniform() * odds;
  return needed < visit_chance(place) && needed < kGuessMargin * guessed_prior_odds(others) *
                                                      column_.ratio(place, column_.guessed(place));
}

bool LocalChain::try_addition(int place, int j, double guessed_odds, RandomStream& random) {
  const double chance = std::min(kGuessMargin * guessed_odds, visit_chance(place));
  const bool records_guess = guessed_odds < kRecordedGuess;
  record(place, records_guess ? guessed_odds : 0);
  if (!(random.uniform() * visit_chance(place) < chance)) return false;
  const double odds = exact_odds(place, j);
  if (!records_guess) record(place, probability_of(odds) / chance);
  if (random.uniform() * chance < odds) return true;
  column_.dismiss(place);
  return false;
}

// Drops a random neighbour, and proposes a listed one in its place by the guessed odds.
void LocalChain::swap_neighbour(int j, RandomStream& random) {
  if (column_.neighbour_count() == 0) return;
  const int dropped = column_.neighbour(random.below(column_.neighbour_count()));
  if (visits_.arcs[dropped] == Visits::kUnlisted) return;
  flip(dropped, j, random);
  const double offset = column_.exponent(dropped, column_.guessed(dropped));
  const double* ratios = column_.guessed_ratios(0, visits_.count(), offset);
  totals_.resize(visits_.count());
  double total = 0;
  for (int place = 0; place < visits_.count(); ++place) {
    const bool is_open = !column_.is_neighbour(place) && visits_.arcs[place] != Visits::kUnlisted;
    totals_[place] = total += is_open ? ratios[place] : 0;
  }
  const auto found = std::upper_bound(totals_.begin(), totals_.end(), random.uniform() * total);
  int chosen = found == totals_.end() ? dropped : static_cast<int>(found - totals_.begin());
  const auto excess = [&](int place) {
    return prior_.own_odds(visits_.vertices[place], j) *
           column_.ratio(place, column_.exact(place), offset) / ratios[place];
  };
  if (chosen != dropped) {
    const double needed = random.uniform() * excess(dropped);
    if (!(needed < excess(chosen))) chosen = dropped;
  }
  flip(chosen, j, random);
}

// The edges to two near copies come and go together, as in CollinearMoves.
void LocalChain::move_contrasts(int j, RandomStream& random) {
  const auto is_listed = [&](int place) {
    return place != LocalColumn::kNoPlace && visits_.arcs[place] != Visits::kUnlisted;
  };
  for (int first = 0; first < visits_.count(); ++first) {
    for (const int copy : copies_[visits_.vertices[first]]) {
      const int second = column_.place_of(copy);
      if (!is_listed(first) || !is_listed(second) ||
          column_.is_neighbour(first) != column_.is_neighbour(second)) {
        continue;
      }
      const double chance = contrast_chance(first, second, j);
      if (!column_.is_neighbour(first) && !(random.uniform() < chance)) continue;
      random.uniform() < 0.5 ? try_contrast(first, second, j, chance, random)
                             : try_contrast(second, first, j, chance, random);
    }
  }
}

// It is guessed from the data alone, by what the two explain of j beyond the better one.
double LocalChain::contrast_chance(int first, int second, int j) const {
  const Vector& squares = scale_.diagonal();
  const int a = visits_.vertices[first];
  const int b = visits_.vertices[second];
  const double x = visits_.products[first] / std::sqrt(squares[a] * squares[j]);
  const double y = visits_.products[second] / std::sqrt(squares[b] * squares[j]);
  const double shared = scale_(a, b) / std::sqrt(squares[a] * squares[b]);
  const double gain =
      std::min(square(x - shared * y) / (1 - y * y), square(y - shared * x) / (1 - x * x)) /
      (1 - square(shared));
  const int others = prior_.edge_count() - 2 * int{column_.is_neighbour(first)};
  return std::min(
      1.0, square(guessed_prior_odds(others)) * std::exp(model_.posterior_delta() * gain / 2));
}

void LocalChain::try_contrast(int first, int second, int j, double chance, RandomStream& random) {
  const bool is_present = column_.is_neighbour(first);

  double odds = exact_odds(first, j);
  flip(first, j, random);
  odds *= exact_odds(second, j);
  const double uniform = random.uniform();
  flip((is_present ? uniform * odds < chance : uniform * chance < odds) ? second : first, j,
       random);
}

void LocalChain::add_best_edge(int j, RandomStream& random) {
  for (int place = 0; place < visits_.count(); ++place) {
    if (column_.is_neighbour(place) && try_removal(place, j, random)) flip(place, j, random);
  }
  const double* ratios = column_.guessed_ratios(0, visits_.count());
  int best = -1;
  for (int place = 0; place < visits_.count(); ++place) {
    if (!column_.is_neighbour(place) && (best < 0 || ratios[place] > ratios[best])) best = place;
  }
  if (best < 0) return;
  const double odds = guessed_prior_odds(prior_.edge_count()) * ratios[best];
  if (try_addition(best, j, odds, random)) flip(best, j, random);
}

// A slab changes its units with the variables, so its edges add nothing.
Vector LocalChain::scale_degrees() const {
  Vector result(size_);
  for (int v = 0; v < size_; ++v) result[v] = model_.delta + (slab_ ? 0 : prior_.degree(v));
  return result;
}

// A pair with a small score is in the sample with the chance that makes all scores equally common.
Vector LocalChain::survey(RandomStream& random, const Poll& poll) {
  Vector result = slab_ ? slab_->take_mean_precisions() : Vector(size_);
  const double listed = square(model_.local.least_listed_score);
  for (int j = 1; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    scale_.find_earlier(j, prior_.neighbours(j), visits_);
    column_.start(j, visits_, random);
    for (int k = 0; k < j; ++k) {
      SlabMixture::Likelihood found = column_.likelihood(k, column_.guessed(k));
      if (column_.is_neighbour(k) || square(found.slope) > kSolvedSquaredScore * found.precision) {
        found = column_.likelihood(k, column_.exact(k));
        if (!column_.is_neighbour(k)) column_.dismiss(k);
      }
      if (!model_.is_wide()) {
        result.insert(result.end(), {found.slope, found.precision});
        continue;
      }
      const double shortfall = std::max(listed - square(found.slope) / found.precision, 0.0) / 2;
      const double uniform = random.uniform();
      // The start of the exponential's series settles most pairs.
      if (uniform * (1 + shortfall * (1 + shortfall / 2 * (1 + shortfall / 3))) > 1) continue;
      const double count = std::exp(shortfall);
      if (uniform * count > 1) continue;
      result.insert(result.end(), {pair_index(k, j) + 1.0, found.slope, found.precision, count});
    }
  }
  inverse_.leave_in();
  return result;
}

SparseDraw independent_start(const GraphModel& model) {
  SparseDraw start{{}, {}, ListedScale(model).diagonal(), 0, {}};
  for (double& entry : start.diagonal) entry = model.posterior_delta() / entry;
  return start;
}

}  // namespace wishgraph
