// The mean of each row: that of its subject, plus its covariates times their slopes.
//
// Both have flat priors, unless the table says that the subjects' means are normal. A level of a
// covariate may hold only the highest ranks of a column, and would then have an infinite slope. So
// the slopes of a ranked column are normal about zero, with a learned spread.
#ifndef WISHGRAPH_ROWS_ROW_MEANS_H_
#define WISHGRAPH_ROWS_ROW_MEANS_H_

#include <optional>
#include <vector>

#include "rows/free_precision.h"
#include "rows/windows.h"

namespace wishgraph {

class RowMeans {
 public:
  // The table must outlive them.
  RowMeans(const Table& table, const Memory& memory);

  // The cells of variable j less their means.
  void find_deviations(int j, const double* cells, double* deviations) const;
  // The weighted sums of products of the windows' stacked deviations.
  Matrix products(const Windows& windows) const;
  void update(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll);
  // For a subject with no value of variable j, if the subjects' means are normal. Redraws that mean
  // from its prior, given the subject's other means, and returns the change.
  double redraw_unseen(int subject, int j, RandomStream& random);

  // A row for each subject.
  const Matrix& subject_means() const { return means_; }
  // The average of the subjects' means, and then the slopes on each covariate.
  Vector parameters() const;

  void add_scale_prior(int j, ScalePrior& prior) const;
  void shift_and_scale(int j, double shift, double factor);
  void save(Memory& memory) const;

 private:
  int covariate_count() const { return slopes_.columns(); }
  Matrix without_covariates(const Matrix& x, int slots) const;
  void update_subjects(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll);
  void update_slopes(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll);
  void update_whole(const std::vector<Windows>& sets, RandomStream& random);
  void add_whole_gradient(const Windows& windows, Vector& gradient) const;
  void add_whole_precision(const Windows& windows, Matrix& precision) const;
  Matrix covariate_products(const Windows& windows) const;
  void add_slope_gradient(const Windows& windows, const Matrix& products, int k,
                          Vector& gradient) const;
  void apply_step(const Windows& windows, int k, const Vector& step, Matrix& products) const;
  void update_priors(RandomStream& random);

  const Table& table_;
  int size_;
  Matrix means_;
  Matrix slopes_;           // a column for each covariate
  Vector slope_variances_;  // under the prior, for ranked variables
  std::optional<FreePrecision> between_;
  Vector centre_;  // of the subjects' means, if they are normal
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_ROW_MEANS_H_
