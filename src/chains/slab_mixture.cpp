#include "chains/slab_mixture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {

SlabMixture::SlabMixture(const GraphModel& model)
    : slab_(model.slab),
      data_degrees_(model.data_degrees),
      roots_(padded(model.size())),
      precision_sums_(model.size()) {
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
    typical_density_ += slab_.weights[c] / (3 * (slab_.sizes[c] + slab_.spreads[c]));
  }
}

// The units follow the scatter matrix, so that rows may change a variable's scale as they like.
void SlabMixture::observe(Vector squares) {
  squares_ = std::move(squares);
  for (int v = 0; v < length(squares_); ++v) {
    roots_[v] = 1 / std::sqrt(slab_.residual_shares[v] * sample_variance(v));
  }
}

double SlabMixture::weighted(const Vector& weights, double sign) {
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

double SlabMixture::weigh_entry(int i, int j, double entry) {
  const double effect = -entry / unit(i, j);
  for (int c = 0; c < components_; ++c) fields_[kFirst][c] = effect - fields_[kMean][c];
  kernel_.normal_ratios(fields_[kFirst], fields_[kVariance], -0.5, 0, fields_[kTerms],
                        padded(components_));
  return weighted(slab_.weights, slab_.suggested_sign(i, j));
}

double SlabMixture::density(int i, int j, double entry) {
  return weigh_entry(i, j, entry) / std::sqrt(8 * kPi);
}

SlabMixture::Likelihood SlabMixture::likelihood(int k, int j, Unexplained part) const {
  return {part.residual * unit(k, j),
          std::max(part.variance, 0.0) * squares_[j] * square(unit(k, j))};
}

double SlabMixture::ratio(int k, int j, Unexplained part, double offset) {
  const auto [slope, precision] = likelihood(k, j, part);
  for (int c = 0; c < padded(components_); ++c) {
    fields_[kFirst][c] = slope + fields_[kPull][c];
    fields_[kSecond][c] = precision + fields_[kPrecision][c];
  }
  kernel_.normal_ratios(fields_[kFirst], fields_[kSecond], 0.5, offset, fields_[kTerms],
                        padded(components_));
  return weighted(heights_, slab_.suggested_sign(k, j));
}

// That of the widest component, which no other can exceed by much.
double SlabMixture::exponent(int k, int j, Unexplained part) const {
  const auto [slope, precision] = likelihood(k, j, part);
  const int widest = components_ / 2 - 1;
  return square(std::abs(slope) + fields_[kPull][widest]) /
         (2 * (precision + fields_[kPrecision][widest]));
}

void SlabMixture::ratios(int j, const double* variances, const double* residuals,
                         const double* roots, const double* signs, double offset, int count,
                         double* out) const {
  const NormalPairs pairs{fields_[kPull], fields_[kPrecision], heights_.data(), length(heights_),
                          slab_.lean};
  kernel_.mixture_ratios(pairs, {variances, residuals, roots, signs, roots_[j], squares_[j]},
                         offset, out, count);
}

SlabMixture::Component SlabMixture::draw_component(int k, int j, double entry, Unexplained part,
                                                   RandomStream& random) {
  const double total =
      entry != 0 ? weigh_entry(k, j, entry) : ratio(k, j, part, exponent(k, j, part));
  int c = 0;
  for (double left = random.uniform() * total; c < components_ - 1; ++c) {
    left -= fields_[kTerms][c];
    if (left < 0) break;
  }
  return {fields_[kPrecision][c] / (squares_[j] * square(unit(k, j))),
          fields_[kPull][c] / unit(k, j)};
}

void SlabMixture::add_precision(int j, double precision) {
  precision_sums_[j] += precision * sample_variance(j);
  column_draws_ += 1;
}

Vector SlabMixture::take_mean_precisions() {
  Vector means = std::exchange(precision_sums_, Vector(squares_.size()));
  for (double& mean : means) mean *= length(means) / column_draws_;
  column_draws_ = 0;
  return means;
}

}  // namespace wishgraph
