// A dense matrix, and the linear algebra that the core needs. Eigen does the work in matrix.cpp and
// appears nowhere else, which keeps the package quick to compile.
#ifndef WISHGRAPH_NUMERIC_MATRIX_H_
#define WISHGRAPH_NUMERIC_MATRIX_H_

#include <cstddef>
#include <vector>

#include "graph/graph.h"
#include "kernels/kernels.h"

namespace wishgraph {

using Vector = std::vector<double>;

// Stored by columns, as in R.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns) { reset(rows, columns); }
  static Matrix identity(int size);

  // Becomes a matrix of zeros, in the memory that it has if that is enough.
  void reset(int rows, int columns) {
    rows_ = rows;
    columns_ = columns;
    values_.assign(static_cast<std::size_t>(rows) * columns, 0.0);
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double* column(int j) { return values_.data() + static_cast<std::ptrdiff_t>(j) * rows_; }
  const double* column(int j) const {
    return values_.data() + static_cast<std::ptrdiff_t>(j) * rows_;
  }
  double& operator()(int i, int j) { return column(j)[i]; }
  double operator()(int i, int j) const { return column(j)[i]; }
  void set_symmetric(int i, int j, double value) { (*this)(i, j) = (*this)(j, i) = value; }
  const Vector& values() const { return values_; }

  Matrix block(const Vertices& rows, const Vertices& columns) const;
  Matrix block(const Vertices& vertices) const { return block(vertices, vertices); }
  void set_block(const Vertices& vertices, const Matrix& block);
  // Multiplies each row and column by its factor.
  void rescale(const Vector& factors);
  void divide(double divisor) {
    for (double& value : values_) value /= divisor;
  }

 private:
  int rows_ = 0;
  int columns_ = 0;
  Vector values_;
};

// Its columns, for the kernels. They take one type for what they read and what they write.
inline Arrays arrays_of(const Matrix& matrix) {
  return {const_cast<double*>(matrix.column(0)), matrix.rows()};
}

// Copies the lower triangle to the upper one.
void mirror_lower(Matrix& matrix);
Matrix transposed(const Matrix& matrix);
bool is_diagonal(const Matrix& symmetric);
// By columns, with the diagonal.
Vector upper_triangle(const Matrix& square);
Vector diagonal(const Matrix& square);
Vector reciprocals(Vector values);

// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor L, where A = L L'.
// Returns false if the matrix is not positive definite.
bool try_cholesky(Matrix& matrix);

// The same for the leading block of this `size`, whose first `known` rows already hold those of L.
bool extend_cholesky(Matrix& matrix, int known, int size);

// try_cholesky() on a copy, for a matrix that should be positive definite. Throws a Failure
// otherwise.
Matrix cholesky(Matrix matrix);

// From the Cholesky factor of A: log |A|, A^-1, and A^-1 b in place of b.
double log_determinant(const Matrix& factor);
Matrix inverse(const Matrix& factor);
void solve(const Matrix& factor, double* b);

// L^-1 b and L'^-1 b in place of b, with the leading block of the factor that has this `size`.
void solve_lower(const Matrix& factor, int size, double* b);
void solve_upper(const Matrix& factor, int size, double* b);

// Puts the eigenvectors of a symmetric matrix in its place, and returns its eigenvalues.
Vector diagonalise(Matrix& symmetric);

Matrix product(const Matrix& left, const Matrix& right);

// L'^-1 B in place of B, for a Cholesky factor L.
void solve_transposed(const Matrix& factor, Matrix& b);

double dot(const double* a, const double* b, int n);
double norm(const Vector& x);
void normalise(Vector& x);
// out += coefficient x.
void add_scaled(double coefficient, const double* x, double* out, int n);

// Of at least one value.
double sum(const double* x, int n);
double least(const double* x, int n);
double greatest(const double* x, int n);

// B' B, for a matrix B that is stored by columns elsewhere.
Matrix inner_square(const double* values, int rows, int columns);

// B B'.
Matrix outer_square(const Matrix& b);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_MATRIX_H_
