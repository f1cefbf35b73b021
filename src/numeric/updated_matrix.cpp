#include "numeric/updated_matrix.h"

namespace wishgraph {
namespace {

// The further from the processor a matrix of this size lies, the longer a queue it repays.
int block_rank(int size) { return kMaxUpdateRank / (size <= 200 ? 4 : size <= 1400 ? 2 : 1); }

}  // namespace

UpdatedMatrix::UpdatedMatrix(int size, Arrays arrays, int first)
    : size_(size),
      block_rank_(block_rank(size)),
      stored_(aligned_arrays(memory_, padded(size), size)),
      arrays_(arrays),
      first_(first) {}

Matrix UpdatedMatrix::block(const Vertices& vertices) const {
  Matrix result(length(vertices), length(vertices));
  for (int b = 0; b < result.columns(); ++b) {
    for (int a = 0; a <= b; ++a) result.set_symmetric(a, b, (*this)(vertices[a], vertices[b]));
  }
  return result;
}

void UpdatedMatrix::apply() {
  if (!queue_.empty()) {
    kernel_.update_triangle(arrays_, queue_.data(), length(queue_), stored_, size_);
  }
  discard_queue();
}

void UpdatedMatrix::discard_queue() {
  queue_.clear();
  for (int i = 0; i < size_; ++i) arrays_[first_][i] = stored_[i][i];
}

void UpdatedMatrix::assign(const Matrix& matrix) {
  for (int j = 0; j < size_; ++j) std::copy_n(matrix.column(j), size_, stored_[j]);
  discard_queue();
}

void UpdatedMatrix::assign(const Vector& packed) {
  const double* next = packed.data();
  for (int j = 0; j < size_; next += size_ - j++) std::copy_n(next, size_ - j, stored_[j] + j);
  discard_queue();
}

Vector UpdatedMatrix::packed() const {
  Vector result;
  result.reserve(pair_count(size_ + 1));
  for (int j = 0; j < size_; ++j) result.insert(result.end(), stored_[j] + j, stored_[j] + size_);
  return result;
}

void UpdatedMatrix::rescale(const Vector& factors) {
  for (int j = 0; j < size_; ++j) {
    for (int i = j; i < size_; ++i) stored_[j][i] *= factors[i] * factors[j];
  }
  discard_queue();
}

}  // namespace wishgraph
