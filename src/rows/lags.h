// The regression of a row's deviations on those of its past. Each slope, or *arrow*, is zero or
// normal. At each lag, the arrows between variables share one uniform prior probability, and those
// of a variable on itself share another.
#ifndef WISHGRAPH_ROWS_LAGS_H_
#define WISHGRAPH_ROWS_LAGS_H_

#include <vector>

#include "rows/rows.h"
#include "rows/scale_prior.h"
#include "rows/sparse_regression.h"
#include "rows/table.h"

namespace wishgraph {

class Lags {
 public:
  Lags(const Table& table, const Memory& memory);

  // From the precision matrix of the innovations, which are what the past leaves unexplained, to
  // that of a whole window; and from the products of the windows to the innovations' scatter.
  Matrix window_precision(const Matrix& precision) const;
  Matrix scatter(const Matrix& products) const;

  void update(const Matrix& products, const Matrix& precision, RandomStream& random,
              const Poll& poll);
  const Vector& probabilities() const { return probabilities_.values(); }
  Arrows arrows() const;

  void add_scale_prior(int j, ScalePrior& prior) const;
  void rescale(int j, double factor);
  void save(Memory& memory) const { memory["rows.arrows"] = slopes_.values(); }

 private:
  int past_size() const { return slopes_.rows(); }
  SlopeGroup* group_of(int past, int j) {
    return &groups_[2 * (past / size_) + int{past % size_ == j}];
  }
  void set_slope(int past, int j, double slope);
  void update_into(int j, RandomStream& random);
  void update_from(int past, RandomStream& random);

  int size_;
  // A row for each variable of the past, and a column for each of the present.
  Matrix slopes_;
  Matrix ridges_;  // the prior precision of each slope that is not zero
  Matrix probabilities_;
  Matrix unexplained_;  // the products of the past with the innovations
  std::vector<SlopeGroup> groups_;
  SparseRegression into_;  // on the products of the past
  SparseRegression from_;  // on the precision matrix
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LAGS_H_
