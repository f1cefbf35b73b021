// The rows of a table, where they give no fixed scatter matrix. They know nothing of graphs. Their
// units are those in which the prior's scale is the identity.
#ifndef WISHGRAPH_ROWS_ROWS_H_
#define WISHGRAPH_ROWS_ROWS_H_

#include "draws/row_draw.h"
#include "graph/poll.h"
#include "kernels/random.h"
#include "numeric/memory.h"

namespace wishgraph {

class Rows {
 public:
  virtual ~Rows() = default;

  // Draws whatever is hidden, and rescales each variable whose scale the rows leave in doubt.
  // Returns the factors, by which the caller must rescale its matrix. Under the prior, given all
  // but the scales, precision(j, j) is chi-squared on `degrees_of_freedom[j]`, or its log is flat
  // if that is zero.
  virtual Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                        const Poll& poll) = 0;
  // Between two of the chain's sweeps, rows that `can_refresh()` draw again some of what is hidden.
  // The turns count from 0 after each update.
  virtual bool can_refresh() const { return false; }
  virtual void refresh(int /*turn*/, const Matrix& /*precision*/, RandomStream& /*random*/) {}
  // About the means.
  virtual Matrix scatter() const = 0;
  // The conditional probability of every arrow in the last update.
  virtual Vector arrow_probabilities() const { return {}; }

  // Rescales the variables that have no scale of their own, from these variances to 1. Returns the
  // factors, as update() does. Without ranks, it needs no variances.
  virtual Vector standardise(const Vector& variances) = 0;
  // The missing cells, by columns. That of a ranked column is the number of a level, from 1.
  virtual Vector imputed() const = 0;
  // Is called once for each draw that is kept. It needs the precision matrix only if it says so.
  virtual bool records_with_precision() const = 0;
  virtual RowDraw record(const Matrix& precision, RandomStream& random) = 0;

  virtual void save(Memory& memory) const = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_ROWS_H_
