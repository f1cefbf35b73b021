// Skew-normal rows: Gaussian rows that are seen only when a hidden variable is positive.
#ifndef WISHGRAPH_ROWS_SKEWED_ROWS_H_
#define WISHGRAPH_ROWS_SKEWED_ROWS_H_

#include <vector>

#include "rows/hidden_column.h"
#include "rows/latent_rows.h"
#include "rows/table.h"

namespace wishgraph {

class SkewedRows : public LatentRows, public HiddenColumn {
 public:
  // As for LatentRows, with a last column of any numbers for the hidden variable. The table must
  // outlive the rows, whose cells are its values less what the covariates explain.
  SkewedRows(const Table& table, const Memory& memory);

  Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                const Poll& poll) override;
  Matrix scatter() const override { return scatter_; }
  Vector imputed() const override;
  // The location is xi.
  RowDraw record(const Matrix& precision, RandomStream& random) override;
  void save(Memory& memory) const override;

  double hidden_mean() const override { return means_[hidden_]; }
  double log_chance(const Selection& selection) override;
  Vector missing_cells() const override;
  void set_missing_cells(const Vector& cells) override;
  Vector redraw(const Selection& selection, double spread, RandomStream& random) override;

 private:
  Vector draw_coefficients(const Matrix& factor, const Matrix& precision, const Vector& projections,
                           RandomStream& random) const;
  void update_slopes(const Matrix& precision, RandomStream& random);
  void set_slopes(int k, const double* slopes);
  void find_means();
  void summarise();
  Vector summarise_hidden();
  void evaluate(const Selection& selection);

  int hidden_;
  Vertices order_;  // the numbers of the columns, with that of ones
  const Matrix& covariates_;
  Matrix slopes_;  // a column for each covariate
  bool is_changing_;
  Vector means_;
  Matrix scatter_;
  std::vector<Term> sum_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SKEWED_ROWS_H_
