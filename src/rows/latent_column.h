// The latent cells of one column: those that are missing, and all of them if it is ranked.
#ifndef WISHGRAPH_ROWS_LATENT_COLUMN_H_
#define WISHGRAPH_ROWS_LATENT_COLUMN_H_

#include <optional>
#include <vector>

#include "rows/ranked_column.h"

namespace wishgraph {

class LatentColumn {
 public:
  // `values` has NaN where a cell is missing.
  LatentColumn(const double* values, int count, bool is_ranked);

  bool is_ranked() const { return ranks_.has_value(); }
  bool has_latent_cells() const { return is_ranked() || !missing_.empty(); }
  const std::vector<int>& missing() const { return missing_; }
  const std::vector<int>& seen() const { return seen_; }

  void update(const LatentCells& cells, RandomStream& random) const;
  // Between the levels of a ranked column. Others have none.
  Vector thresholds(const double* values) const;
  // Appends the missing cells. That of a ranked column is the number of a level, from 1.
  void add_imputed(const double* values, Vector& imputed) const;

 private:
  std::vector<int> missing_;
  std::vector<int> seen_;
  std::optional<RankedColumn> ranks_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LATENT_COLUMN_H_
