// Sums over the rows of columns that lie in padded arrays.
#ifndef WISHGRAPH_ROWS_PRODUCTS_H_
#define WISHGRAPH_ROWS_PRODUCTS_H_

#include "kernels/kernels.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

// So many rows of 50 columns stay in the second-level cache while their products are summed.
constexpr int kRowsPerBlock = 512;

// Adds the sums of products of the first columns to the lower triangle of `products`. The padding
// after the `count` rows must be zero.
void add_column_products(Arrays columns, int count, Matrix& products);

// x' precision x for each row x. It needs one array to work in after the columns.
Vector squared_distances(Arrays columns, int count, const SparseSymmetric& precision);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_PRODUCTS_H_
