// Sums over windows of the rows' deviations from their means. They follow from the windows'
// moments, and so never touch the rows.
#ifndef WISHGRAPH_ROWS_MEAN_SUMS_H_
#define WISHGRAPH_ROWS_MEAN_SUMS_H_

#include "rows/windows.h"

namespace wishgraph {

// The mean of a row is that of its subject, plus its covariates times their slopes.
struct MeanParameters {
  Matrix means;   // a row for each subject
  Matrix slopes;  // a column for each covariate

  int size() const { return slopes.rows(); }
  int subject_count() const { return means.rows(); }
  int covariate_count() const { return slopes.columns(); }
  // Where covariate k of this slot is in the vector of the windows' Moments.
  int covariate_place(const Windows& windows, int slot, int k) const {
    return windows.slots() * size() + slot * covariate_count() + k;
  }
};

// Each subject's weighted sums of the stacked cells, less what the covariates explain.
Matrix adjusted_sums(const MeanParameters& parameters, const Windows& windows);

// The weighted sums of products of the stacked deviations.
Matrix deviation_products(const MeanParameters& parameters, const Windows& windows);

// The gradient of the windows' log likelihood in the slopes.
class SlopeGradient {
 public:
  // The parameters and the windows must outlive it.
  SlopeGradient(const MeanParameters& parameters, const Windows& windows);

  // Adds the gradient in the slopes on covariate k.
  void add_to(int k, Vector& gradient) const;
  // Keeps up to date when the slopes on covariate k take this step.
  void follow(int k, const Vector& step);

 private:
  const MeanParameters& parameters_;
  const Windows& windows_;
  // Weighted sums of products, with a row for each covariate of each slot, and a column for each of
  // the stacked deviations.
  Matrix products_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_MEAN_SUMS_H_
