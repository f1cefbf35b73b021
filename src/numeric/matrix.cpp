#include "numeric/matrix.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/special.h"
#include "numeric/eigen.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Up to this size, plain loops are quicker than Eigen.
constexpr int kSmallMatrix = 24;

Eigen::Map<Eigen::MatrixXd> view(Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.columns()};
}

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.column(0), matrix.rows(), matrix.columns()};
}

}  // namespace

void mirror_lower(Matrix& matrix) {
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
}

Matrix transposed(const Matrix& matrix) {
  Matrix result(matrix.columns(), matrix.rows());
  view(result) = view(matrix).transpose();
  return result;
}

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

void Matrix::set_block(const Vertices& vertices, const Matrix& block) {
  for (int j = 0; j < block.columns(); ++j) {
    for (int i = 0; i < block.rows(); ++i) (*this)(vertices[i], vertices[j]) = block(i, j);
  }
}

void Matrix::rescale(const Vector& factors) {
  for (int j = 0; j < columns_; ++j) {
    for (int i = 0; i < rows_; ++i) (*this)(i, j) *= factors[i] * factors[j];
  }
}

Vector diagonal(const Matrix& square) {
  Vector result(square.rows());
  for (int j = 0; j < square.rows(); ++j) result[j] = square(j, j);
  return result;
}

Vector upper_triangle(const Matrix& square) {
  Vector result;
  for (int j = 0; j < square.columns(); ++j) {
    result.insert(result.end(), square.column(j), square.column(j) + j + 1);
  }
  return result;
}

Vector reciprocals(Vector values) {
  for (double& value : values) value = 1 / value;
  return values;
}

bool is_diagonal(const Matrix& symmetric) {
  for (int j = 0; j < symmetric.columns(); ++j) {
    for (int i = 0; i < j; ++i) {
      if (symmetric(i, j) != 0) return false;
    }
  }
  return true;
}

bool extend_cholesky(Matrix& matrix, int known, int size) {
  if (known == 0 && size > kSmallMatrix) {
    auto mapped = view(matrix);
    Eigen::Ref<Eigen::MatrixXd> block = mapped.topLeftCorner(size, size);
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> in_place(block);
    return in_place.info() == Eigen::Success && block.diagonal().allFinite();
  }
  for (int j = 0; j < size; ++j) {
    for (int i = std::max(j, known); i < size; ++i) {
      double value = matrix(i, j);
      for (int k = 0; k < j; ++k) value -= matrix(i, k) * matrix(j, k);
      if (i == j && !(value > 0 && value < kInfinity)) return false;
      matrix(i, j) = i == j ? std::sqrt(value) : value / matrix(j, j);
    }
  }
  return true;
}

bool try_cholesky(Matrix& matrix) { return extend_cholesky(matrix, 0, matrix.rows()); }

Matrix cholesky(Matrix matrix) {
  if (!try_cholesky(matrix)) throw Failure("singular");
  return matrix;
}

double log_determinant(const Matrix& factor) {
  double sum = 0;
  for (int i = 0; i < factor.rows(); ++i) sum += std::log(factor(i, i));
  return 2 * sum;
}

// The inverse's trailing block depends only on that of the factor, so its lower triangle takes a
// third of the work of solving for whole columns.
Matrix inverse(const Matrix& factor) {
  const int size = factor.rows();
  Matrix result = Matrix::identity(size);
  const int width = size > 256 ? 64 : 16;
  for (int first = 0; first < size; first += width) {
    const int rest = size - first;
    const auto trailing = view(factor).bottomRightCorner(rest, rest);
    auto columns = view(result).block(first, first, rest, std::min(width, rest));
    trailing.triangularView<Eigen::Lower>().solveInPlace(columns);
    trailing.transpose().triangularView<Eigen::Upper>().solveInPlace(columns);
  }
  mirror_lower(result);
  return result;
}

void solve_lower(const Matrix& factor, int size, double* b) {
  for (int j = 0; j < size; ++j) {
    const double value = b[j] /= factor(j, j);
    for (int i = j + 1; i < size; ++i) b[i] -= factor(i, j) * value;
  }
}

void solve_upper(const Matrix& factor, int size, double* b) {
  for (int j = size - 1; j >= 0; --j) {
    b[j] = (b[j] - dot(factor.column(j) + j + 1, b + j + 1, size - j - 1)) / factor(j, j);
  }
}

void solve(const Matrix& factor, double* b) {
  solve_lower(factor, factor.rows(), b);
  solve_upper(factor, factor.rows(), b);
}

double dot(const double* a, const double* b, int n) {
  // Separate sums let the additions overlap.
  std::array<double, 4> sums{};
  int i = 0;
  for (; i + 4 <= n; i += 4) {
    for (int lane = 0; lane < 4; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < n; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

double norm(const Vector& x) { return std::sqrt(dot(x.data(), x.data(), length(x))); }

void normalise(Vector& x) {
  const double divisor = norm(x);
  for (double& value : x) value /= divisor;
}

void add_scaled(double coefficient, const double* x, double* out, int n) {
  using Array = Eigen::ArrayXd;
  Eigen::Map<Array>(out, n) += coefficient * Eigen::Map<const Array>(x, n);
}

double sum(const double* x, int n) { return Eigen::Map<const Eigen::VectorXd>(x, n).sum(); }

double least(const double* x, int n) { return Eigen::Map<const Eigen::VectorXd>(x, n).minCoeff(); }

double greatest(const double* x, int n) {
  return Eigen::Map<const Eigen::VectorXd>(x, n).maxCoeff();
}

Matrix inner_square(const double* values, int rows, int columns) {
  Matrix result(columns, columns);
  // Eigen would divide by the number of rows.
  if (rows == 0) return result;
  auto mapped = view(result);
  mapped.selfadjointView<Eigen::Lower>().rankUpdate(
      Eigen::Map<const Eigen::MatrixXd>(values, rows, columns).transpose());
  mirror_lower(result);
  return result;
}

Vector diagonalise(Matrix& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(symmetric));
  if (solver.info() != Eigen::Success) throw Failure("singular");
  view(symmetric) = solver.eigenvectors();
  return {solver.eigenvalues().data(), solver.eigenvalues().data() + symmetric.rows()};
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
