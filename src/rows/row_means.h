// The mean of each row: that of its subject, plus its covariates times their slopes. This part of
// ModelledRows holds both with their priors, and chooses the steps that redraw them.
#ifndef WISHGRAPH_ROWS_ROW_MEANS_H_
#define WISHGRAPH_ROWS_ROW_MEANS_H_

#include <vector>

#include "rows/mean_sums.h"
#include "rows/slope_prior.h"
#include "rows/subject_prior.h"

namespace wishgraph {

class RowMeans {
 public:
  // The table and any `graph` of the subjects' means must outlive them.
  RowMeans(const Table& table, SparsePrecision* graph, const Memory& memory);

  // The cells of variable j less their means.
  void find_deviations(int j, const double* cells, double* deviations) const;
  // The weighted sums of products of the windows' stacked deviations.
  Matrix products(const Windows& windows) const { return deviation_products(current_, windows); }
  void update(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll);
  // The same for a wide table, from the rows' `deviations` and their `weights`. It keeps the
  // deviations up to date.
  void update(Matrix& deviations, const Vector& weights, const SparseSymmetric& precision,
              RandomStream& random);
  // For a subject with no value of variable j, if the subjects' means are normal. Redraws that mean
  // from its prior, given the subject's other means, and returns the change.
  double redraw_unseen(int subject, int j, RandomStream& random) {
    return subject_prior_.redraw(current_.means, subject, j, random);
  }
  // `values`, one for each row, add so many times the `direction` to it. They are normal with these
  // `precisions`, or flat if that is null. Their own means and slopes can be traded against ours
  // without changing any row, and this draws that trade. If no prior holds it, they are left with
  // none.
  void trade(const double* direction, const double* precisions, double* values,
             RandomStream& random);

  // A row for each subject.
  const Matrix& subject_means() const { return current_.means; }
  // The average of the subjects' means, and then the slopes on each covariate.
  Vector parameters() const;

  void add_scale_prior(int j, ScalePrior& prior) const;
  void shift_and_scale(int j, double shift, double factor);
  void save(Memory& memory) const;

 private:
  void relax_means(Matrix& deviations, const Vector& weights, const SparseSymmetric& precision,
                   RandomStream& random);
  void relax_slopes(Matrix& deviations, const Vector& weights, const SparseSymmetric& precision,
                    RandomStream& random);

  const Table& table_;
  MeanParameters current_;
  SlopePrior slope_prior_;
  SubjectPrior subject_prior_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_ROW_MEANS_H_
