// Rows with any mixture of covariates, subjects, lags, hidden factors, heavy tails and latent
// cells:
//
//   row - its mean = arrows x (past rows - their means) + hidden effects + innovation.
//
// The scatter matrix is that of the innovations. A series begins with rows that have no past. Their
// deviations have a distribution of their own, so that they tell of their subject's mean. Taking
// them as given would bias the arrows of short series (Nickell 1981; Hsiao et al. 2002).
#ifndef WISHGRAPH_ROWS_MODELLED_ROWS_H_
#define WISHGRAPH_ROWS_MODELLED_ROWS_H_

#include <optional>
#include <string>
#include <vector>

#include "rows/counts.h"
#include "rows/hidden_factors.h"
#include "rows/lags.h"
#include "rows/latent_column.h"
#include "rows/own_slopes.h"
#include "rows/row_means.h"
#include "rows/rows.h"
#include "rows/tails.h"

namespace wishgraph {

class ModelledRows : public Rows {
 public:
  // The table and any `graph` of the subjects' means must outlive the rows.
  ModelledRows(const Table& table, SparsePrecision* graph, const Memory& memory, const Poll& poll);

  Vector update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                const Poll& poll) override;
  Matrix scatter() const override { return scatter_; }
  // These take their place for a wide table. The root is as a wide GraphModel has it.
  Vector update_wide(SparseSymmetric precision, const Vector& degrees_of_freedom,
                     RandomStream& random, const Poll& poll);
  Matrix take_root() { return std::move(root_); }
  Vector arrow_probabilities() const override { return lags_ ? lags_->probabilities() : Vector(); }

  Vector standardise(const Vector& variances) override;
  Vector imputed() const override;
  bool records_with_precision() const override { return false; }
  RowDraw record(const Matrix& precision, RandomStream& random) override;
  void save(Memory& memory) const override;

 private:
  const Matrix& cells() const { return columns_.empty() ? table_.values : cells_; }
  bool is_changing() const { return !columns_.empty() || !tails_.empty() || hidden_; }
  void find_latent_cells(const Memory& memory);
  void add_own_sets(const std::vector<bool>& changes, const Poll& poll);
  // The sets before any starts.
  int innovation_sets() const { return length(sets_) - int{lags_.has_value()}; }
  void update_lags(Lags& lags, const Matrix& precision, RandomStream& random, const Poll& poll);
  int arrow_updates() const;
  void set_precisions(const Matrix& precision);
  void set_precisions(const SparseSymmetric& precision) { sets_[0].set_precision(precision); }
  void set_deviations(int j);
  Matrix all_deviations(const Matrix& cells) const;
  Vector row_weights() const;
  double update_weights(const Vector& precisions, const Vector& degrees_of_freedom,
                        RandomStream& random);
  Matrix without_effects() const;
  // Returns the factor by which the variable was rescaled.
  double update_cells(int j, RandomStream& random);
  Vector draw_units(const Vector& precisions, const Vector& degrees_of_freedom, Vector& factors,
                    RandomStream& random);
  double move_counted(int j, Counts& counts, HiddenFactors& hidden, RandomStream& random);
  void update_levels(const Counts& counts, HiddenFactors& hidden, RandomStream& random);
  void move_unseen_means(int j, RandomStream& random);
  double draw_scale(int j, double precision, double degrees_of_freedom, RandomStream& random) const;
  void shift_and_scale(int j, double shift, double factor);
  template <typename Precision>
  Vector update_hidden(Precision& precision, const Vector& degrees_of_freedom, RandomStream& random,
                       const Poll& poll);
  template <typename Precision>
  void update_columns(Precision& precision, const Vector& degrees_of_freedom, Vector& factors,
                      RandomStream& random, const Poll& poll);
  void add_to_sum(const std::string& name, const Vector& values);
  void add_with_squares(const std::string& name, Vector values);

  const Table& table_;
  int size_;
  std::vector<LatentColumn> columns_;  // none if no cell is latent
  std::vector<std::vector<bool>> is_latent_;
  Matrix cells_;
  // The rows with their pasts, in one set or in one for each subject, and then any starts.
  std::vector<Windows> sets_;
  std::vector<Tails> tails_;  // if they are heavy: those of the innovations, and of any starts
  RowMeans means_;
  std::optional<Lags> lags_;
  std::optional<OwnSlopes> own_slopes_;
  std::optional<FreePrecision> start_precision_;
  std::optional<HiddenFactors> hidden_;
  std::optional<Counts> counts_;
  // With counts, what one of the chain's units now is in those of the cells. Between an update and
  // standardise(), these are the counts' own.
  Vector chain_units_;
  // The factors that undo standardise() at the next update. The priors tie the scales of ranked
  // variables together, so they cannot be drawn afresh as in LatentRows.
  Vector own_scales_;
  Matrix scatter_;
  Matrix root_;
  Memory sums_;  // over the kept draws, of what is too large to keep with each
  CellTerms terms_;
  Vector work_memory_;
  Arrays work_{};
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_MODELLED_ROWS_H_
