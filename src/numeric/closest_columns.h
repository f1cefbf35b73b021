// Which columns of a matrix are most alike, without a matrix of them all.
#ifndef WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_
#define WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_

#include "numeric/matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

// For each column in turn, `count` others.
struct ClosestColumns {
  Vertices columns;
  Vector cosines;
};

// Those with the largest cosines of either sign, from the closest down.
ClosestColumns closest_columns(const Matrix& x, int count, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_CLOSEST_COLUMNS_H_
