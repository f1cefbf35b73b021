#include "rows/row_means.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The prior spread of a ranked variable's slopes is half-normal, with this variance. The covariates
// have variance 1, and the variable about that.
constexpr double kMeanSlopeVariance = 1;
constexpr int kSubjectsPerPoll = 256;

// Normal vectors whose precision matrix is a sum of multiples of some fixed parts. Its factor is
// kept for as long as the multiples keep their proportions.
class PooledNormal {
 public:
  void add_part(Matrix part) { parts_.push_back(std::move(part)); }

  // From the linear term of the log density, in `x`, to a draw.
  void draw(Vector& multiples, double* x, RandomStream& random) {
    double largest = 0;
    for (const double multiple : multiples) largest = std::max(largest, std::abs(multiple));
    for (double& multiple : multiples) multiple /= largest;
    if (multiples != proportions_) factorise(multiples);
    const int size = factor_.rows();
    const double spread = 1 / std::sqrt(largest);
    solve_lower(factor_, size, x);
    for (int j = 0; j < size; ++j) x[j] = spread * (spread * x[j] + random.normal());
    solve_upper(factor_, size, x);
  }

 private:
  void factorise(const Vector& multiples) {
    proportions_ = multiples;
    const int size = parts_[0].rows();
    factor_.reset(size, size);
    for (int k = 0; k < length(parts_); ++k) {
      add_scaled(multiples[k], parts_[k].column(0), factor_.column(0), size * size);
    }
    if (!try_cholesky(factor_)) throw Failure("singular");
  }

  std::vector<Matrix> parts_;
  Vector proportions_;
  Matrix factor_;
};

// The sum of the blocks of `size` rows.
Matrix sum_of_slots(const Matrix& x, int size) {
  Matrix result(size, x.columns());
  for (int c = 0; c < x.columns(); ++c) {
    for (int first = 0; first < x.rows(); first += size) {
      add_scaled(1, x.column(c) + first, result.column(c), size);
    }
  }
  return result;
}

Vertices slot_cells(int slot, int size) {
  Vertices cells = all_vertices(size);
  for (int& cell : cells) cell += slot * size;
  return cells;
}

}  // namespace

RowMeans::RowMeans(const Table& table, const Memory& memory)
    : table_(table),
      size_(table.values.columns()),
      means_(table.subject_count, size_),
      slopes_(size_, table.covariates.columns()),
      slope_variances_(size_, kMeanSlopeVariance),
      centre_(size_) {
  restore(memory, "rows.means", means_);
  restore(memory, "rows.slopes", slopes_);
  restore(memory, "rows.slope_variances", slope_variances_);
  restore(memory, "rows.centre", centre_);
  if (!table.between.empty()) between_.emplace(table.between, table.ranked, 1, "rows.between", memory);
}

void RowMeans::find_deviations(int j, const double* cells, double* deviations) const {
  const int rows = table_.values.rows();
  const double* means = means_.column(j);
  for (int i = 0; i < rows; ++i) deviations[i] = cells[i] - means[table_.subjects[i]];
  for (int k = 0; k < covariate_count(); ++k) {
    add_scaled(-slopes_(j, k), table_.covariates.column(k), deviations, rows);
  }
}

// The rows of x follow the vector in Moments. The result has those of the cells, less what the
// covariates explain.
Matrix RowMeans::without_covariates(const Matrix& x, int slots) const {
  Matrix result(slots * size_, x.columns());
  for (int c = 0; c < x.columns(); ++c) {
    std::copy_n(x.column(c), result.rows(), result.column(c));
    const double* covariate = x.column(c) + result.rows();
    for (int slot = 0; slot < slots; ++slot) {
      for (int k = 0; k < covariate_count(); ++k) {
        add_scaled(-*covariate++, slopes_.column(k), result.column(c) + slot * size_, size_);
      }
    }
  }
  return result;
}

// A subject with the mean m, the sums s and the total weight w loses (s - w m / 2) m' and its
// transpose, in every pair of slots.
Matrix RowMeans::products(const Windows& windows) const {
  const Moments& moments = windows.moments();
  const int slots = windows.slots();
  Matrix result = without_covariates(transposed(without_covariates(moments.products, slots)), slots);
  Matrix sums = without_covariates(moments.sums, slots);
  for (int s = 0; s < means_.rows(); ++s) {
    for (int j = 0; j < size_; ++j) {
      const double half = moments.totals[s] * means_(s, j) / 2;
      for (int cell = j; cell < sums.rows(); cell += size_) sums(cell, s) -= half;
    }
  }
  const Matrix lost = product(sums, means_);
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = j; i < result.rows(); ++i) {
      result.set_symmetric(i, j, result(i, j) - lost(i, j % size_) - lost(j, i % size_));
    }
  }
  return result;
}

void RowMeans::update(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll) {
  update_subjects(sets, random, poll);
  if (covariate_count() > 0) update_slopes(sets, random, poll);
  update_priors(random);
}

void RowMeans::update_subjects(const std::vector<Windows>& sets, RandomStream& random,
                               const Poll& poll) {
  PooledNormal normal;
  std::vector<Matrix> gradients;
  for (const Windows& windows : sets) {
    const Matrix pooled = sum_of_slots(windows.precision(), size_);
    gradients.push_back(product(pooled, without_covariates(windows.moments().sums, windows.slots())));
    normal.add_part(sum_of_slots(transposed(pooled), size_));
  }
  Matrix from_prior(size_, means_.rows());
  if (between_) {
    normal.add_part(between_->matrix());
    for (int s = 0; s < means_.rows(); ++s) {
      for (int j = 0; j < size_; ++j) from_prior(j, s) = centre_[j] - table_.offsets(s, j);
    }
    from_prior = product(between_->matrix(), from_prior);
  }
  Vector multiples;
  for (int s = 0; s < means_.rows(); ++s) {
    if (s % kSubjectsPerPoll == 0) poll();
    multiples.clear();
    double* mean = from_prior.column(s);
    for (int k = 0; k < length(sets); ++k) {
      multiples.push_back(sets[k].moments().totals[s]);
      add_scaled(1, gradients[k].column(s), mean, size_);
    }
    if (between_) multiples.push_back(1);
    normal.draw(multiples, mean, random);
    for (int j = 0; j < size_; ++j) means_(s, j) = mean[j];
  }
}

