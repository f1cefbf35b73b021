// The hidden variable of skew-normal rows. It is the last column, has mean zero, and is positive in
// every row that was seen.
#ifndef WISHGRAPH_ROWS_HIDDEN_COLUMN_H_
#define WISHGRAPH_ROWS_HIDDEN_COLUMN_H_

#include <vector>

#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Given its row, and before it is held positive, the hidden variable is a standard normal plus this
// linear function of the centred columns.
struct Selection {
  std::vector<Term> slopes;
  double intercept;
};

class HiddenColumn {
 public:
  virtual ~HiddenColumn() = default;

  virtual double hidden_mean() const = 0;
  // The sum over the rows of log(2 Phi(selection)): the log of the chance that the hidden variable
  // is positive in every row, over that chance with no skewness.
  virtual double log_chance(const Selection& selection) = 0;
  // The missing cells of the other columns and their slopes on any covariates, which must be kept
  // with a state that is set aside.
  virtual Vector missing_cells() const = 0;
  virtual void set_missing_cells(const Vector& cells) = 0;
  // Draws the hidden variable, times `spread`. Returns its column of the scatter matrix.
  virtual Vector redraw(const Selection& selection, double spread, RandomStream& random) = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_HIDDEN_COLUMN_H_
