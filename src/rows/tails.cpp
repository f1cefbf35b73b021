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

double log_posterior(double nu, const Vector& distances, int size) {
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
         (nu + size) / 2 * (logs + std::log(product)) +
         (nu > kNormalNu ? std::log(kNormalDensityRatio) : 0);
}

// Slice sampling (Neal 2003), which shrinks from the whole range.
double draw_nu(double nu, const Vector& distances, int size, RandomStream& random) {
  const double height = log_posterior(nu, distances, size) + std::log(random.uniform());
  double low = 0;
  double high = std::log(kGreatestNu);
  for (int step = 0; step < kMaxShrinkings; ++step) {
    const double proposal = low + (high - low) * random.uniform();
    if (log_posterior(std::exp(proposal), distances, size) > height) return std::exp(proposal);
    (proposal < std::log(nu) ? low : high) = proposal;
  }
  return nu;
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
  nu_[0] = draw_nu(nu(), distances, size, random);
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

double Tails::stretch(ScalePrior prior, RandomStream& random) {
  prior.add_growing(nu() * length(weights_), nu() * sum(weights_.data(), length(weights_)));
  const double factor = prior.draw_factor(random);
  for (double& weight : weights_) weight *= square(factor);
  return factor;
}

}  // namespace wishgraph
