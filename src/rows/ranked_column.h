// The latent values of a column that is known only by its ranks, given the rest of each row.
#ifndef WISHGRAPH_ROWS_RANKED_COLUMN_H_
#define WISHGRAPH_ROWS_RANKED_COLUMN_H_

#include <vector>

#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

constexpr int kRankedWorkArrays = 4;
// A reflected cell is moved at random by up to this share of its interval, or it would only swing
// between two values. From 0.3 to 0.5 did best on questionnaires.
constexpr double kJitter = 0.4;

// A column's latent values. But for their order, they are independent normals.
struct LatentCells {
  double* values;
  const double* means;
  double spread;
  const double* weights;  // multiply the cells' precisions, and are near 1; null if they all are
  Arrays work;  // kRankedWorkArrays arrays to work in, each padded from the number of rows
  // With `weights`, any survey weights: how often each row counts in placing the thresholds.
  const double* counts = nullptr;
};

class RankedColumn {
 public:
  // `seen` lists the observed rows.
  RankedColumn(const double* values, std::vector<int> seen);

  void update(const LatentCells& cells, RandomStream& random) const;
  int level_count() const { return length(starts_) - 1; }
  // Calls visit(row, level) for each observed row.
  template <typename Visit>
  void for_rows(const Visit& visit) const {
    for (int level = 0; level < level_count(); ++level) {
      for (int k = starts_[level]; k < starts_[level + 1]; ++k) visit(by_rank_[k], level);
    }
  }
  // The highest value of a level.
  double top(int level, const double* values) const;
  // Halfway between each level's highest value and the lowest of the next.
  Vector midpoints(const double* values) const;

 private:
  struct Band;

  int count_of(int level) const { return starts_[level + 1] - starts_[level]; }
  void find_slices(const LatentCells& cells, RandomStream& random) const;
  void weigh(Band& band, const LatentCells& cells) const;
  void move_thresholds(std::vector<Band>& bands, double spread, RandomStream& random) const;

  std::vector<int> by_rank_;  // the observed rows, from the lowest level up
  std::vector<int> starts_;   // of each level in `by_rank_`, with its length last
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_RANKED_COLUMN_H_
