#include "rows/tails.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The prior density of log nu is flat from nu = 1 to kNormalNu, and kNormalDensityRatio times as
// high from there to kGreatestNu. That puts nine tenths of the prior on tails that are as good as
// normal. With less, the weights would move the edges of normal data by chance. Data with heavy
// tails outweigh it easily.
constexpr double kNormalNu = 1e3;
constexpr double kGreatestNu = 1e4;
constexpr double kNormalDensityRatio = 27;
constexpr double kFirstNu = 10;
// A product of factors below this does not overflow when one more is added.
constexpr double kLargeFactor = 1e150;
// The slice has then shrunk to the rounding error of nu.
constexpr int kMaxShrinkings = 200;

double log_likelihood(double nu, const Vector& distances, int size) {
  const double unit = 1 / nu;
  double logs = 0;
  double product = 1;
  for (const double distance : distances) {
    product *= std::min(1 + unit * distance, kLargeFactor);
    if (product < kLargeFactor) continue;
    logs += std::log(product);
    product = 1;
  }
  return length(distances) * log_t_constant(nu, size) -
         (nu + size) / 2 * (logs + std::log(product));
}

// Slice sampling (Neal 2003), which shrinks from the whole range.
template <typename LogLikelihood>
double draw_nu(double nu, const LogLikelihood& fit, RandomStream& random) {
  const auto log_posterior = [&](double value) {
    return fit(value) + (value > kNormalNu ? std::log(kNormalDensityRatio) : 0);
  };
  const double height = log_posterior(nu) + std::log(random.uniform());
  double low = 0;
  double high = std::log(kGreatestNu);
  for (int step = 0; step < kMaxShrinkings; ++step) {
    const double proposal = low + (high - low) * random.uniform();
    if (log_posterior(std::exp(proposal)) > height) return std::exp(proposal);
    (proposal < std::log(nu) ? low : high) = proposal;
  }
  return nu;
}

// What to add to all the `rates`, so that gamma variables of this shape have a mean of 1 on
// average. Newton's method rises towards it.
double balancing_rate(const Vector& rates, double shape) {
  double added = shape / length(rates) - least(rates.data(), length(rates));
  for (int step = 0; step < kMaxShrinkings; ++step) {
    double excess = -length(rates);
    double slope = 0;
    for (const double rate : rates) {
      excess += shape / (rate + added);
      slope += shape / square(rate + added);
    }
    if (excess < 1e-9 * length(rates)) break;
    added += excess / slope;
  }
  return added;
}

}  // namespace

double log_t_constant(double nu, int size) {
  return log_gamma((nu + size) / 2) - log_gamma(nu / 2) - size / 2.0 * std::log(nu * kPi);
}

Tails::Tails(std::string name, const Memory& memory) : name_(std::move(name)), nu_{kFirstNu} {
  restore(memory, name_, nu_);
  if (!(nu() >= 1)) throw Failure("damaged");
}

void Tails::update(const Vector& distances, int size, RandomStream& random) {
  nu_[0] = draw_nu(
      nu(), [&](double nu) { return log_likelihood(nu, distances, size); }, random);
  const int count = length(distances);
  weights_.resize(padded(count));
  random.fill_chi(nu() + size, 1, weights_.data(), padded(count));
  weights_.resize(count);
  expected_.resize(count);
  for (int k = 0; k < count; ++k) {
    const double unit = 1 / (nu() + distances[k]);
    weights_[k] *= weights_[k] * unit;
    expected_[k] = (nu() + size) * unit;
  }
}

// Given their sum, the weights do not depend on a rate that all share. Independent gamma draws that
// are scaled to that sum have the wanted density, but for a function of their total at the rates,
// which a rejection step applies.
void Tails::update_relative(const Vector& distances, int size, RandomStream& random) {
  const int count = length(distances);
  const double shape = (nu() + size) / 2;
  Vector rates = distances;
  for (double& rate : rates) rate /= 2;
  const double added = balancing_rate(rates, shape);
  expected_.resize(count);
  for (int k = 0; k < count; ++k) expected_[k] = shape / (rates[k] + added);
  weights_.resize(count);
  for (double share = 0;
       !(std::log(random.uniform()) < count * shape * (std::log(share) + 1 - share));) {
    share = 0;
    for (int k = 0; k < count; ++k) weights_[k] = expected_[k] * random.gamma(shape);
    const double unit = count / sum(weights_.data(), count);
    for (int k = 0; k < count; ++k) share += (weights_[k] *= unit) / expected_[k] / count;
    if (!std::isfinite(share)) throw Failure("chain_breakdown");
  }
  double logs = 0;
  for (const double weight : weights_) logs += std::log(weight / count);
  const auto dirichlet = [&](double nu) {
    return log_gamma(count * nu / 2) - count * log_gamma(nu / 2) + nu / 2 * logs;
  };
  nu_[0] = draw_nu(nu(), dirichlet, random);
}

double Tails::stretch(ScalePrior prior, RandomStream& random) {
  prior.add_growing(nu() * length(weights_), nu() * sum(weights_.data(), length(weights_)));
  const double factor = prior.draw_factor(random);
  for (double& weight : weights_) weight *= square(factor);
  return factor;
}

}  // namespace wishgraph
