// The log evidence of each of many small graphs, as an exact part plus a signed sum of constants of
// incomplete prime components. A constant is computed once for all the graphs that hold it.
#ifndef WISHGRAPH_ENUMERATION_COMPONENT_TABLE_H_
#define WISHGRAPH_ENUMERATION_COMPONENT_TABLE_H_

#include <vector>

#include "model/graph_model.h"
#include "numeric/log_constant.h"
#include "numeric/runner.h"

namespace wishgraph {

// A graph is coded by one bit for each pair, at its pair_index().
inline bool has_pair(int code, int pair) { return (code >> pair & 1) != 0; }
Graph decode_graph(int size, int code);

struct EvidenceFormula {
  struct Use {
    int constant;
    double coefficient;
  };

  double exact = 0;
  bool decomposable = true;
  std::vector<Use> uses;
};

struct ComponentTable {
  std::vector<EvidenceFormula> formulas;  // one for each code
  std::vector<LogConstant> constants;
};

ComponentTable tabulate_components(const GraphModel& model, const std::vector<int>& codes,
                                   const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_ENUMERATION_COMPONENT_TABLE_H_
