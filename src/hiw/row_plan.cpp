#include "hiw/row_plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/fill_in.h"
#include "graph/ordering.h"
#include "hiw/exact_constant.h"
#include "numeric/failure.h"
#include "numeric/prime_completion.h"
#include "numeric/special.h"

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
        slots_(ordered.size()) {
    double size = 0;
    for (int r = 0; r < graph_.size(); ++r) {
      const double width = length(pattern_[r]);
      if (width > graph_.degree(r)) size += square(width);
      slots_[r].assign(pattern_[r].size(), -1);
    }
    if (size > kMaxPlanSize) throw Failure("sampler_too_large");
  }

  void add_row(int r, const Matrix& completion, const Vertices& order) {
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
  int& slot(int s, int t) { return slots_[s][index_of(pattern_[s], t)]; }

  Row lay_out(int r) {
    Row row;
    row.columns.reserve(pattern_[r].size() + 1);
    // A free entry matters to later rows only if it meets a non-neighbour in this one. Those that
    // do not go first, where no other entry depends on them.
    for (const int s : pattern_[r]) {
      if (!graph_.adjacent(r, s)) continue;
      const bool idle = purpose_ == PlanFor::kWeights &&
                        std::all_of(pattern_[r].begin(), pattern_[r].end(),
                                    [&](int t) { return t == s || graph_.adjacent(s, t); });
      row.columns.insert(idle ? row.columns.begin() + row.first_drawn++ : row.columns.end(), s);
    }
    row.free_count = length(row.columns);
    for (const int s : pattern_[r]) {
      if (graph_.adjacent(r, s)) continue;
      row.columns.push_back(s);
      row.fill_slots.push_back(slot(r, s));
      spare_slots_.push_back(slot(r, s));
    }
    row.columns.push_back(r);
    return row;
  }

  void add_products(Row& row) {
    for (int a = row.first_drawn; a < row.diagonal(); ++a) {
      for (int b = a + 1; b < row.diagonal(); ++b) {
        const auto [s, t] = std::minmax(row.columns[a], row.columns[b]);
        if (graph_.adjacent(s, t)) continue;
        int& sum = slot(s, t);
        const bool starts_sum = sum < 0;
        if (starts_sum) {
          if (spare_slots_.empty()) spare_slots_.push_back(plan_.slot_count++);
          sum = spare_slots_.back();
          spare_slots_.pop_back();
        }
        row.products.push_back({a, b, sum, starts_sum});
      }
    }
  }

  // With the row's block of D as U'U, its share of tr(KD) is |U x|^2. Here U is `factor`
  // transposed.
  void add_distribution(Row& row, const Matrix& completion) {
    Matrix factor = completion_block(completion, row.columns);
    if (completion.rows() > 0) factor = cholesky(std::move(factor));
    const int last = row.diagonal();
    row.degrees_of_freedom = delta_ + row.free_count;
    row.diagonal_scale = 1 / factor(last, last);
    plan_.log_bound += row.free_count * kLogTwoPi / 2 + log_gamma(row.degrees_of_freedom / 2) +
                       row.degrees_of_freedom * (kLogTwo / 2 + std::log(row.diagonal_scale));
    row.draws_diagonal = purpose_ == PlanFor::kDraws || row.fill_count() > 0;
    row.combinations.resize(last);
    for (int k = 0; k < last; ++k) {
      const bool is_free = k < row.free_count;
      if (is_free) plan_.log_bound -= std::log(factor(k, k));
      if (k < row.first_drawn) continue;
      std::vector<Term>& terms = row.combinations[k];
      terms.push_back({k, is_free ? 1 / factor(k, k) : factor(k, k)});
      for (int j = k + 1; j <= last; ++j) {
        if (factor(j, k) == 0) continue;
        terms.push_back({j, is_free ? -factor(j, k) / factor(k, k) : factor(j, k)});
        row.draws_diagonal = row.draws_diagonal || j == last;
      }
      plan_.cost += (is_free ? 1.0 : 0.2) + 0.15 * length(terms);
    }
    if (row.draws_diagonal) plan_.cost += 4;
  }

  double delta_;
  const Graph& graph_;
  PlanFor purpose_;
  std::vector<Vertices> pattern_;
  std::vector<std::vector<int>> slots_;
  std::vector<int> spare_slots_;
  RowPlan plan_;
};

}  // namespace

PrimeWishart::PrimeWishart(double delta, const PartialMatrix& correlations, const Poll& poll)
    : delta(delta), graph(correlations.graph()) {
  if (!correlations.is_diagonal()) completion = complete_prime(correlations, kGuideAccuracy, poll);
}

RowPlan make_row_plan(const PrimeWishart& wishart, PlanFor purpose, const Vertices& last,
                      int variant, const Poll& poll) {
  const Graph& graph = wishart.graph;
  // Multiples of the golden ratio spread the starting vertices evenly, however many there are.
  const int start = static_cast<int>(std::fmod(variant * 0.6180339887498949, 1.0) * graph.size());
  const Vertices order =
      elimination_order(graph, last.empty() ? Vertices{start} : last,
                        variant % 2 == 0 ? TieBreak::kNewest : TieBreak::kOldest);
  const Graph ordered = graph.relabelled(order);
  RowPlanner planner(wishart.delta, ordered, purpose);
  for (int r = 0; r < graph.size() - length(last); ++r) {
    if (r % 16 == 15) poll();
    planner.add_row(r, wishart.completion, order);
  }
  return planner.finish();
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
    const std::vector<Term>& terms = row.combinations[k];
    if (k >= row.free_count) {
      kernel.add_square(entries, terms.data(), length(terms), particles.penalties, n);
      continue;
    }
    random.fill_normal(entries[k], n);
    if (terms.size() > 1 || terms[0].coefficient != 1) {
      kernel.combine(entries, terms.data(), length(terms), entries[k], n);
    }
  }
  kernel.add_products(entries, row.products.data(), length(row.products), particles.sums, n);
}

}  // namespace wishgraph
