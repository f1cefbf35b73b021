// Graphs compete where one variable can stand in for another, so the chain over concentration
// graphs has extra moves for such pairs. They follow the data alone, and never the chain's state.
#ifndef WISHGRAPH_CHAINS_PARTNERS_H_
#define WISHGRAPH_CHAINS_PARTNERS_H_

#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

struct Partner {
  int vertex;
  double squared_correlation;
};

// Keeps the few that are most strongly correlated with a variable, closest first.
void offer_partner(Partner offered, std::vector<Partner>& partners);

// Those of each variable.
std::vector<std::vector<Partner>> find_partners(const Matrix& scale);

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_PARTNERS_H_
