// Data that are not all observed as Gaussian values: missing cells, and columns that are known only
// by their ranks (the extended rank likelihood of Hoff 2007). A chain holds a complete latent
// matrix.
#ifndef WISHGRAPH_ROWS_LATENT_DATA_H_
#define WISHGRAPH_ROWS_LATENT_DATA_H_

#include <vector>

#include "graph/poll.h"
#include "kernels/random.h"
#include "numeric/matrix.h"

namespace wishgraph {

class LatentData {
 public:
  // `values` has NaN where a cell is missing. In a ranked column only its order matters.
  LatentData(const Matrix& values, const std::vector<bool>& ranked);

  bool is_ranked(int j) const { return !columns_[j].level_starts.empty(); }
  // Draws the means, and then every latent cell given the rest of its row.
  void update(const Matrix& concentration, Matrix& latent, RandomStream& random,
              const Poll& poll) const;

 private:
  struct Column {
    std::vector<int> missing;
    std::vector<int> by_rank;  // the observed rows of a ranked column, from the lowest level up
    std::vector<int> level_starts;  // in `by_rank`, with its length last
  };

  std::vector<Column> columns_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LATENT_DATA_H_
