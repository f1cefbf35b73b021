// Rows that are not all observed as Gaussian values: missing cells, and columns that are known only
// by their ranks (the extended rank likelihood of Hoff 2007). They hold a complete latent matrix.
#ifndef WISHGRAPH_ROWS_LATENT_ROWS_H_
#define WISHGRAPH_ROWS_LATENT_ROWS_H_

#include <vector>

#include "rows/latent_column.h"
#include "rows/rows.h"
#include "rows/table.h"

namespace wishgraph {

class LatentRows : public Rows {
 public:
  // The table must outlive the rows. The latent matrix begins as in `memory`, or else at the
  // table's values. It holds the rows that have a latent cell, or all of them if `all_change`.
  LatentRows(const Table& table, const Memory& memory, bool all_change = false);

  Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                const Poll& poll) override;
  Matrix scatter() const override;
  Vector standardise(const Vector& variances) override;
  Vector imputed() const override;
  // A draw records the means, which need the precision matrix, unless some column is ranked.
  bool records_with_precision() const override { return !has_ranks_; }
  RowDraw record(const Matrix& precision, RandomStream& random) override;
  void save(Memory& memory) const override;

 protected:
  // In `cells_`, the data's columns are followed by a column of ones, the conditional means, and
  // arrays to work in.
  double* means() const { return cells_[size_ + 1]; }
  Arrays work() const { return {cells_[size_ + 2], cells_.stride}; }
  const LatentColumn& column(int j) const { return columns_[j]; }
  // The lower triangle of the sums of products of all rows, with the column of ones last, gives the
  // scatter matrix and the columns' totals.
  Matrix scatter_of(const Matrix& products) const;
  Vector draw_centre(const Matrix& precision, const Vector& totals, RandomStream& random) const;
  // The terms of the mean of column j, given the rest of its row.
  void regress(int j, const double* precisions, const Vector& centre,
               std::vector<Term>& terms) const;

  int size_;
  double design_effect_;
  int count_ = 0;
  Arrays cells_{};

 private:
  static constexpr int kWorkArrays = 2 + kRankedWorkArrays;

  bool is_mostly_missing(int missing) const { return 2 * missing > values_.rows(); }
  void split_rows(const std::vector<bool>& ranked, bool all_change);
  Vector draw_centre(const Matrix& precision, RandomStream& random) const;
  void shift_and_scale(int j, double shift, double factor);
  double rescale_ranked(int j, double spread, double degrees_of_freedom, double& centre,
                        RandomStream& random);
  double move_rarely_seen(int j, double spread, double degrees_of_freedom, double& centre,
                          RandomStream& random);

  const Matrix& values_;
  Vertices changing_;
  bool has_ranks_;
  std::vector<LatentColumn> columns_;
  Vector cell_memory_;
  Matrix fixed_products_;
  std::vector<Term> terms_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_LATENT_ROWS_H_
