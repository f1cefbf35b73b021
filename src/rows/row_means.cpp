#include "rows/row_means.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {
namespace {

// The prior spread of a ranked variable's slopes is half-normal, with this variance. The covariates
// have variance 1, and the variable about that.
constexpr double kMeanSlopeVariance = 1;
constexpr int kSubjectsPerPoll = 256;
// The most numbers that update_whole() draws at once. Their factorisation takes about a
// millisecond.
constexpr int kMaxWholeSize = 200;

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

// The sum of the blocks of `size` columns.
Matrix sum_of_slots(const Matrix& x, int size) {
  Matrix result(x.rows(), size);
  for (int first = 0; first < x.columns(); first += size) {
    add_scaled(1, x.column(first), result.column(0), x.rows() * size);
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
  if (!table.between.empty())
    between_.emplace(table.between, table.ranked, 1, "rows.between", memory);
}

void RowMeans::find_deviations(int j, const double* cells, double* deviations) const {
  const int rows = table_.values.rows();
  const double* means = means_.column(j);
  for (int i = 0; i < rows; ++i) deviations[i] = cells[i] - means[table_.subjects[i]];
  for (int k = 0; k < covariate_count(); ++k) {
    add_scaled(-slopes_(j, k), table_.covariates.column(k), deviations, rows);
  }
}

// The columns of x follow the vector in Moments. The result has those of the cells, less what the
// covariates explain.
Matrix RowMeans::without_covariates(const Matrix& x, int slots) const {
  Matrix result(x.rows(), slots * size_);
  std::copy_n(x.column(0), result.values().size(), result.column(0));
  for (int cell = 0; cell < result.columns(); ++cell) {
    const int first = result.columns() + cell / size_ * covariate_count();
    for (int k = 0; k < covariate_count(); ++k) {
      add_scaled(-slopes_(cell % size_, k), x.column(first + k), result.column(cell), x.rows());
    }
  }
  return result;
}

// Taking out a subject's mean m subtracts m (s - w m / 2)' and its transpose from the products of
// every pair of slots, where s is the subject's sums and w its total weight.
Matrix RowMeans::products(const Windows& windows) const {
  const Moments& moments = windows.moments();
  const int slots = windows.slots();
  Matrix result =
      without_covariates(transposed(without_covariates(moments.products, slots)), slots);
  Matrix sums = without_covariates(moments.sums, slots);
  for (int cell = 0; cell < sums.columns(); ++cell) {
    const double* means = means_.column(cell % size_);
    for (int s = 0; s < sums.rows(); ++s) sums(s, cell) -= moments.totals[s] * means[s] / 2;
  }
  const Matrix lost = product(transposed(means_), sums);
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = j; i < result.rows(); ++i) {
      result.set_symmetric(i, j, result(i, j) - lost(i % size_, j) - lost(j % size_, i));
    }
  }
  return result;
}

void RowMeans::update(const std::vector<Windows>& sets, RandomStream& random, const Poll& poll) {
  const bool is_one_series = table_.lags() > 0 && means_.rows() == 1 && !between_;
  if (is_one_series && covariate_count() > 0 && size_ * (1 + covariate_count()) <= kMaxWholeSize) {
    update_whole(sets, random);
  } else {
    update_subjects(sets, random, poll);
    if (covariate_count() > 0) update_slopes(sets, random, poll);
  }
  update_priors(random);
}

// In a series that nearly follows a random walk, the first row ties the mean to the slopes on slow
// covariates, such as a trend. So all are drawn at once: the mean, and then each covariate's
// slopes.
void RowMeans::update_whole(const std::vector<Windows>& sets, RandomStream& random) {
  const int count = size_ * (1 + covariate_count());
  Matrix precision(count, count);
  Vector step(count);
  for (int i = size_; i < count; ++i) {
    if (!table_.ranked[i % size_]) continue;
    precision(i, i) = 1 / slope_variances_[i % size_];
    step[i] = -precision(i, i) * slopes_.values()[i - size_];
  }
  for (const Windows& windows : sets) {
    add_whole_gradient(windows, step);
    add_whole_precision(windows, precision);
  }
  const Matrix factor = cholesky(std::move(precision));
  solve_lower(factor, count, step.data());
  for (double& value : step) value += random.normal();
  solve_upper(factor, count, step.data());
  add_scaled(1, step.data(), means_.column(0), size_);
  add_scaled(1, step.data() + size_, slopes_.column(0), count - size_);
}

void RowMeans::add_whole_gradient(const Windows& windows, Vector& gradient) const {
  const Matrix sums = without_covariates(windows.moments().sums, windows.slots());
  const Matrix pooled = sum_of_slots(windows.precision(), size_);
  for (int cell = 0; cell < sums.columns(); ++cell) {
    const double pull = sums(0, cell) - windows.moments().totals[0] * means_(0, cell % size_);
    for (int j = 0; j < size_; ++j) gradient[j] += pull * pooled(cell, j);
  }
  const Matrix products = covariate_products(windows);
  for (int k = 0; k < covariate_count(); ++k) {
    Vector own(size_);
    add_slope_gradient(windows, products, k, own);
    add_scaled(1, own.data(), gradient.data() + (k + 1) * size_, size_);
  }
}

