#include "numeric/sparse_symmetric.h"

#include <algorithm>

namespace wishgraph {
namespace {

template <typename Column>
auto entry_from(Column& column, int row) {
  return std::partition_point(column.begin(), column.end(),
                              [row](SparseSymmetric::Entry entry) { return entry.row < row; });
}

}  // namespace

void SparseSymmetric::assign(const Matrix& dense) {
  diagonal_.resize(dense.rows());
  columns_.resize(dense.rows());
  for (int j = 0; j < size(); ++j) {
    diagonal_[j] = dense(j, j);
    columns_[j].clear();
    for (int i = 0; i < size(); ++i) {
      if (i != j && dense(i, j) != 0) columns_[j].push_back({i, dense(i, j)});
    }
  }
}

double SparseSymmetric::operator()(int i, int j) const {
  if (i == j) return diagonal_[j];
  const auto found = entry_from(columns_[j], i);
  return found != columns_[j].end() && found->row == i ? found->value : 0;
}

Matrix SparseSymmetric::dense() const {
  Matrix result(size(), size());
  for (int j = 0; j < size(); ++j) {
    result(j, j) = diagonal_[j];
    for (const auto [i, value] : columns_[j]) result(i, j) = value;
  }
  return result;
}

void SparseSymmetric::set_entry(int i, int j, double value) {
  std::vector<Entry>& column = columns_[j];
  const auto found = entry_from(column, i);
  if (found == column.end() || found->row != i) {
    if (value != 0) column.insert(found, {i, value});
  } else if (value != 0) {
    found->value = value;
  } else {
    column.erase(found);
  }
}

void SparseSymmetric::set_symmetric(int i, int j, double value) {
  if (i == j) {
    diagonal_[j] = value;
    return;
  }
  set_entry(i, j, value);
  set_entry(j, i, value);
}

void SparseSymmetric::rescale(const Vector& factors) {
  for (int j = 0; j < size(); ++j) {
    diagonal_[j] *= factors[j] * factors[j];
    for (Entry& entry : columns_[j]) entry.value *= factors[entry.row] * factors[j];
  }
}

void SparseSymmetric::rescale(int j, double factor) {
  diagonal_[j] *= factor * factor;
  for (Entry& entry : columns_[j])
    entry_from(columns_[entry.row], j)->value = entry.value *= factor;
}

void SparseSymmetric::multiply(const double* x, double* out) const {
  for (int j = 0; j < size(); ++j) {
    double total = diagonal_[j] * x[j];
    for (const auto [i, value] : columns_[j]) total += value * x[i];
    out[j] = total;
  }
}

Matrix product(const SparseSymmetric& left, const Matrix& right) {
  Matrix result(right.rows(), right.columns());
  for (int k = 0; k < right.columns(); ++k) left.multiply(right.column(k), result.column(k));
  return result;
}

}  // namespace wishgraph
