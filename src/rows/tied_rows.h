// Latent rows with columns of a few levels, such as ratings. Their cells answer the precision
// matrix that they are given, with all its noise. So between the chain's sweeps a part of the rows
// is drawn again, and that noise averages out over the parts.
#ifndef WISHGRAPH_ROWS_TIED_ROWS_H_
#define WISHGRAPH_ROWS_TIED_ROWS_H_

#include <cstdint>
#include <vector>

#include "rows/latent_rows.h"

namespace wishgraph {

class TiedRows : public LatentRows {
 public:
  // As for LatentRows, with a ranked column.
  TiedRows(const Table& table, const Memory& memory);

  Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                const Poll& poll) override;
  bool can_refresh() const override { return !tied_.empty(); }
  void refresh(int turn, const Matrix& precision, RandomStream& random) override;
  Matrix scatter() const override { return scatter_of(all_products()); }

 private:
  struct TiedColumn {
    int column;
    // A cell lies between the limit at its place and the next.
    std::vector<std::uint8_t> places;
    Limits limits;
    std::vector<Term> terms;
  };

  int first_row(int part) const;
  void sum_part(int part);
  Matrix all_products() const;

  std::vector<TiedColumn> tied_;
  std::vector<Matrix> products_;  // of each part
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_TIED_ROWS_H_
