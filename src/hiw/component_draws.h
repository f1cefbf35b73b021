// Samplers for the rows of Phi that belong to one prime component. The rows of different components
// are independent (Roverato 2002, section 4), and K is the sum of their contributions Phi' Phi.
#ifndef WISHGRAPH_HIW_COMPONENT_DRAWS_H_
#define WISHGRAPH_HIW_COMPONENT_DRAWS_H_

#include <cstddef>

#include "graph/poll.h"
#include "hiw/row_plan.h"
#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Where one component's contributions go: consecutive matrices, stored by columns. The samplers
// work on the scale of correlations, and number the vertices within the component.
struct DrawTarget {
  double* first;
  int size;  // of the whole graph
  const Vertices& vertices;
  const Vector& units;  // for each of `vertices`, one over the root of D's diagonal

  void add(int draw, int a, int b, double value) const {
    double* matrix = first + static_cast<std::ptrdiff_t>(draw) * size * size;
    double& entry = matrix[vertices[a] + static_cast<std::ptrdiff_t>(vertices[b]) * size];
    entry += value * units[a] * units[b];
    matrix[vertices[b] + static_cast<std::ptrdiff_t>(vertices[a]) * size] = entry;
  }
};

// Bartlett's decomposition, for a complete component whose vertices start with the `shared` ones of
// its separator. `factor` is the Cholesky factor of its block of D.
void draw_complete(double delta, const Matrix& factor, int shared, int count,
                   const DrawTarget& target, RandomStream& random, const Poll& poll);

// Exact draws by rejection: a proposal is accepted with its weight, which never exceeds 1.
// `acceptance` is a rough guess, which sets the size of batches.
void draw_by_rejection(const Graph& graph, const RowPlan& plan, double acceptance, int count,
                       const DrawTarget& target, RandomStream& random, const Poll& poll);

// A Gibbs chain that has been run until its autocorrelation is known.
struct GibbsStart {
  Matrix scale;
  Matrix concentration;
  int thinning = 0;
  bool has_mixed = true;
};

// The cost of a sweep, in nanoseconds on a typical core, and the fewest sweeps of a pilot run.
double gibbs_sweep_cost(const Graph& graph);
constexpr int kLeastPilotSweeps = 64;

GibbsStart start_gibbs(const PrimeWishart& wishart, int count, Seed seed, const Poll& poll);

void draw_by_gibbs(const PrimeWishart& wishart, const GibbsStart& start, const Vertices& separator,
                   int count, const DrawTarget& target, RandomStream& random, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_COMPONENT_DRAWS_H_
