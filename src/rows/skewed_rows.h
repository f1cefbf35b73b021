// Skew-normal rows: Gaussian rows that are seen only when a hidden variable is positive.
#ifndef WISHGRAPH_ROWS_SKEWED_ROWS_H_
#define WISHGRAPH_ROWS_SKEWED_ROWS_H_

#include <vector>

#include "rows/hidden_column.h"
#include "rows/latent_rows.h"

namespace wishgraph {

class SkewedRows : public LatentRows, public HiddenColumn {
 public:
  // As for LatentRows, with a last column of any numbers for the hidden variable.
  SkewedRows(const Matrix& values, const Memory& memory);

  Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                const Poll& poll) override;
  Matrix scatter() const override { return scatter_; }
  // The location xi.
  bool has_parameters() const override { return true; }
  Vector parameters(const Matrix& precision, RandomStream& random) const override;

  double hidden_mean() const override { return means_[hidden_]; }
  double log_chance(const Selection& selection) override;
  Vector missing_cells() const override { return imputed(); }
  void set_missing_cells(const Vector& cells) override;
  Vector redraw(const Selection& selection, double spread, RandomStream& random) override;

 private:
  void find_means();
  void summarise();
  Vector summarise_hidden();
  void evaluate(const Selection& selection);

  int hidden_;
  bool has_gaps_;
  Vector means_;
  Matrix scatter_;
  std::vector<Term> sum_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_SKEWED_ROWS_H_
