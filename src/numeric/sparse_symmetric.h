// A symmetric matrix in memory that follows its non-zero entries, which may come and go.
#ifndef WISHGRAPH_NUMERIC_SPARSE_SYMMETRIC_H_
#define WISHGRAPH_NUMERIC_SPARSE_SYMMETRIC_H_

#include <utility>
#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

class SparseSymmetric {
 public:
  struct Entry {
    int row;
    double value;
  };

  SparseSymmetric() = default;
  explicit SparseSymmetric(Vector diagonal)
      : diagonal_(std::move(diagonal)), columns_(diagonal_.size()) {}
  explicit SparseSymmetric(const Matrix& dense) { assign(dense); }
  // In the memory that it has, if that is enough.
  void assign(const Matrix& dense);

  int size() const { return length(diagonal_); }
  const Vector& diagonal() const { return diagonal_; }
  // The entries off the diagonal, from the top down.
  const std::vector<Entry>& column(int j) const { return columns_[j]; }
  double operator()(int i, int j) const;
  Matrix dense() const;

  // A zero off the diagonal takes the entry out.
  void set_symmetric(int i, int j, double value);
  // Multiplies each row and column by its factor; or only one of them.
  void rescale(const Vector& factors);
  void rescale(int j, double factor);

  // out = this matrix times x.
  void multiply(const double* x, double* out) const;

 private:
  void set_entry(int i, int j, double value);

  Vector diagonal_;
  std::vector<std::vector<Entry>> columns_;
};

inline const Vector& diagonal(const SparseSymmetric& matrix) { return matrix.diagonal(); }
Matrix product(const SparseSymmetric& left, const Matrix& right);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_SPARSE_SYMMETRIC_H_
