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

// `slopes` have a row for each variable of the past, and a column for each of the present. The
// innovations are what those leave unexplained, and `products` are the sums over some windows.

// From the precision matrix of the innovations to that of a whole window.
Matrix window_precision(const Matrix& precision, const Matrix& slopes);
Matrix innovation_scatter(const Matrix& products, const Matrix& slopes);
// The products of the past with itself, and with the innovations.
Matrix past_products(const Matrix& products, int size);
Matrix unexplained_products(const Matrix& products, const Matrix& slopes);
// For when variable j is multiplied by the factor.
void rescale_slopes(Matrix& slopes, int j, double factor);

class Lags {
 public:
  Lags(const Table& table, const Memory& memory);

  const Matrix& slopes() const { return slopes_; }
  void update(const Matrix& products, const Matrix& precision, RandomStream& random,
              const Poll& poll);
  // Draws the slopes into j alone. Their likelihood is exp(linear'b - b' squares b / 2).
  void update_column(int j, Matrix squares, const Vector& linear, RandomStream& random);
  // What the last update's likelihood said of each slope, given the others that are not zero.
  const Vector& estimates() const { return estimates_.values(); }
  const Vector& errors() const { return errors_.values(); }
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
  Vector draw_into(int j, double multiple, const Vector& linear, RandomStream& random);
  void update_into(int j, RandomStream& random);
  void update_from(int past, RandomStream& random);

  int size_;
  Matrix slopes_;
  Matrix ridges_;  // the prior precision of each slope that is not zero
  Matrix probabilities_;
  Matrix estimates_;
  Matrix errors_;
  Matrix unexplained_;  // the products of the past with the innovations
  std::vector<SlopeGroup> groups_;
  SparseRegression into_;  // on the products of the past
  SparseRegression from_;  // on the precision matrix
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LAGS_H_
