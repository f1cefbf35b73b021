// The latent cells of one column: those that are missing or censored, and all of them if it is
// ranked.
#ifndef WISHGRAPH_ROWS_LATENT_COLUMN_H_
#define WISHGRAPH_ROWS_LATENT_COLUMN_H_

#include <optional>
#include <vector>

#include "rows/ranked_column.h"

namespace wishgraph {

class LatentColumn {
 public:
  // `values` has NaN where a cell is missing. It is only an upper limit where any `censored` is not
  // zero.
  LatentColumn(const double* values, int count, bool is_ranked, const double* censored = nullptr);

  bool is_ranked() const { return ranks_.has_value(); }
  // Null unless it is ranked.
  const RankedColumn* ranks() const { return ranks_ ? &*ranks_ : nullptr; }
  bool has_latent_cells() const { return is_ranked() || !missing_.empty() || !censored_.empty(); }
  const std::vector<int>& missing() const { return missing_; }
  const std::vector<int>& censored() const { return censored_; }
  const std::vector<int>& seen() const { return seen_; }

  void update(const LatentCells& cells, RandomStream& random) const;
  // Between the levels of a ranked column. Others have none.
  Vector thresholds(const double* values) const;
  // Appends the missing cells. That of a ranked column is the number of a level, from 1.
  void add_imputed(const double* values, Vector& imputed) const;

 private:
  void update_censored(const LatentCells& cells, RandomStream& random) const;

  std::vector<int> missing_;
  std::vector<int> seen_;
  std::vector<int> censored_;
  Vector limits_;  // of those
  std::optional<RankedColumn> ranks_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LATENT_COLUMN_H_
