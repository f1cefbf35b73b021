// Columns of counts. Each is Poisson, and the log of its rate is a latent cell plus the table's
// base.
//
// Counts may vary no more than Poisson ones, and a prior of a fixed scale would then shrink their
// latent variances by way of edges. So the chain sees each in a *unit* of its own, which is
// learned.
#ifndef WISHGRAPH_ROWS_COUNTS_H_
#define WISHGRAPH_ROWS_COUNTS_H_

#include "numeric/memory.h"
#include "rows/ranked_column.h"
#include "rows/table.h"

namespace wishgraph {

class Counts {
 public:
  // The table must outlive them.
  Counts(const Table& table, const Memory& memory);

  // Draws the cells of variable j that have a count. The next three steps need that for their own.
  void draw_cells(int j, const LatentCells& cells, RandomStream& random);
  // Each of these draws a move that the normal distribution of the cells is indifferent to, and the
  // caller makes it. They mix where the counts are small. First a factor for the `deviations` of
  // variable j and for its unit; then a shift for all its cells; and one for each row's.
  double draw_stretch(int j, const double* deviations, RandomStream& random);
  double draw_shift(int j, RandomStream& random);
  Vector draw_row_shifts(RandomStream& random) const;

  // 1 for any other variable.
  const Vector& units() const { return units_; }
  // The other arguments are as for Rows::update(), but `precision` is that of the cells.
  void draw_unit(int j, double precision, double degrees_of_freedom, RandomStream& random);
  void save(Memory& memory) const { memory["rows.count_units"] = units_; }

 private:
  const Table& table_;
  Vector units_;
  Matrix rates_;  // zero where there is no count
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_COUNTS_H_
