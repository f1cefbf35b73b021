#include "rows/hidden_factors.h"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "kernels/special.h"
#include "numeric/pooled_normal.h"
#include "rows/relaxation.h"

namespace wishgraph {

HiddenFactors::HiddenFactors(const Table& table, const Memory& memory)
    : table_(table),
      count_(table.first_loadings.columns()),
      scores_(table.values.rows(), count_ + int{!table.level_direction.empty()}),
      loadings_(table.values.columns(), width()),
      sizes_(count_, table.factor_scale) {
  const Vector& first = table.first_loadings.values();
  std::copy(table.level_direction.begin(), table.level_direction.end(),
            std::copy(first.begin(), first.end(), loadings_.column(0)));
  restore(memory, "rows.hidden.scores", scores_);
  restore(memory, "rows.hidden.loadings", loadings_);
  restore(memory, "rows.hidden.sizes", sizes_);
}

template <typename Precision>
void HiddenFactors::update(const Matrix& deviations, const Vector& weights,
                           const Precision& precision, RowMeans& means, RandomStream& random) {
  const Matrix weighted = product(precision, loadings_);
  Matrix strengths = product(transposed(loadings_), weighted);
  mirror_lower(strengths);
  strong_count_ = count_strong(strengths);
  const Matrix pulls = product(deviations, weighted);
  // Under the prior on free loadings: each variable's precision, for a size of 1.
  Vector units(table_.is_wide ? deviations.columns() : 0);
  for (int j = 0; j < length(units); ++j) units[j] = 1 / free_variance(deviations, j);
  const Vector ridges = draw_sizes(strengths, units, random);
  draw_scores(pulls, strengths, weights, random);
  Vector counted = weights;
  for (int i = 0; i < length(table_.counts); ++i) counted[i] *= table_.counts[i];
  stretch(pulls, strengths, counted, ridges, random);
  if (count_ > 0) draw_loadings(deviations, counted, precision, units, random);
  for (int h = 0; h < width(); ++h) {
    means.trade(loadings_.column(h), h < count_ ? counted.data() : nullptr, scores_.column(h),
                random);
  }
  find_effects();
}

// Latent cells have no scale but the one that they have at present.
double HiddenFactors::free_variance(const Matrix& deviations, int j) const {
  if (!table_.is_bounded(j)) return square(table_.spreads[j]);
  return dot(deviations.column(j), deviations.column(j), deviations.rows()) / deviations.rows();
}

// A half-Cauchy size is half-normal given a chi-squared precision. Returns those precisions.
Vector HiddenFactors::draw_sizes(const Matrix& strengths, const Vector& units,
                                 RandomStream& random) {
  Vector ridges(count_);
  for (int h = 0; h < count_; ++h) {
    ridges[h] = 2 * random.gamma(1) / (square(table_.factor_scale) + square(sizes_[h]));
    double squares = units.empty() ? strengths(h, h) : 0;
    for (int j = 0; j < length(units); ++j) squares += units[j] * square(loadings_(j, h));
    sizes_[h] = std::sqrt(
        random.generalised_inverse_gaussian((1 - loadings_.rows()) / 2.0, ridges[h], squares));
  }
  return ridges;
}

// `strengths` are L'KL, and `pulls` the deviations times KL.
void HiddenFactors::draw_scores(const Matrix& pulls, Matrix strengths, const Vector& weights,
                                RandomStream& random) {
  for (int h = 0; h < count_; ++h) strengths(h, h) += 1;
  const Matrix factor = cholesky(std::move(strengths));
  Vector row(width());
  for (int i = 0; i < scores_.rows(); ++i) {
    for (int h = 0; h < width(); ++h) row[h] = weights[i] * pulls(i, h);
    draw_normal(factor, 1 / std::sqrt(weights[i]), row.data(), random);
    for (int h = 0; h < width(); ++h) scores_(i, h) = row[h];
  }
}

// Each size moves together with its loadings, which mixes where it is small, and then against its
// scores, which mixes where it is large.
void HiddenFactors::stretch(const Matrix& pulls, const Matrix& strengths, const Vector& weights,
                            const Vector& ridges, RandomStream& random) {
  const int rows = scores_.rows();
  Vector factors(width(), 1.0);
  Vector weighted(rows);
  for (int h = 0; h < count_; ++h) {
    for (int i = 0; i < rows; ++i) weighted[i] = weights[i] * scores_(i, h);
    double linear = dot(weighted.data(), pulls.column(h), rows);
    for (int g = 0; g < width(); ++g) {
      if (g == h) continue;
      linear -= factors[g] * strengths(g, h) * dot(weighted.data(), scores_.column(g), rows);
    }
    const double total = strengths(h, h) * dot(weighted.data(), scores_.column(h), rows) +
                         ridges[h] * square(sizes_[h]);
    factors[h] = linear / total + random.normal() / std::sqrt(total);
    sizes_[h] *= std::abs(factors[h]);
  }
  for (int h = 0; h < count_; ++h) {
    double* scores = scores_.column(h);
    for (int i = 0; i < rows; ++i) weighted[i] = weights[i] * scores[i];
    ScalePrior prior;
    prior.add_growing(rows, dot(weighted.data(), scores, rows));
    prior.add_shrinking(1, ridges[h] * square(sizes_[h]));
    const double factor = prior.draw_factor(random);
    for (int i = 0; i < rows; ++i) scores[i] *= factor;
    sizes_[h] /= factor;
    for (int j = 0; j < loadings_.rows(); ++j) loadings_(j, h) *= factors[h] / factor;
  }
}

template <typename Precision>
void HiddenFactors::draw_loadings(const Matrix& deviations, const Vector& weights,
                                  const Precision& precision, const Vector& units,
                                  RandomStream& random) {
  Matrix weighted(count_, scores_.rows());
  for (int i = 0; i < scores_.rows(); ++i) {
    for (int h = 0; h < count_; ++h) weighted(h, i) = weights[i] * scores_(i, h);
  }
  const Matrix squares = product(weighted, scores_);
  Matrix sums = product(weighted, deviations);
  for (int j = 0; width() > count_ && j < sums.columns(); ++j) {
    add_scaled(-loadings_(j, count_), squares.column(count_), sums.column(j), count_);
  }
  const Matrix own_squares = squares.block(all_vertices(count_));
  if constexpr (std::is_same_v<Precision, Matrix>) {
    draw_tied_loadings(own_squares, std::move(sums), precision, random);
  } else {
    draw_free_loadings(own_squares, std::move(sums), precision, units, random);
  }
}

// They are matrix normal, with the precision F'WF plus that of the prior across the factors.
void HiddenFactors::draw_tied_loadings(const Matrix& squares, Matrix sums, const Matrix& precision,
                                       RandomStream& random) {
  const int size = loadings_.rows();
  Matrix factor = squares;
  for (int h = 0; h < count_; ++h) factor(h, h) += 1 / square(sizes_[h]);
  factor = cholesky(std::move(factor));
  Matrix noise(size, count_);
  for (int h = 0; h < count_; ++h) {
    for (int j = 0; j < size; ++j) noise(j, h) = random.normal();
  }
  solve_transposed(cholesky(precision), noise);
  for (int j = 0; j < size; ++j) {
    double* own = sums.column(j);
    solve_lower(factor, count_, own);
    for (int h = 0; h < count_; ++h) own[h] += noise(j, h);
    solve_upper(factor, count_, own);
    for (int h = 0; h < count_; ++h) loadings_(j, h) = own[h];
  }
}

// In units of their sizes, all factors' loadings have one prior.
void HiddenFactors::draw_free_loadings(Matrix squares, Matrix sums,
                                       const SparseSymmetric& precision, const Vector& ridges,
                                       RandomStream& random) {
  squares.rescale(sizes_);
  Matrix values = transposed(standard_loadings());
  for (int j = 0; j < sums.columns(); ++j) {
    for (int h = 0; h < count_; ++h) sums(h, j) *= sizes_[h];
  }
  relax_together(precision, std::move(squares), sums, ridges, values, random);
  for (int j = 0; j < sums.columns(); ++j) {
    for (int h = 0; h < count_; ++h) loadings_(j, h) = values(h, j) * sizes_[h];
  }
}

template void HiddenFactors::update(const Matrix&, const Vector&, const Matrix&, RowMeans&,
                                    RandomStream&);
template void HiddenFactors::update(const Matrix&, const Vector&, const SparseSymmetric&, RowMeans&,
                                    RandomStream&);

// The eigenvalues above the table's limit, once any level is taken out. By Sylvester's law of
// inertia they are as many as the positive pivots.
int HiddenFactors::count_strong(Matrix strengths) const {
  for (int h = 0; h < count_; ++h) strengths(h, h) -= table_.least_strength;
  int count = 0;
  for (int h = width() - 1; h >= 0; --h) {
    count += int{h < count_ && strengths(h, h) > 0};
    for (int g = 0; g < h; ++g) {
      add_scaled(-strengths(g, h) / strengths(h, h), strengths.column(h), strengths.column(g), h);
    }
  }
  return count;
}

Matrix HiddenFactors::standard_loadings() const {
  Matrix standard(loadings_.rows(), count_);
  for (int h = 0; h < count_; ++h) {
    add_scaled(1 / sizes_[h], loadings_.column(h), standard.column(h), standard.rows());
  }
  return standard;
}

double HiddenFactors::squared_scores(int row) const {
  double total = 0;
  for (int h = 0; h < count_; ++h) total += square(scores_(row, h));
  return total;
}

void HiddenFactors::follow_weights(double factor) {
  for (int h = 0; h < count_; ++h) {
    if (table_.is_wide) sizes_[h] *= factor;  // free loadings have a fixed unit
    for (int i = 0; i < scores_.rows(); ++i) scores_(i, h) /= factor;
    for (int j = 0; j < loadings_.rows(); ++j) loadings_(j, h) *= factor;
  }
}

void HiddenFactors::rescale(int j, double factor) {
  if (factor == 1) return;
  for (int h = 0; h < count_; ++h) {
    if (effects_.rows() > 0)
      add_scaled((factor - 1) * loadings_(j, h), scores_.column(h), effects_.column(j),
                 scores_.rows());
    loadings_(j, h) *= factor;
  }
}

Vector HiddenFactors::projected_covariances() const {
  const Matrix own = loadings_.block(all_vertices(loadings_.rows()), all_vertices(count_));
  return product(own, product(transposed(own), table_.first_loadings)).values();
}

void HiddenFactors::save(Memory& memory) const {
  memory["rows.hidden.scores"] = scores_.values();
  memory["rows.hidden.loadings"] = loadings_.values();
  memory["rows.hidden.sizes"] = sizes_;
}

}  // namespace wishgraph
