#include "hiw/row_plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/fill_in.h"
#include "graph/ordering.h"
#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/prime_completion.h"

namespace wishgraph {
namespace {

// The greatest number of products and terms in a plan, which then takes about 500 MB.
constexpr double kMaxPlanSize = 3e7;

// Builds the rows one after another, on a graph that is labelled by elimination order.
class RowPlanner {
 public:
  RowPlanner(double delta, const Graph& ordered, PlanFor purpose)
      : delta_(delta),
        graph_(ordered),
        purpose_(purpose),
        pattern_(elimination_rows(ordered)),
        starts_{0},
        entry_of_(ordered.size()),
        meets_gap_in_(ordered.size(), -1) {
    double size = 0;
    for (int r = 0; r < graph_.size(); ++r) {
      const double width = length(pattern_[r]);
      if (width > graph_.degree(r)) size += square(width);
      starts_.push_back(starts_[r] + pattern_[r].size());
    }
    if (size > kMaxPlanSize) throw Failure("sampler_too_large");
    slots_.assign(starts_.back(), kUnstarted);
    for (int r = 0; r < graph_.size(); ++r) {
      for (const int s : graph_.later(r)) slots_of(r)[index_of(pattern_[r], s)] = kEdge;
    }
    plan_.rows.reserve(graph_.size());
  }

  void add_row(int r, const Matrix& completion, const Vertices& order) {
    find_gaps(r);
    Row row = lay_out(r);
    add_products(row);
    plan_.cost += 0.25 * length(row.products) + 0.5 * row.fill_count();
    for (int& column : row.columns) column = order[column];
    add_distribution(row, completion);
    plan_.widest_row = std::max(plan_.widest_row, row.entry_count());
    if (row.draws_diagonal || !row.products.empty()) plan_.rows.push_back(std::move(row));
  }

  RowPlan finish() { return std::move(plan_); }

 private:
  // In place of a slot: the entry is free, or no row has yet added to its sum.
  static constexpr int kEdge = -2;
  static constexpr int kUnstarted = -1;

  // Two entries of a row whose vertices are not adjacent, and the slot of their fill-in.
  struct Gap {
    int from;
    int to;
    int* slot;
  };

  int* slots_of(int r) { return slots_.data() + starts_[r]; }

  // What follows s in the row's pattern is in the pattern of s too, so one pass finds it all.
  void find_gaps(int r) {
    const Vertices& row = pattern_[r];
    gaps_.clear();
    for (int a = 0; a < length(row); ++a) {
      const int s = row[a];
      for (int b = a + 1, k = 0; b < length(row); ++b) {
        while (pattern_[s][k] != row[b]) ++k;
        if (slots_of(s)[k] == kEdge) continue;
        gaps_.push_back({s, row[b], slots_of(s) + k});
        meets_gap_in_[s] = meets_gap_in_[row[b]] = r;
      }
    }
  }

  Row lay_out(int r) {
    const Vertices& pattern = pattern_[r];
    const int* slots = slots_of(r);
    Row row;
    row.columns.reserve(pattern.size() + 1);
    // A free entry matters to later rows only if it meets a non-neighbour in this one. Those that
    // do not go first, where no other entry depends on them.
    for (int k = 0; k < length(pattern); ++k) {
      if (slots[k] != kEdge) continue;
      const bool idle = purpose_ == PlanFor::kWeights && meets_gap_in_[pattern[k]] != r;
      row.columns.insert(idle ? row.columns.begin() + row.first_drawn++ : row.columns.end(),
                         pattern[k]);
    }
    row.free_count = length(row.columns);
    row.fill_slots.reserve(pattern.size() - row.free_count);
    for (int k = 0; k < length(pattern); ++k) {
      if (slots[k] == kEdge) continue;
      row.columns.push_back(pattern[k]);
      row.fill_slots.push_back(slots[k]);
      spare_slots_.push_back(slots[k]);
      plan_.slots[slots[k]].last = length(plan_.rows);
    }
    row.columns.push_back(r);
    return row;
  }

  void add_products(Row& row) {
    for (int k = 0; k < row.diagonal(); ++k) entry_of_[row.columns[k]] = k;
    row.products.reserve(gaps_.size());
    for (const Gap& gap : gaps_) {
      const bool starts_sum = *gap.slot == kUnstarted;
      if (starts_sum && spare_slots_.empty()) {
        *gap.slot = length(plan_.slots);
        plan_.slots.push_back({length(plan_.rows), 0});
      } else if (starts_sum) {
        *gap.slot = spare_slots_.back();
        spare_slots_.pop_back();
      }
      row.products.push_back({entry_of_[gap.from], entry_of_[gap.to], *gap.slot, starts_sum});
    }
  }

