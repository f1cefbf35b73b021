// Draws of a normal vector, from the precision matrix and the linear term of its log density.
#ifndef WISHGRAPH_NUMERIC_POOLED_NORMAL_H_
#define WISHGRAPH_NUMERIC_POOLED_NORMAL_H_

#include <utility>
#include <vector>

#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

// From the linear term, in `x`, to a draw. The precision matrix is L L' / spread^2, for this
// Cholesky factor L.
void draw_normal(const Matrix& factor, double spread, double* x, RandomStream& random);

// Normal vectors whose precision matrix is a sum of multiples of some fixed parts. Its factor is
// kept for as long as the multiples keep their proportions.
class PooledNormal {
 public:
  void add_part(Matrix part) { parts_.push_back(std::move(part)); }

  // From the linear term, in `x`, to a draw. Leaves the multiples divided by the largest.
  void draw(Vector& multiples, double* x, RandomStream& random);
  // The same, with one more part that is not kept.
  void draw_with(Matrix part, const Vector& multiples, double* x, RandomStream& random) const;

 private:
  // Adds the multiples of the parts, and takes the Cholesky factor.
  void factorise(const Vector& multiples, Matrix& sum) const;

  std::vector<Matrix> parts_;
  Vector proportions_;
  Matrix factor_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_POOLED_NORMAL_H_
