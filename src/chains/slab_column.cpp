#include "chains/slab_column.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {

void SlabColumn::tabulate() {
  const int pairs = length(slab_.sizes);
  std::fill_n(fields_[kVariance], padded(components_), 1.0);
  std::fill_n(fields_[kPrecision], padded(components_), 1.0);
  for (int c = 0; c < components_; ++c) {
    fields_[kMean][c] = c < pairs ? slab_.sizes[c] : -slab_.sizes[c - pairs];
    fields_[kVariance][c] = square(slab_.spreads[c % pairs]);
    fields_[kPrecision][c] = 1 / fields_[kVariance][c];
    fields_[kPull][c] = fields_[kMean][c] * fields_[kPrecision][c];
  }
  for (int c = 0; c < pairs; ++c) {
    heights_.push_back(slab_.weights[c] / (2 * slab_.spreads[c]) *
                       std::exp(-fields_[kMean][c] * fields_[kPull][c] / 2));
  }
}

// The units follow the scatter matrix, so that rows may change a variable's scale as they like.
void SlabColumn::observe() {
  for (int v = 0; v < size(); ++v) {
    roots_[v] = 1 / std::sqrt(slab_.residual_shares[v] * sample_variance(v));
  }
}

void SlabColumn::start(int j) {
  ColumnGibbs::start(j);
  for (int k = 0; k < size(); ++k) signs_[k] = slab_.suggested_sign(k, j);
}

double SlabColumn::weighted(const Vector& weights, double sign) {
  const int pairs = length(weights);
  const double lean = slab_.lean * sign;
  double* terms = fields_[kTerms];
  double total = 0;
  for (int c = 0; c < pairs; ++c) {
    terms[c] *= weights[c] * (1 + lean);
    terms[c + pairs] *= weights[c] * (1 - lean);
    total += terms[c] + terms[c + pairs];
  }
  return total;
}

double SlabColumn::weigh_entry(int i, int j, double entry) {
  const double effect = -entry / unit(i, j);
  for (int c = 0; c < components_; ++c) fields_[kFirst][c] = effect - fields_[kMean][c];
  kernel().normal_ratios(fields_[kFirst], fields_[kVariance], -0.5, 0, fields_[kTerms],
                         padded(components_));
  return weighted(slab_.weights, slab_.suggested_sign(i, j));
}

double SlabColumn::weigh_evidence(int k, Unexplained part, double offset) {
  const auto [slope, precision] = likelihood(k, part);
  for (int c = 0; c < padded(components_); ++c) {
    fields_[kFirst][c] = slope + fields_[kPull][c];
    fields_[kSecond][c] = precision + fields_[kPrecision][c];
  }
  kernel().normal_ratios(fields_[kFirst], fields_[kSecond], 0.5, offset, fields_[kTerms],
                         padded(components_));
  return weighted(heights_, signs_[k]);
}

void SlabColumn::add(int k) {
  const int j = column();
  const double entry = matrix()(k, j);
  const Unexplained part{variances()[k], residuals()[k]};
  const double total =
      entry != 0 ? weigh_entry(k, j, entry) : weigh_evidence(k, part, exponent(k, part));
  int c = 0;
  for (double left = random_->uniform() * total; c < components_ - 1; ++c) {
    left -= fields_[kTerms][c];
    if (left < 0) break;
  }
  ridges_[k] = fields_[kPrecision][c] / (model_.posterior_scale(j, j) * square(unit(k, j)));
  shifts_[k] = fields_[kPull][c] / unit(k, j);
  arrays()[kVariances][k] += ridges_[k];
  arrays()[kResiduals][k] += shifts_[k];
  const double variance = variances()[k];
  ColumnGibbs::add(k);
  // The new row came from M without the ridge.
  row(neighbour_count() - 1)[k] = std::sqrt(variance);
  arrays()[kVariances][k] = arrays()[kResiduals][k] = 0;
}

void SlabColumn::remove(int k) {
  ColumnGibbs::remove(k);
  arrays()[kVariances][k] -= ridges_[k];
  arrays()[kResiduals][k] -= shifts_[k];
}

void SlabColumn::draw(RandomStream& random) {
  ColumnGibbs::draw(random, ridges_.data());
  precision_sums_[column()] += matrix()(column(), column()) * sample_variance(column());
  column_draws_ += 1;
}

Vector SlabColumn::take_mean_precisions() {
  Vector means = std::exchange(precision_sums_, Vector(size()));
  for (double& mean : means) mean *= size() / column_draws_;
  column_draws_ = 0;
  return means;
}

SlabColumn::Unexplained SlabColumn::without(int k) {
  const Unexplained part = ColumnGibbs::without(k);
  return {part.variance - ridges_[k], part.residual - shifts_[k]};
}

void SlabColumn::preview_removal(int k, double* variances, double* residuals) {
  ColumnGibbs::preview_removal(k, variances, residuals);
  variances[k] -= ridges_[k];
  residuals[k] -= shifts_[k];
}

SlabColumn::Likelihood SlabColumn::likelihood(int k, Unexplained part) const {
  const int j = column();
  return {part.residual * unit(k, j),
          std::max(part.variance, 0.0) * model_.posterior_scale(j, j) * square(unit(k, j))};
}

// That of the widest component, which no other can exceed by much.
double SlabColumn::exponent(int k, Unexplained part) const {
  const auto [slope, precision] = likelihood(k, part);
  const int widest = components_ / 2 - 1;
  return square(std::abs(slope) + fields_[kPull][widest]) /
         (2 * (precision + fields_[kPrecision][widest]));
}

double SlabColumn::ratio(int k, Unexplained part) { return weigh_evidence(k, part, 0); }

void SlabColumn::ratios(const double* variances, const double* residuals, double offset, int first,
                        int count, double* out) const {
  const int j = column();
  const NormalPairs pairs{fields_[kPull], fields_[kPrecision], heights_.data(), length(heights_),
                          slab_.lean};
  const Candidates candidates{
      variances + first,     residuals + first, roots_.data() + first,
      signs_.data() + first, roots_[j],         model_.posterior_scale(j, j)};
  kernel().mixture_ratios(pairs, candidates, offset, out + first, count);
}

double SlabColumn::density(int i, int j, double entry) {
  return weigh_entry(i, j, entry) / std::sqrt(8 * kPi);
}

}  // namespace wishgraph
