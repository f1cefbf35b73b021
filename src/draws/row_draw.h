// What a fit keeps of the rows with each draw.
#ifndef WISHGRAPH_DRAWS_ROW_DRAW_H_
#define WISHGRAPH_DRAWS_ROW_DRAW_H_

#include <optional>
#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

// The non-zero slopes on the past. That of variable j on variable i at lag l, all from 0, is number
// i + size (l + lags j).
struct Arrows {
  std::vector<int> numbers;
  Vector values;
};

struct RowDraw {
  Vector parameters;  // the location of each variable, and then its slope on each covariate
  Vector nu;          // one number, if the tails are heavy
  std::optional<Arrows> arrows;
  // The edges of the subjects' means, numbered as pairs, with their partial correlations.
  std::optional<Arrows> between = {};
  Vector factors = {};  // one number, if there may be hidden ones: how many are strong
};

}  // namespace wishgraph

#endif  // WISHGRAPH_DRAWS_ROW_DRAW_H_
