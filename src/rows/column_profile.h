// What one pass over a column of data tells about its values, for the checks that R makes on them.
#ifndef WISHGRAPH_ROWS_COLUMN_PROFILE_H_
#define WISHGRAPH_ROWS_COLUMN_PROFILE_H_

#include <vector>

namespace wishgraph {

// Distinct values are counted up to one more than this, which covers a scale from 0 to 10.
constexpr int kFewValues = 11;

struct ColumnProfile {
  double least = 0;
  double greatest = 0;
  int distinct = 0;
  bool is_whole = true;
  // From `sampled` evenly spaced values. The spread is the median of the distances from the median
  // that are not zero, so ties do not collapse it. It is scaled to be a normal standard deviation.
  int sampled = 0;
  double median = 0;
  double spread = 0;
};

// Missing values are NaN, and are passed over.
ColumnProfile profile_column(const double* values, int count);

// The rows whose value is further than `reach` from `centre`.
std::vector<int> rows_beyond(const double* values, int count, double centre, double reach);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_COLUMN_PROFILE_H_
