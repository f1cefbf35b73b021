#include "rows/sparse_regression.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// Slopes with a squared correlation below this come and go well enough one by one.
constexpr double kLeastSharedSquare = 0.1;
// The data are taken to say at least this share of what the prior does of a slope.
constexpr double kLeastInformation = 0.01;

double log_bayes_factor(double ridge, double variance, double residual) {
  return (std::log(ridge / variance) + square(residual) / variance) / 2;
}

}  // namespace

SparseRegression::SparseRegression(int size)
    : NeighbourFactor(size, 1), partners_(size), is_present_(size), probabilities_(size) {}

// Correlated slopes stand in for each other, or only fit together. So each is given a partner, at
// random by their squared correlation.
void SparseRegression::prepare(Matrix squares, RandomStream& random) {
  squares_ = std::move(squares);
  const Vector units = reciprocals(diagonal(squares_));
  for (int k = 0; k < size(); ++k) {
    partners_[k] = kNoPartner;
    double total = 0;
    for (int i = 0; i < size(); ++i) {
      const double shared = square(squares_(i, k)) * units[i] * units[k];
      if (i == k || !(shared > kLeastSharedSquare)) continue;
      total += shared;
      if (random.uniform() * total < shared) partners_[k] = i;
    }
  }
}

void SparseRegression::update(const SlopeDensity& density, Vector& slopes, RandomStream& random) {
  restart(0);
  for (int k = 0; k < size(); ++k) {
    arrays()[kVariances][k] = density.multiple * squares_(k, k) + density.ridges[k];
    arrays()[kResiduals][k] = density.linear[k];
  }
  for (int k = 0; k < size(); ++k) {
    is_present_[k] = slopes[k] != 0;
    if (is_present_[k]) add(k, density);
  }
  for (int k = 0; k < size(); ++k) {
    if (partners_[k] == kNoPartner) {
      update_one(k, density, random);
    } else {
      update_two(k, partners_[k], density, random);
    }
  }
  double* whitened = arrays()[kOwn];
  for (int a = 0; a < neighbour_count(); ++a) whitened[a] = whitened_linear()[a] + random.normal();
  const double* values = unwhiten(whitened);
  std::fill(slopes.begin(), slopes.end(), 0.0);
  for (int a = 0; a < neighbour_count(); ++a) slopes[neighbour(a)] = values[a];
}

void SparseRegression::estimate(const Vector& ridges, double* estimates, double* errors) {
  for (int k = 0; k < size(); ++k) {
    const auto [variance, residual] =
        is_present_[k] ? without(k) : Unexplained{variances()[k], residuals()[k]};
    const double precision = std::max(variance - ridges[k], kLeastInformation * ridges[k]);
    estimates[k] = residual / precision;
    errors[k] = 1 / std::sqrt(precision);
  }
}

void SparseRegression::add(int k, const SlopeDensity& density) {
  double* own = arrays()[kOwn];
  for (int i = 0; i < size(); ++i) own[i] = density.multiple * squares_(i, k);
  own[k] += density.ridges[k];
  terms()[0] = {kOwn, 1};
  append(k, 1);
}

void SparseRegression::set_present(int k, bool is_present, const SlopeDensity& density) {
  if (is_present_[k] == is_present) return;
  is_present_[k] = is_present;
  density.groups[k]->present += is_present ? 1 : -1;
  is_present ? add(k, density) : rotate_out(k);
}

void SparseRegression::update_one(int k, const SlopeDensity& density, RandomStream& random) {
  const auto [variance, residual] =
      is_present_[k] ? without(k) : Unexplained{variances()[k], residuals()[k]};
  SlopeGroup others = *density.groups[k];
  others.present -= int{is_present_[k]};
  const double odds = others.odds() * std::sqrt(density.ridges[k] / variance) *
                      std::exp(std::min(square(residual) / variance / 2, kMaxExponent));
  probabilities_[k] = odds / (1 + odds);
  set_present(k, random.uniform() < probabilities_[k], density);
}

// Chooses among neither, k alone, the partner alone, and both.
void SparseRegression::update_two(int k, int partner, const SlopeDensity& density,
                                  RandomStream& random) {
  set_present(k, false, density);
  set_present(partner, false, density);
  double shared = density.multiple * squares_(k, partner);
  for (int a = 0; a < neighbour_count(); ++a)
    shared -= whitened_row(a)[k] * whitened_row(a)[partner];
  const double slope = shared / variances()[k];
  const double ridge = density.ridges[partner];
  const double first = log_bayes_factor(density.ridges[k], variances()[k], residuals()[k]);
  const double second = log_bayes_factor(ridge, variances()[partner], residuals()[partner]);
  const double both =
      first + log_bayes_factor(ridge, std::max(variances()[partner] - slope * shared, ridge),
                               residuals()[partner] - slope * residuals()[k]);
  SlopeGroup beside = *density.groups[partner];
  beside.present += int{density.groups[k] == density.groups[partner]};
  const double top = std::max({0.0, first, second, both});
  const std::array<double, 4> weights{
      std::exp(-top), std::exp(first - top) * density.groups[k]->odds(),
      std::exp(second - top) * density.groups[partner]->odds(),
      std::exp(both - top) * density.groups[k]->odds() * beside.odds()};
  const double with_k = weights[1] + weights[3];
  const double without_k = weights[0] + weights[2];
  probabilities_[k] = with_k / (with_k + without_k);
  const bool has_k = random.uniform() < probabilities_[k];
  set_present(k, has_k, density);
  set_present(partner, random.uniform() < (has_k ? weights[3] / with_k : weights[2] / without_k),
              density);
}

}  // namespace wishgraph
