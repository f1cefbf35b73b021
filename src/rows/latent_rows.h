// Rows that are not all observed as Gaussian values: missing cells, and columns that are known only
// by their ranks (the extended rank likelihood of Hoff 2007). They hold a complete latent matrix.
#ifndef WISHGRAPH_ROWS_LATENT_ROWS_H_
#define WISHGRAPH_ROWS_LATENT_ROWS_H_

#include <memory>
#include <vector>

#include "rows/rows.h"

namespace wishgraph {

// `values` has centred columns, and NaN where a cell is missing. In a ranked column only its order
// matters. The latent matrix begins as in `memory`, or else at the values.
std::unique_ptr<Rows> latent_rows(const Matrix& values, const std::vector<bool>& ranked,
                                  const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LATENT_ROWS_H_