// Only the blocks on and below the diagonal. Term 0 is a covariate that is always 1.
void RowMeans::add_whole_precision(const Windows& windows, Matrix& precision) const {
  const Moments& moments = windows.moments();
  const int slots = windows.slots();
  const auto place = [&](int slot, int k) {
    return slots * size_ + slot * covariate_count() + k - 1;
  };
  const auto moment = [&](int a, int k, int b, int l) {
    if (k == 0) return moments.totals[0];
    return l == 0 ? moments.sums(0, place(a, k)) : moments.products(place(a, k), place(b, l));
  };
  for (int pair = 0; pair < slots * slots; ++pair) {
    const int a = pair / slots;
    const int b = pair % slots;
    for (int column = 0; column < precision.columns(); ++column) {
      const int l = column / size_;
      const double* part = windows.precision().column(b * size_ + column % size_) + a * size_;
      for (int k = l; k <= covariate_count(); ++k) {
        const double multiple = moment(a, k, b, l);
        for (int j = 0; j < size_; ++j) precision(k * size_ + j, column) += multiple * part[j];
      }
    }
  }
}

void RowMeans::update_subjects(const std::vector<Windows>& sets, RandomStream& random,
                               const Poll& poll) {
  PooledNormal normal;
  std::vector<Matrix> gradients;
  for (const Windows& windows : sets) {
    const Matrix pooled = sum_of_slots(windows.precision(), size_);
    gradients.push_back(
        transposed(product(without_covariates(windows.moments().sums, windows.slots()), pooled)));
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

  std::vector<Matrix> products(sets.size());
  for (int set = 0; set < length(sets); ++set) products[set] = covariate_products(sets[set]);
  for (int k = 0; k < covariate_count(); ++k) {
    if (k % kColumnsPerPoll == 0) poll();
    Vector multiples;
    for_slot_pairs([&](const Windows& windows, int a, int b) {
      const int first = windows.slots() * size_ + k;
      multiples.push_back(
          windows.moments().products(first + a * covariate_count(), first + b * covariate_count()));
    });
    if (has_prior) multiples.push_back(1);
    Vector step(size_);
    for (int j = 0; j < size_; ++j) step[j] = -prior(j, j) * slopes_(j, k);
    for (int set = 0; set < length(sets); ++set) {
      add_slope_gradient(sets[set], products[set], k, step);
    }
    normal.draw(multiples, step.data(), random);
    add_scaled(1, step.data(), slopes_.column(k), size_);
    for (int set = 0; set < length(sets); ++set) apply_step(sets[set], k, step, products[set]);
  }
}

// Weighted sums of products, with a row for each covariate of each slot, and a column for each of
// the stacked deviations.
Matrix RowMeans::covariate_products(const Windows& windows) const {
  const Moments& moments = windows.moments();
  const Vertices all = all_vertices(moments.products.rows());
  const Vertices covariates(all.begin() + windows.slots() * size_, all.end());
  Matrix result = without_covariates(moments.products.block(covariates, all), windows.slots());
  const Matrix of_means =
      product(transposed(moments.sums.block(all_vertices(means_.rows()), covariates)), means_);
  for (int cell = 0; cell < result.columns(); ++cell) {
    add_scaled(-1, of_means.column(cell % size_), result.column(cell), result.rows());
  }
  return result;
}

void RowMeans::add_slope_gradient(const Windows& windows, const Matrix& products, int k,
                                  Vector& gradient) const {
  for (int slot = 0; slot < windows.slots(); ++slot) {
    for (int cell = 0; cell < products.columns(); ++cell) {
      const double pull = products(slot * covariate_count() + k, cell);
      const double* precisions = windows.precision().column(cell) + slot * size_;
      for (int j = 0; j < size_; ++j) gradient[j] += pull * precisions[j];
    }
  }
}

// Keeps covariate_products() up to date when the slopes on covariate k take this step.
void RowMeans::apply_step(const Windows& windows, int k, const Vector& step,
                          Matrix& products) const {
  const int cells = products.columns();
  for (int cell = 0; cell < cells; ++cell) {
    const int covariate = cells + cell / size_ * covariate_count() + k;
    add_scaled(-step[cell % size_], windows.moments().products.column(covariate) + cells,
               products.column(cell), products.rows());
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

double RowMeans::redraw_unseen(int subject, int j, RandomStream& random) {
  if (!between_) return 0;
  const double* precisions = between_->matrix().column(j);
  double pull = 0;
  for (int k = 0; k < size_; ++k) {
    pull += precisions[k] * (table_.offsets(subject, k) + means_(subject, k) - centre_[k]);
  }
  const double change = random.normal() / std::sqrt(precisions[j]) - pull / precisions[j];
  means_(subject, j) += change;
  return change;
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
