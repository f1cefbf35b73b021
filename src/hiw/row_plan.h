// Roverato's (2002, section 5) importance distribution for K = Phi' Phi, as a program over the rows
// of Phi that runs on many particles at once. docs/methods.md derives it.
#ifndef WISHGRAPH_HIW_ROW_PLAN_H_
#define WISHGRAPH_HIW_ROW_PLAN_H_

#include <functional>
#include <vector>

#include "graph/graph.h"
#include "graph/poll.h"
#include "kernels/kernels.h"
#include "kernels/random.h"
#include "numeric/matrix.h"
#include "numeric/partial_matrix.h"

namespace wishgraph {

// One row of Phi. Its entries are numbered: the later neighbours, the fill-ins, the diagonal.
struct Row {
  Vertices columns;  // the vertex of each entry
  int free_count = 0;
  int first_drawn = 0;  // the free entries before this one affect no weight
  bool draws_diagonal = true;
  double degrees_of_freedom = 0;
  double diagonal_scale = 1;
  // For each fill-in, the array of Particles::sums, or *slot*, that holds the sum over earlier rows
  // in Roverato's equation (10).
  std::vector<int> fill_slots;
  // For each drawn entry but the diagonal, a linear combination of it and the entries after it. For
  // a fill-in, its square is a penalty. For a free entry it turns a standard normal into the entry.
  // That of entry k runs from term_starts[k] to term_starts[k + 1].
  std::vector<Term> terms;
  std::vector<int> term_starts;
  std::vector<Product> products;  // what the row adds to the sums of later fill-ins

  int entry_count() const { return length(columns); }
  int diagonal() const { return entry_count() - 1; }
  int fill_count() const { return length(fill_slots); }
};

// The rows of a plan that first write to a slot and last read it.
struct SlotSpan {
  int first;
  int last;

  bool is_needed_after(int row) const { return first <= row && row < last; }
};

// A particle's weight is exp(-penalty / 2), and I_G is exp(log_bound) times the mean weight.
struct RowPlan {
  std::vector<Row> rows;
  double log_bound = 0;
  std::vector<SlotSpan> slots;
  int widest_row = 0;
  double cost = 0;  // of one particle, in nanoseconds on a typical core
};

enum class PlanFor { kWeights, kDraws };

// A G-Wishart distribution on a prime graph, with D rescaled to a diagonal of ones.
struct PrimeWishart {
  PrimeWishart(double delta, const PartialMatrix& correlations, const Poll& poll);

  double delta;
  Graph graph;
  Matrix completion;  // a positive definite completion of D; empty if D is the identity
};

// The first `row_count` rows, with the vertices in `order`.
RowPlan plan_in_order(const PrimeWishart& wishart, PlanFor purpose, const Vertices& order,
                      int row_count, const Poll& poll);

// The rows follow a maximum-cardinality search, and those of the complete set `last` come last.
// Each `variant` is another such order, and all give the same integral.
RowPlan make_row_plan(const PrimeWishart& wishart, PlanFor purpose, const Vertices& last,
                      int variant, const Poll& poll);

// Of `variants` orders, the plan with the least `score`.
RowPlan best_row_plan(const PrimeWishart& wishart, PlanFor purpose, const Vertices& last,
                      int variants, const std::function<double(const RowPlan&)>& score,
                      const Poll& poll);

// The working memory of a group of particles.
struct Particles {
  Arrays sums;        // one array for each slot
  double* penalties;  // minus twice the log weight
  int count;          // a multiple of kVectorStep
};

// Draws a row into `entries`, and brings the particles' sums and penalties up to date.
void draw_row(const Row& row, Arrays entries, const Particles& particles, RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_ROW_PLAN_H_
