// Summaries of draws: means, central intervals and autocorrelation.
#ifndef WISHGRAPH_NUMERIC_SUMMARIES_H_
#define WISHGRAPH_NUMERIC_SUMMARIES_H_

#include "numeric/matrix.h"

namespace wishgraph {

// The number of rows in which the autocorrelation of the slowest column falls by a factor of e. It
// is at least a third.
double decay_time(const Matrix& series);

struct DrawSummary {
  double mean = 0;
  double sd = 0;
  double lower = 0;
  double upper = 0;
};

// Summarises `count` draws, of which those in [first, last) are given and the others are zero.
// The range is reordered. Quantiles interpolate as R's default does.
DrawSummary summarise_draws(double* first, double* last, int count, double level);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_SUMMARIES_H_
