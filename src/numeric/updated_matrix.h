// A symmetric matrix that changes by terms of rank one. They are queued and applied in blocks, so
// that the matrix passes through the cache less often.
#ifndef WISHGRAPH_NUMERIC_UPDATED_MATRIX_H_
#define WISHGRAPH_NUMERIC_UPDATED_MATRIX_H_

#include <algorithm>
#include <vector>

#include "kernels/kernels.h"
#include "numeric/matrix.h"

namespace wishgraph {

class UpdatedMatrix {
 public:
  // It keeps its diagonal and its queue in so many of `arrays`, from the one numbered `first`. So
  // one linear combination can hold its columns beside other arrays.
  static constexpr int kArrays = 1 + kMaxUpdateRank;
  UpdatedMatrix(int size, Arrays arrays, int first);
  UpdatedMatrix(const UpdatedMatrix&) = delete;
  UpdatedMatrix& operator=(const UpdatedMatrix&) = delete;

  double operator()(int a, int b) const {
    double value = stored_[std::min(a, b)][std::max(a, b)];
    for (const Term& term : queue_) {
      value += term.coefficient * (arrays_[term.array][a] * arrays_[term.array][b]);
    }
    return value;
  }
  Matrix block(const Vertices& vertices) const;
  const double* diagonal() const { return arrays_[first_]; }

  // Column k is its stored part plus multiples of the queued arrays.
  void stored_column(int k, double* out) const {
    kernel_.symmetric_column(stored_, k, out, padded(size_));
  }
  const std::vector<Term>& queue() const { return queue_; }
  // Writes the terms of that sum, with the stored part in `array`. Returns their number.
  int column_terms(int k, int array, Term* terms) const {
    stored_column(k, arrays_[array]);
    int count = 0;
    for (const Term& term : queue_) {
      terms[count++] = {term.array, term.coefficient * arrays_[term.array][k]};
    }
    terms[count++] = {array, 1};
    return count;
  }

  // To add coefficient x x', fill this array with x, and then push the coefficient.
  int next_array() const { return first_ + 1 + length(queue_); }
  void push(double coefficient) {
    const int array = next_array();
    queue_.push_back({array, coefficient});
    kernel_.add_scaled_square(coefficient, arrays_[array], arrays_[first_], padded(size_));
  }
  // A step pushes 2 or 4 terms, and a block is a multiple of 4, so the queue never overshoots.
  void apply_if_full() {
    if (length(queue_) == block_rank_) apply();
  }
  void apply();
  void discard_queue();

  // These need an empty queue. A packed matrix is its lower triangle, by columns.
  void assign(const Matrix& matrix);
  void assign(const Vector& packed);
  Vector packed() const;
  // Multiplies each row and column by its factor.
  void rescale(const Vector& factors);

 private:
  int size_;
  int block_rank_;
  const Kernels& kernel_ = kernels();
  Vector memory_;
  Arrays stored_;  // the lower triangle
  Arrays arrays_;
  int first_;
  std::vector<Term> queue_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_UPDATED_MATRIX_H_