// One covariate at a time, which is enough since they are orthogonal.
void RowMeans::update_slopes(const std::vector<Windows>& sets, RandomStream& random,
                             const Poll& poll) {
  PooledNormal normal;
  const auto for_slot_pairs = [&](const auto& visit) {
    for (const Windows& windows : sets) {
      for (int a = 0; a < windows.slots(); ++a) {
        for (int b = 0; b < windows.slots(); ++b) visit(windows, a, b);
      }
    }
  };
  for_slot_pairs([&](const Windows& windows, int a, int b) {
    normal.add_part(windows.precision().block(slot_cells(a, size_), slot_cells(b, size_)));
  });
  Matrix prior(size_, size_);
  for (int j = 0; j < size_; ++j) prior(j, j) = table_.ranked[j] ? 1 / slope_variances_[j] : 0;
  const bool has_prior = std::count(table_.ranked.begin(), table_.ranked.end(), true) > 0;
  if (has_prior) normal.add_part(prior);

  for (int k = 0; k < covariate_count(); ++k) {
    poll();
    Vector multiples;
    for_slot_pairs([&](const Windows& windows, int a, int b) {
      const int first = windows.slots() * size_ + k;
      multiples.push_back(
          windows.moments().products(first + a * covariate_count(), first + b * covariate_count()));
    });
    if (has_prior) multiples.push_back(1);
    Vector step(size_);
    for (int j = 0; j < size_; ++j) step[j] = -prior(j, j) * slopes_(j, k);
    for (const Windows& windows : sets) add_slope_gradient(windows, k, step);
    normal.draw(multiples, step.data(), random);
    add_scaled(1, step.data(), slopes_.column(k), size_);
  }
}

void RowMeans::add_slope_gradient(const Windows& windows, int k, Vector& gradient) const {
  const Moments& moments = windows.moments();
  const int cells = windows.slots() * size_;
  for (int slot = 0; slot < windows.slots(); ++slot) {
    const int covariate = cells + slot * covariate_count() + k;
    Matrix products = without_covariates(
        moments.products.block(all_vertices(moments.products.rows()), {covariate}), windows.slots());
    const Matrix of_means =
        product(moments.sums.block({covariate}, all_vertices(means_.rows())), means_);
    for (int cell = 0; cell < cells; ++cell) products(cell, 0) -= of_means(0, cell % size_);
    for (int j = 0; j < size_; ++j) {
      gradient[j] += dot(windows.precision().column(slot * size_ + j), products.column(0), cells);
    }
  }
}

void RowMeans::update_priors(RandomStream& random) {
  for (int j = 0; j < size_ && covariate_count() > 0; ++j) {
    if (!table_.ranked[j]) continue;
    double squares = 0;
    for (int k = 0; k < covariate_count(); ++k) squares += square(slopes_(j, k));
    slope_variances_[j] = random.generalised_inverse_gaussian((1 - covariate_count()) / 2.0,
                                                              1 / kMeanSlopeVariance, squares);
  }
  if (!between_) return;
  const int count = means_.rows();
  Vector average(size_);
  Matrix centred = means_;
  for (int j = 0; j < size_; ++j) {
    add_scaled(1, table_.offsets.column(j), centred.column(j), count);
    average[j] = sum(centred.column(j), count) / count;
    for (int s = 0; s < count; ++s) centred(s, j) -= average[j];
  }
  between_->update(inner_square(centred.column(0), count, size_), count - 1, random);
  for (double& value : centre_) value = random.normal() / std::sqrt(count);
  solve_upper(cholesky(between_->matrix()), size_, centre_.data());
  add_scaled(1, average.data(), centre_.data(), size_);
}

Vector RowMeans::parameters() const {
  Vector result(size_);
  for (int j = 0; j < size_; ++j) result[j] = sum(means_.column(j), means_.rows()) / means_.rows();
  result.insert(result.end(), slopes_.values().begin(), slopes_.values().end());
  return result;
}

void RowMeans::add_scale_prior(int j, ScalePrior& prior) const {
  if (covariate_count() > 0) prior.add_growing(1, slope_variances_[j] / kMeanSlopeVariance);
  if (between_) between_->add_scale_prior(j, prior);
}

void RowMeans::shift_and_scale(int j, double shift, double factor) {
  for (int s = 0; s < means_.rows(); ++s) means_(s, j) = (means_(s, j) + shift) * factor;
  for (int k = 0; k < covariate_count(); ++k) slopes_(j, k) *= factor;
  if (covariate_count() > 0) slope_variances_[j] *= square(factor);
  if (!between_) return;
  centre_[j] = (centre_[j] + shift) * factor;
  between_->rescale(j, factor);
}

void RowMeans::save(Memory& memory) const {
  memory["rows.means"] = means_.values();
  memory["rows.slopes"] = slopes_.values();
  memory["rows.slope_variances"] = slope_variances_;
  memory["rows.centre"] = centre_;
  if (between_) between_->save(memory);
}

}  // namespace wishgraph
