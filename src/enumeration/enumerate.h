// The posterior over graphs, by computing the evidence of every one. Covariance graphs are
// restricted to the homogeneous ones.
#ifndef WISHGRAPH_ENUMERATION_ENUMERATE_H_
#define WISHGRAPH_ENUMERATION_ENUMERATE_H_

#include <vector>

#include "enumeration/component_table.h"
#include "graph/graph.h"
#include "kernels/random.h"
#include "model/graph_model.h"
#include "numeric/log_constant.h"
#include "numeric/runner.h"

namespace wishgraph {

constexpr int kMaxEnumerationSize = 6;

struct ListedGraph {
  int code = 0;  // as for decode_graph()
  bool decomposable = true;
  double log_evidence = 0;
  double log_evidence_variance = 0;
  double log_probability = 0;
  double probability_variance = 0;
};

struct ListedPair {
  double log_odds;  // of the edge, in the posterior
  double probability_variance;
  double prior_log_odds;
};

struct Enumeration {
  std::vector<ListedGraph> graphs;  // all that the prior allows
  std::vector<ListedPair> pairs;    // by pair_index()
  ConstantMethod method = ConstantMethod::kClosedForm;
  bool met_target = true;
};

// Refines the constants until no posterior probability, of any set of graphs, has a standard error
// above `target_se`.
Enumeration enumerate_graphs(const GraphModel& model, double target_se, Seed seed,
                             const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_ENUMERATION_ENUMERATE_H_
