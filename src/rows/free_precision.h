// A precision matrix with no zeros, for one or more slots of the variables: that of the starts of
// series, or of the subjects' means. Its prior is Wishart with a diagonal scale, and gives the
// inverse that scale as its mean. A ranked variable has no units, so its scale is learned too, as
// in Huang and Wand (2013).
#ifndef WISHGRAPH_ROWS_FREE_PRECISION_H_
#define WISHGRAPH_ROWS_FREE_PRECISION_H_

#include <string>

#include "numeric/memory.h"
#include "rows/scale_prior.h"
#include "rows/table.h"

namespace wishgraph {

// What may draw such a matrix in place of the Wishart distribution, with zeros. It works in the
// units in which its prior's scale is the identity, and is otherwise like a Chain.
class SparsePrecision {
 public:
  virtual ~SparsePrecision() = default;
  virtual Matrix draw(Matrix posterior_scale, RandomStream& random) = 0;
  virtual Vector scale_degrees() const = 0;
  virtual void rescale(const Vector& factors) = 0;
};

class FreePrecision {
 public:
  // `name` is its entry in the memory. The standard units are the `spreads`, and if it
  // `learns_scales`, it does so for every variable.
  FreePrecision(const Table& table, const Vector& spreads, bool learns_scales, int slots,
                std::string name, const Memory& memory);

  const Matrix& matrix() const { return matrix_; }
  void update(Matrix scatter, double degrees_of_freedom, RandomStream& random);
  void update(Matrix scatter, SparsePrecision& source, RandomStream& random);
  // As SubjectPrior::stretch(), for a learned scale.
  double stretch(int j, double information, double slope, RandomStream& random);

  void add_scale_prior(int j, ScalePrior& prior) const;
  void rescale(int j, double factor);
  void save(Memory& memory) const;

 private:
  double prior_degrees() const { return matrix_.rows() + 2; }
  void update_scale(int j, double degrees_of_freedom, RandomStream& random);

  Vector mean_scales_;  // under the prior; zero where a scale is not learned
  std::string name_;
  Vector scales_;  // of each variable
  Matrix matrix_;
};

// Divides by the factor the rows and columns of variable j, in every slot of this size.
void rescale_precision(Matrix& precision, int size, int j, double factor);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_FREE_PRECISION_H_
