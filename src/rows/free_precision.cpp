#include "rows/free_precision.h"

#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The root of a learned scale is half-normal, with this variance in standard units. A latent
// variance is about 1.
constexpr double kMeanLearnedScale = 4;

}  // namespace

FreePrecision::FreePrecision(const Table& table, const Vector& spreads, bool learns_scales,
                             int slots, std::string name, const Memory& memory)
    : mean_scales_(spreads.size()),
      name_(std::move(name)),
      scales_(spreads),
      matrix_(slots * length(spreads), slots * length(spreads)) {
  for (int j = 0; j < length(scales_); ++j) {
    scales_[j] *= scales_[j];
    if (table.is_bounded(j) || learns_scales)
      mean_scales_[j] = kMeanLearnedScale * (table.is_bounded(j) ? 1 : scales_[j]);
  }
  for (int i = 0; i < matrix_.rows(); ++i) matrix_(i, i) = 1 / scales_[i % length(scales_)];
  restore(memory, name_ + ".scales", scales_);
  restore(memory, name_, matrix_);
}

// Bartlett's decomposition.
void FreePrecision::update(Matrix scatter, double degrees_of_freedom, RandomStream& random) {
  const int size = length(scales_);
  const int rows = matrix_.rows();
  Matrix root(rows, rows);
  for (int j = 0; j < rows; ++j) {
    scatter(j, j) += scales_[j % size];
    root(j, j) = std::sqrt(2 * random.gamma((prior_degrees() + degrees_of_freedom - j) / 2));
    for (int i = j + 1; i < rows; ++i) root(i, j) = random.normal();
  }
  solve_transposed(cholesky(std::move(scatter)), root);
  matrix_ = outer_square(root);
  const int slots = rows / size;
  for (int j = 0; j < size; ++j) {
    if (mean_scales_[j] > 0) update_scale(j, slots * prior_degrees(), random);
  }
}

void FreePrecision::update(Matrix scatter, SparsePrecision& source, RandomStream& random) {
  Vector units = scales_;
  for (double& unit : units) unit = 1 / std::sqrt(unit);
  scatter.rescale(units);
  for (int j = 0; j < scatter.rows(); ++j) scatter(j, j) += 1;
  matrix_ = source.draw(std::move(scatter), random);
  matrix_.rescale(units);
  const Vector degrees = source.scale_degrees();
  Vector factors = scales_;
  for (int j = 0; j < matrix_.rows(); ++j) {
    update_scale(j, degrees[j], random);
    factors[j] = std::sqrt(factors[j] / scales_[j]);
  }
  source.rescale(factors);
}

// Under the prior, the scale times the variable's diagonal entries is chi-squared.
void FreePrecision::update_scale(int j, double degrees_of_freedom, RandomStream& random) {
  double rate = 1 / mean_scales_[j];
  for (int i = j; i < matrix_.rows(); i += length(scales_)) rate += matrix_(i, i);
  scales_[j] = 2 * random.gamma((1 + degrees_of_freedom) / 2) / rate;
}

// The factor is normal, but for its sign. A negative one is refused, as in a Metropolis step.
double FreePrecision::stretch(int j, double information, double slope, RandomStream& random) {
  const double total = information + scales_[j] / mean_scales_[j];
  const double factor = (information + slope) / total + random.normal() / std::sqrt(total);
  if (!(factor > 0)) return 1;
  rescale(j, factor);
  return factor;
}

void FreePrecision::add_scale_prior(int j, ScalePrior& prior) const {
  prior.add_growing(1, scales_[j] / mean_scales_[j]);
}

void FreePrecision::rescale(int j, double factor) {
  scales_[j] *= square(factor);
  rescale_precision(matrix_, length(scales_), j, factor);
}

void FreePrecision::save(Memory& memory) const {
  memory[name_] = matrix_.values();
  memory[name_ + ".scales"] = scales_;
}

void rescale_precision(Matrix& precision, int size, int j, double factor) {
  for (int own = j; own < precision.rows(); own += size) {
    for (int i = 0; i < precision.rows(); ++i) {
      precision(i, own) /= factor;
      precision(own, i) /= factor;
    }
  }
}

}  // namespace wishgraph
