// The one loop that runs every chain over graphs, on every kind of row.
#ifndef WISHGRAPH_SAMPLER_SAMPLER_H_
#define WISHGRAPH_SAMPLER_SAMPLER_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "draws/sparse_draws.h"
#include "graph/poll.h"
#include "kernels/random.h"
#include "model/graph_model.h"
#include "numeric/memory.h"
#include "rows/table.h"

namespace wishgraph {

// Sweeps are numbered from 1.
struct Schedule {
  std::int64_t last_discarded;
  std::vector<std::int64_t> batch_ends;
  int thinning;          // sweeps for each draw
  int graph_sweeps;      // the chain's own sweeps for each update of the rows
  int probe_interval;    // sweeps for each probe of the prior; 0 leaves the correction as it is
  bool surveys = false;  // whether each draw comes with Chain::survey()
};

// Everything that a chain needs to go on. Each sweep takes its random stream from the chain's seed
// and its own number, so it changes nothing where a run is broken off.
struct ChainState {
  Seed run_seed;
  int number = 1;  // from 1; this alone gives a chain its seed, whichever chains run with it
  std::int64_t sweeps = 0;
  double starting_degree = 0;      // the mean degree of a random start
  std::optional<SparseDraw> draw;  // none before the start
  Memory memory;

  Seed seed() const { return run_seed.child(number); }
};

struct ChainRecords {
  std::vector<SparseDraw> draws;
  // For each batch that was finished: the mean probability of every pair and then of any arrows and
  // edges between subjects; and the missing cells.
  std::vector<Vector> edge_means;
  std::vector<Vector> imputed;
  // Among groups, also D + W as it then stands, unless it never changes: its upper triangle.
  std::vector<Vector> scatters;
  std::vector<Vector> surveys;
};

// All the data, or one of several groups. Groups must have the same family and edge prior, and
// their chains advance together.
struct Population {
  const GraphModel* model;
  const Table* table;
  ChainState* state;
};

// Runs up to sweep `until`, but stops at the first sweep that ends after `seconds`. The first
// group's state gives the seed.
std::vector<ChainRecords> advance_groups(const std::vector<Population>& groups,
                                         const Schedule& schedule, std::int64_t until,
                                         double seconds, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SAMPLER_SAMPLER_H_
