// The prior on the covariates' slopes, which is flat for a continuous variable. A level of a
// covariate may hold only the highest ranks of a column, or counts of zero, and would then have an
// infinite slope. So the slopes of such a column are normal about zero, with a learned spread.
#ifndef WISHGRAPH_ROWS_SLOPE_PRIOR_H_
#define WISHGRAPH_ROWS_SLOPE_PRIOR_H_

#include <algorithm>

#include "numeric/memory.h"
#include "rows/scale_prior.h"
#include "rows/table.h"

namespace wishgraph {

class SlopePrior {
 public:
  // The table must outlive it.
  SlopePrior(const Table& table, const Memory& memory);

  bool is_flat() const {
    return table_.counted.empty() &&
           std::count(table_.ranked.begin(), table_.ranked.end(), true) == 0;
  }
  // Of each slope of variable j.
  double precision(int j) const { return table_.is_bounded(j) ? 1 / variances_[j] : 0; }
  // The slopes have a column for each covariate.
  void update(const Matrix& slopes, RandomStream& random);

  void add_scale_prior(int j, ScalePrior& prior) const;
  void rescale(int j, double factor);
  void save(Memory& memory) const;

 private:
  bool has_slopes() const { return table_.covariates.columns() > 0; }

  const Table& table_;
  Vector variances_;  // for those that have a prior
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SLOPE_PRIOR_H_
