// The prior on the subjects' means. It is flat, unless the table says that they are normal. Their
// centre and precision matrix are then learned. Here `means` has a row for each subject, and lacks
// the table's offsets.
#ifndef WISHGRAPH_ROWS_SUBJECT_PRIOR_H_
#define WISHGRAPH_ROWS_SUBJECT_PRIOR_H_

#include <optional>

#include "numeric/pooled_normal.h"
#include "rows/free_precision.h"
#include "rows/table.h"

namespace wishgraph {

class SubjectPrior {
 public:
  // The table and any `graph` of the means must outlive it.
  SubjectPrior(const Table& table, SparsePrecision* graph, const Memory& memory);

  bool is_flat() const { return !between_; }
  bool has_graph() const { return graph_ != nullptr; }
  // Adds the precision matrix as one more part, unless the prior is flat.
  void add_precision(PooledNormal& normal) const;
  // The linear term of the log density, with a column for each subject.
  Matrix linear_terms() const;
  void update(const Matrix& means, RandomStream& random);
  // Redraws a subject's mean of variable j given its other means, and returns the change. A flat
  // prior changes nothing.
  double redraw(Matrix& means, int subject, int j, RandomStream& random) const;

  // The means of variable j, less their centre.
  Vector deviations(const Matrix& means, int j) const;
  // Draws a factor for those and for their scale, and applies it to the scale. The log likelihood
  // has this slope and minus this second derivative at a factor of 1.
  double stretch(int j, double information, double slope, RandomStream& random) {
    return between_ ? between_->stretch(j, information, slope, random) : 1;
  }

  void add_scale_prior(int j, ScalePrior& prior) const;
  void shift_and_scale(int j, double shift, double factor);
  void save(Memory& memory) const;

 private:
  const Table& table_;
  int size_;
  SparsePrecision* graph_;
  std::optional<FreePrecision> between_;
  Vector centre_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SUBJECT_PRIOR_H_
