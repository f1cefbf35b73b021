// The data of a fit on one complete set of variables. Each row holds the least-squares residuals z,
// then 1, then the other covariates, made orthonormal.
#ifndef WISHGRAPH_SKEW_NORMAL_DESIGN_H_
#define WISHGRAPH_SKEW_NORMAL_DESIGN_H_

#include <vector>

#include "kernels/kernels.h"
#include "numeric/matrix.h"

namespace wishgraph {

class SkewDesign {
 public:
  SkewDesign(const Matrix& residuals, const Vertices& clique, const Matrix& covariates);
  SkewDesign(const SkewDesign&) = delete;
  SkewDesign& operator=(const SkewDesign&) = delete;

  // Gives z the identity as its mean squares and products, and returns the Cholesky factor of what
  // they were. Throws a Failure if they were singular.
  Matrix whiten();

  // The number of variables, and so the column of the ones.
  int size() const { return size_; }
  int rows() const { return rows_; }
  int columns() const { return length(indices_); }
  // Padded with zeros, for the kernels.
  const double* column(int j) const { return arrays_[j]; }

  // Sets `out` to the combination of the first columns with these coefficients, followed by
  // `padding` up to a length that suits the kernels.
  void project(const Vector& coefficients, double padding, Vector& out) const;
  // The inner products of a padded x with each of the first `count` columns.
  void inner_products(const Vector& x, int count, Vector& out) const;
  // The lower triangle of the sum over the rows a of weight a a', for padded `weights`.
  void weighted_square(const Vector& weights, Matrix& out) const;

 private:
  int size_;
  int rows_;
  std::vector<int> indices_;  // 0, 1, ... for each column
  Vector memory_;
  Arrays arrays_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_DESIGN_H_
