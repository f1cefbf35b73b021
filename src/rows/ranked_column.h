// The latent values of a column that is known only by its ranks, given the rest of each row.
#ifndef WISHGRAPH_ROWS_RANKED_COLUMN_H_
#define WISHGRAPH_ROWS_RANKED_COLUMN_H_

#include <vector>

#include "kernels/random.h"

namespace wishgraph {

// The observed cells, from the lowest level up. But for that order, they are independent normals.
struct RankedColumn {
  const std::vector<int>& level_starts;  // with the number of cells last
  double* values;
  const double* means;
  double spread;
};

// Draws each level between the highest value of the level below and the lowest of the one above.
void draw_within_levels(const RankedColumn& column, RandomStream& random);

// One cell at a time, the boundary between two levels moves by about 1 / n, though it is uncertain
// by 1 / sqrt(n). So these Metropolis steps move a boundary and stretch the cells on both sides
// with it.
void move_thresholds(const RankedColumn& column, RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_RANKED_COLUMN_H_