  // With the row's block of D as U'U, its share of tr(KD) is |U x|^2. Here U is `factor`
  // transposed, which is left empty if it is the identity.
  void add_distribution(Row& row, const Matrix& completion) {
    const bool is_identity = completion.rows() == 0;
    const Matrix factor = is_identity ? Matrix() : cholesky(completion.block(row.columns));
    const auto pivot = [&](int k) { return is_identity ? 1 : factor(k, k); };
    const int last = row.diagonal();
    row.degrees_of_freedom = delta_ + row.free_count;
    row.diagonal_scale = 1 / pivot(last);
    plan_.log_bound += row.free_count * kLogTwoPi / 2 + log_gamma(row.degrees_of_freedom / 2) +
                       row.degrees_of_freedom * (kLogTwo / 2 + std::log(row.diagonal_scale));
    row.draws_diagonal = purpose_ == PlanFor::kDraws || row.fill_count() > 0;
    row.terms.reserve(is_identity ? last : pair_count(last + 2 - row.first_drawn));
    row.term_starts.assign(last + 1, 0);
    for (int k = 0; k < last; ++k) {
      const bool is_free = k < row.free_count;
      if (is_free) plan_.log_bound -= std::log(pivot(k));
      if (k < row.first_drawn) continue;
      row.terms.push_back({k, is_free ? 1 / pivot(k) : pivot(k)});
      for (int j = k + 1; j < factor.rows(); ++j) {
        if (factor(j, k) == 0) continue;
        row.terms.push_back({j, is_free ? -factor(j, k) / pivot(k) : factor(j, k)});
        row.draws_diagonal = row.draws_diagonal || j == last;
      }
      row.term_starts[k + 1] = length(row.terms);
      plan_.cost += (is_free ? 1.0 : 0.2) + 0.15 * (length(row.terms) - row.term_starts[k]);
    }
    if (row.draws_diagonal) plan_.cost += 4;
  }

  double delta_;
  const Graph& graph_;
  PlanFor purpose_;
  std::vector<Vertices> pattern_;
  std::vector<std::size_t> starts_;  // of each row in `slots_`
  std::vector<int> slots_;           // for each entry of the pattern
  std::vector<int> entry_of_;        // for each vertex of the current row
  std::vector<int> meets_gap_in_;    // for each vertex, the last row in which it was in a Gap
  std::vector<Gap> gaps_;
  std::vector<int> spare_slots_;
  RowPlan plan_;
};

}  // namespace

PrimeWishart::PrimeWishart(double delta, const PartialMatrix& correlations, const Poll& poll)
    : delta(delta), graph(correlations.graph()) {
  if (!correlations.is_diagonal()) completion = complete_prime(correlations, kGuideAccuracy, poll);
}

RowPlan plan_in_order(const PrimeWishart& wishart, PlanFor purpose, const Vertices& order,
                      int row_count, const Poll& poll) {
  const Graph ordered = wishart.graph.relabelled(order);
  RowPlanner planner(wishart.delta, ordered, purpose);
  for (int r = 0; r < row_count; ++r) {
    if (r % 16 == 15) poll();
    planner.add_row(r, wishart.completion, order);
  }
  return planner.finish();
}

RowPlan make_row_plan(const PrimeWishart& wishart, PlanFor purpose, const Vertices& last,
                      int variant, const Poll& poll) {
  const Graph& graph = wishart.graph;
  // Multiples of the golden ratio spread the starting vertices evenly, however many there are.
  const int start = static_cast<int>(std::fmod(variant * 0.6180339887498949, 1.0) * graph.size());
  const Vertices order =
      elimination_order(graph, last.empty() ? Vertices{start} : last,
                        variant % 2 == 0 ? TieBreak::kNewest : TieBreak::kOldest);
  return plan_in_order(wishart, purpose, order, graph.size() - length(last), poll);
}

RowPlan best_row_plan(const PrimeWishart& wishart, PlanFor purpose, const Vertices& last,
                      int variants, const std::function<double(const RowPlan&)>& score,
                      const Poll& poll) {
  RowPlan best = make_row_plan(wishart, purpose, last, 0, poll);
  // With the start given, only the two ways to break ties differ.
  const int distinct = last.empty() ? 2 * wishart.graph.size() : 2;
  for (int variant = 1; variant < std::min(variants, distinct); ++variant) {
    try {
      RowPlan plan = make_row_plan(wishart, purpose, last, variant, poll);
      if (score(plan) < score(best)) best = std::move(plan);
    } catch (const Failure&) {
      // This order has too much fill-in, or a block that is too near singular; the first has not.
    }
  }
  return best;
}

void draw_row(const Row& row, Arrays entries, const Particles& particles, RandomStream& random) {
  const Kernels& kernel = kernels();
  const int n = particles.count;
  double* diagonal = entries[row.diagonal()];
  if (row.draws_diagonal) random.fill_chi(row.degrees_of_freedom, row.diagonal_scale, diagonal, n);
  if (row.fill_count() > 0) {
    kernel.negated_quotients(particles.sums, row.fill_slots.data(), row.fill_count(), diagonal,
                             {entries[row.free_count], entries.stride}, n);
  }
  for (int k = row.diagonal() - 1; k >= row.first_drawn; --k) {
    const Term* terms = row.terms.data() + row.term_starts[k];
    const int count = row.term_starts[k + 1] - row.term_starts[k];
    if (k >= row.free_count) {
      kernel.add_square(entries, terms, count, particles.penalties, n);
      continue;
    }
    random.fill_normal(entries[k], n);
    if (count > 1 || terms[0].coefficient != 1) {
      kernel.combine(entries, terms, count, entries[k], n);
    }
  }
  kernel.add_products(entries, row.products.data(), length(row.products), particles.sums, n);
}

}  // namespace wishgraph
