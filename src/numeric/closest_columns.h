// Which columns of a matrix are most alike, without a matrix of them all.
#ifndef WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_
#define WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_

#include "numeric/matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

// For each target in turn, `count` columns.
struct ClosestColumns {
  Vertices columns;
  Vector cosines;
};

// Those with the largest cosines of either sign, from the closest down. Without `targets`, each
// column is one, and is not among its own closest.
ClosestColumns closest_columns(const Matrix& x, const Matrix& targets, int count,
                               const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_
