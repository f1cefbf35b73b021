// Graphs compete where one variable can stand in for another, so the chain over concentration
// graphs has extra moves for such pairs. They follow the data alone, and never the chain's state.
#ifndef WISHGRAPH_CHAINS_PARTNERS_H_
#define WISHGRAPH_CHAINS_PARTNERS_H_

#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

// Two variables with this squared correlation nearly repeat each other.
constexpr double kCollinear = 0.6;

struct Partner {
  int vertex;
  double squared_correlation;
};

// Keeps the few that are most strongly correlated with a variable, closest first.
void offer_partner(Partner offered, std::vector<Partner>& partners);

// Those of each variable.
std::vector<std::vector<Partner>> find_partners(const Matrix& scale);

// The pairs of partners that nearly repeat each other, each once.
std::vector<Edge> collinear_pairs(const std::vector<std::vector<Partner>>& partners);

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_PARTNERS_H_
