// Conversions of sparse draws. R/base-draws.R describes their form in R.
#ifndef WISHGRAPH_BIND_DRAWS_H_
#define WISHGRAPH_BIND_DRAWS_H_

#include <vector>

#include "bindings.h"
#include "draws/sparse_draws.h"

namespace wishgraph {

std::vector<SparseDraw> draws_from_r(const Rcpp::List& draws);
Rcpp::List to_r(const std::vector<SparseDraw>& draws);

}  // namespace wishgraph

#endif  // WISHGRAPH_BIND_DRAWS_H_
