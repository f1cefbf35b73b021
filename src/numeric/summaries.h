// Means and central intervals of many quantities, from draws in which most values may be zero.
#ifndef WISHGRAPH_NUMERIC_SUMMARIES_H_
#define WISHGRAPH_NUMERIC_SUMMARIES_H_

namespace wishgraph {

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
