#include "rows/counts.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "rows/scale_prior.h"

namespace wishgraph {
namespace {

// A unit is half-normal with this variance. The logs of real abundances have spreads of up to 4.
constexpr double kMeanSquaredUnit = 16;
// A logistic distribution with this scale is closest to a standard normal one, and has longer
// tails.
constexpr double kLogisticScale = 0.59;
constexpr int kNewtonSteps = 2;

// A Metropolis step on the log of a rate, whose prior is normal. The proposal is logistic about the
// mode, which is found from the `guess` that the count alone gives. Leaves the new `rate`.
double draw_log_rate(double count, double guess, double mean, double precision, double current,
                     double& rate, RandomStream& random) {
  double mode = (precision * mean + (count + 0.5) * guess) / (precision + count + 0.5);
  double curvature = precision;
  for (int step = 0; step < kNewtonSteps; ++step) {
    const double expected = std::exp(mode);
    curvature = precision + expected;
    mode += (count - expected - precision * (mode - mean)) / curvature;
  }
  const double scale = kLogisticScale / std::sqrt(curvature);
  const double share = random.uniform();
  const double proposed = mode + scale * std::log(share / (1 - share));
  const double proposed_rate = std::exp(proposed);
  rate = std::exp(current);
  const double distance = std::abs(current - mode) / scale;
  const double log_ratio =
      (proposed - current) * (count - precision * ((proposed + current) / 2 - mean)) -
      proposed_rate + rate - distance;
  if (!(random.uniform() * share * (1 - share) * square(1 + std::exp(-distance)) <
        std::exp(log_ratio))) {
    return current;
  }
  rate = proposed_rate;
  return proposed;
}

}  // namespace

Counts::Counts(const Table& table, const Memory& memory)
    : table_(table),
      units_(table.values.columns(), 1.0),
      rates_(table.values.rows(), table.values.columns()) {
  restore(memory, "rows.count_units", units_);
}

void Counts::draw_cells(int j, const LatentCells& cells, RandomStream& random) {
  const double precision = 1 / square(cells.spread);
  for (int i = 0; i < rates_.rows(); ++i) {
    const double count = table_.reads(i, j);
    if (std::isnan(count)) continue;
    const double base = table_.log_bases(i, j);
    cells.values[i] =
        draw_log_rate(count, base + table_.values(i, j), base + cells.means[i],
                      precision * cells.weights[i], base + cells.values[i], rates_(i, j), random) -
        base;
  }
}

// A random walk in the log. Its best step ranges from about 1 down to that of a normal sample.
double Counts::draw_stretch(int j, const double* deviations, RandomStream& random) {
  const int rows = rates_.rows();
  const double step = std::pow(rows, -random.uniform() / 2) * random.normal();
  const double change = std::expm1(step);
  double log_ratio = step - square(units_[j]) * std::expm1(2 * step) / (2 * kMeanSquaredUnit);
  Vector rates(rows);
  for (int i = 0; i < rows; ++i) {
    if (std::isnan(table_.reads(i, j))) continue;
    rates[i] = rates_(i, j) * std::exp(change * deviations[i]);
    log_ratio += table_.reads(i, j) * change * deviations[i] - rates[i] + rates_(i, j);
  }
  if (!(std::log(random.uniform()) < log_ratio)) return 1;
  std::copy(rates.begin(), rates.end(), rates_.column(j));
  units_[j] *= 1 + change;
  return 1 + change;
}

// Under a flat prior on the shift, its exponential is gamma.
double Counts::draw_shift(int j, RandomStream& random) {
  double total = 0;
  for (int i = 0; i < rates_.rows(); ++i) {
    if (!std::isnan(table_.reads(i, j))) total += table_.reads(i, j);
  }
  const double factor = random.gamma(total) / sum(rates_.column(j), rates_.rows());
  for (int i = 0; i < rates_.rows(); ++i) rates_(i, j) *= factor;
  return std::log(factor);
}

Vector Counts::draw_row_shifts(RandomStream& random) const {
  Vector totals(rates_.rows());
  Vector rates(rates_.rows());
  for (int j = 0; j < rates_.columns(); ++j) {
    add_scaled(1, rates_.column(j), rates.data(), rates_.rows());
    for (int i = 0; i < rates_.rows(); ++i) {
      if (!std::isnan(table_.reads(i, j))) totals[i] += table_.reads(i, j);
    }
  }
  for (int i = 0; i < rates_.rows(); ++i) totals[i] = std::log(random.gamma(totals[i]) / rates[i]);
  return totals;
}

void Counts::draw_unit(int j, double precision, double degrees_of_freedom, RandomStream& random) {
  ScalePrior prior;
  prior.add_growing(1, square(units_[j]) / kMeanSquaredUnit);
  if (degrees_of_freedom > 0) prior.add_growing(degrees_of_freedom, precision * square(units_[j]));
  units_[j] *= prior.draw_factor(random);
}

}  // namespace wishgraph
