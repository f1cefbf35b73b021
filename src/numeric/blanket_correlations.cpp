#include "numeric/blanket_correlations.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {
namespace {

// The given variables, and then i and j.
Vertices blanket(const std::vector<Vertices>& neighbours, int i, int j, int most) {
  Vertices chosen;
  const int longest = std::max(length(neighbours[i]), length(neighbours[j]));
  for (int turn = 0; turn < 2 * longest && length(chosen) < most; ++turn) {
    const Vertices& own = neighbours[turn % 2 == 0 ? i : j];
    if (turn / 2 >= length(own)) continue;
    const int v = own[turn / 2];
    if (v != i && v != j && std::count(chosen.begin(), chosen.end(), v) == 0) chosen.push_back(v);
  }
  chosen.insert(chosen.end(), {i, j});
  return chosen;
}

}  // namespace

BlanketCorrelations blanket_correlations(const Matrix& scatter,
                                         const std::vector<Vertices>& neighbours, int most,
                                         const Poll& poll) {
  BlanketCorrelations result;
  for (int j = 1; j < scatter.rows(); ++j) {
    poll();
    for (int i = 0; i < j; ++i) {
      const Matrix factor = cholesky(scatter.block(blanket(neighbours, i, j, most)));
      const int last = factor.rows() - 1;
      const double shared = factor(last, last - 1);
      result.values.push_back(shared / std::hypot(shared, factor(last, last)));
      result.given.push_back(last - 1);
    }
  }
  return result;
}

}  // namespace wishgraph
