// The conversion of a table. core_rows() in R/spec-core.R gives its form in R.
#ifndef WISHGRAPH_BIND_ROWS_H_
#define WISHGRAPH_BIND_ROWS_H_

#include "bindings.h"
#include "rows/table.h"

namespace wishgraph {

// Numbers from 1 to `count`, which are checked.
Vertices indices_from_r(const Rcpp::IntegerVector& numbers, int count);
Table table_from_r(const Rcpp::List& rows);

}  // namespace wishgraph

#endif  // WISHGRAPH_BIND_ROWS_H_
