// The log density of each row's observed values, under one draw of the parameters.
#ifndef WISHGRAPH_ROWS_ROW_DENSITY_H_
#define WISHGRAPH_ROWS_ROW_DENSITY_H_

#include "rows/rows.h"
#include "rows/table.h"

namespace wishgraph {

// The rows are independent. They are Student's t if the draw has a nu. They are skew-normal if
// there are `slopes`: the hidden variable's on the row less its location. A draw without parameters
// has a location of zero. A ranked cell lies between its value and that in `upper`, and adds a
// probability in place of a density.
Vector log_row_densities(const Table& table, const Matrix& upper, const Matrix& precision,
                         const RowDraw& draw, const Vector& slopes);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_ROW_DENSITY_H_
