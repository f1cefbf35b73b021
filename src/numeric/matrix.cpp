#include "numeric/matrix.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {
namespace {

Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.columns()};
}

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.columns()};
}

void mirror_lower(Matrix& matrix) {
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
}

}  // namespace

Matrix Matrix::identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

Matrix Matrix::block(const Vertices& rows, const Vertices& columns) const {
  Matrix result(length(rows), length(columns));
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = 0; i < result.rows(); ++i) result(i, j) = (*this)(rows[i], columns[j]);
  }
  return result;
}

bool try_cholesky(Matrix& matrix) {
  if (matrix.rows() == 0) return true;
  auto mapped = view(matrix);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> in_place(mapped);
  return in_place.info() == Eigen::Success && mapped.diagonal().allFinite();
}

Matrix cholesky(Matrix matrix) {
  if (!try_cholesky(matrix)) throw Failure("singular");
  return matrix;
}

double log_determinant(const Matrix& factor) {
  double sum = 0;
  for (int i = 0; i < factor.rows(); ++i) sum += std::log(factor(i, i));
  return 2 * sum;
}

Matrix inverse(const Matrix& factor) {
  Matrix result = Matrix::identity(factor.rows());
  if (factor.rows() == 0) return result;
  auto mapped = view(result);
  view(factor).triangularView<Eigen::Lower>().solveInPlace(mapped);
  solve_transposed(factor, result);
  mirror_lower(result);
  return result;
}

void solve(const Matrix& factor, double* b) {
  const int size = factor.rows();
  for (int j = 0; j < size; ++j) {
    b[j] /= factor(j, j);
    for (int i = j + 1; i < size; ++i) b[i] -= factor(i, j) * b[j];
  }
  for (int j = size - 1; j >= 0; --j) {
    for (int i = j + 1; i < size; ++i) b[j] -= factor(i, j) * b[i];
    b[j] /= factor(j, j);
  }
}

Matrix product(const Matrix& left, const Matrix& right) {
  Matrix result(left.rows(), right.columns());
  view(result).noalias() = view(left) * view(right);
  return result;
}

void solve_transposed(const Matrix& factor, Matrix& b) {
  auto mapped = view(b);
  view(factor).transpose().triangularView<Eigen::Upper>().solveInPlace(mapped);
}

Matrix outer_square(const Matrix& b) {
  Matrix result(b.rows(), b.rows());
  auto mapped = view(result);
  mapped.selfadjointView<Eigen::Lower>().rankUpdate(view(b));
  mirror_lower(result);
  return result;
}

}  // namespace wishgraph
