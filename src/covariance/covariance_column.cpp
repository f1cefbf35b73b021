#include "covariance/covariance_column.h"

#include <algorithm>
#include <utility>

#include "numeric/failure.h"

namespace wishgraph {

CovarianceColumn::CovarianceColumn(double delta, double degrees, const Matrix& scale,
                                   Matrix covariance, const Memory& memory)
    : NeighbourFactor(scale.rows(), inverse_column(scale.rows()) - kOwn),
      delta_(delta),
      degrees_(degrees),
      scale_(scale),
      matrix_(std::move(covariance)),
      inverse_(size(), arrays(), kInverse),
      weighted_(size(), arrays(), kWeighted),
      age_(kMaxAge),
      root_scales_(padded(size())),
      is_loaded_(size()),
      whitened_column_(size()),
      new_column_(size()) {
  if (memory.count("age") == 0) {
    refresh();
    return;
  }
  const double age = recall(memory, "age", 1)[0];
  if (age >= 0 && age < kMaxAge) age_ = static_cast<int>(age);
  log_determinant_ = recall(memory, "log_determinant", 1)[0];
  inverse_.assign(recall(memory, "inverse", pair_count(size() + 1)));
  weighted_.assign(recall(memory, "weighted", pair_count(size() + 1)));
}

void CovarianceColumn::save(Memory& memory) const {
  memory["age"] = {static_cast<double>(age_)};
  memory["log_determinant"] = {log_determinant_};
  memory["inverse"] = inverse_.packed();
  memory["weighted"] = weighted_.packed();
}

void CovarianceColumn::rescale(const Vector& factors) {
  matrix_.rescale(factors);
  inverse_.rescale(reciprocals(factors));
  weighted_.rescale(reciprocals(factors));
  for (const double factor : factors) log_determinant_ += 2 * std::log(factor);
}

void CovarianceColumn::refresh() {
  Matrix factor = matrix_;
  if (!try_cholesky(factor)) throw Failure("chain_breakdown", {column()});
  log_determinant_ = wishgraph::log_determinant(factor);
  Matrix work = inverse(factor);
  inverse_.assign(work);
  for (int k = 0; k < size(); ++k) std::copy_n(work.column(k), size(), arrays()[inverse_column(k)]);
  for (int j = 0; j < size(); ++j) {
    for (int k = 0; k < size(); ++k) {
      terms()[k] = {inverse_column(k), scale_(k, j) - static_cast<double>(k == j)};
    }
    combine(size(), arrays()[weighted_column(j)]);
  }
  for (int j = 0; j < size(); ++j) {
    for (int k = 0; k < size(); ++k) terms()[k] = {weighted_column(k), work(k, j)};
    combine(size(), row(0));
    std::copy_n(row(0), size(), work.column(j));
  }
  weighted_.assign(work);
  age_ = 0;
}

void CovarianceColumn::prepare(const Vertices& degrees, RandomStream& random) {
  if (age_ == kMaxAge) refresh();
  ++age_;
  for (int v = 0; v < size(); ++v) {
    root_scales_[v] = std::sqrt(2 * random.gamma((delta_ + degrees[v]) / 2) / matrix_(v, v));
  }
}

void CovarianceColumn::apply_updates() {
  inverse_.apply();
  weighted_.apply();
}

void CovarianceColumn::abandon() {
  inverse_.discard_queue();
  weighted_.discard_queue();
}

// With e the `direction` and y = O W e in kProducts, the inverse is O + e e' / g. The weighted
// matrix is O W O - y y' / squares + squares x x', where x = e / g + y / squares.
void CovarianceColumn::exchange_residual(const double* direction, double squares, double sign) {
  if (degrees_ == 0) return;
  const double* products = arrays()[kProducts];
  double* combined = arrays()[weighted_.next_array()];
  const double unit = squares / residual_variance_;
  for (int k = 0; k < size(); ++k) combined[k] = unit * direction[k] + products[k];
  weighted_.push(sign / squares);
  std::copy_n(products, size(), arrays()[weighted_.next_array()]);
  weighted_.push(-sign / squares);
}

void CovarianceColumn::load(int k) {
  if (is_loaded_[k]) return;
  is_loaded_[k] = true;
  loaded_.push_back(k);
  combine(inverse_.column_terms(k, inverse_column(k), terms()), arrays()[inverse_column(k)]);
  combine(weighted_.column_terms(k, weighted_column(k), terms()), arrays()[weighted_column(k)]);
}

void CovarianceColumn::start(int j) {
  restart(j);
  for (const int k : loaded_) is_loaded_[k] = false;
  loaded_.clear();

  // Column j of the inverse is e / g, and that of the weighted matrix (y + squares e / g) / g.
  const int direction = inverse_.next_array();
  double* residual = arrays()[direction];
  combine(inverse_.column_terms(j, direction, terms()), residual);
  const double g = residual_variance_ = 1 / residual[j];
  for (int k = 0; k < size(); ++k) residual[k] *= g;
  double* products = arrays()[kProducts];
  combine(weighted_.column_terms(j, kProducts, terms()), products);
  squares_ = products[j] * g * g;
  if (!(g > 0 && (squares_ > 0 || degrees_ == 0))) throw Failure("chain_breakdown", {j});
  terms()[0] = {kProducts, g};
  terms()[1] = {direction, -squares_ / g};
  combine(2, products);
  inverse_.push(-1 / g);
  exchange_residual(residual, squares_, -1);

  const double* old = matrix_.column(j);
  for (int k = 0; k < size(); ++k) {
    if (k != j && old[k] != 0) load(k);
  }
  int count = 0;
  for (const int k : loaded_) terms()[count++] = {weighted_column(k), old[k] / g};
  terms()[count++] = {kProducts, 1 / g};
  combine(count, arrays()[kResiduals]);
  terms()[0] = {kWeighted, 1 / g};
  terms()[1] = {kInverse, square(root_scales_[j])};
  combine(2, arrays()[kVariances]);
  // The prior gives j no odds with itself, and its ratio need only be finite.
  arrays()[kVariances][j] = 1;
}

void CovarianceColumn::add(int k) {
  load(k);
  terms()[0] = {weighted_column(k), 1 / residual_variance_};
  terms()[1] = {inverse_column(k), square(root_scales_[column()])};
  append(k, 2);
}

void CovarianceColumn::ratios(const double* variances, const double* residuals, double offset,
                              int first, int count, double* out) const {
  kernels().normal_ratios(residuals + first, variances + first, 0.5, offset, out + first, count);
  kernels().multiply(out + first, &root_scales_[first], out + first, count);
}

void CovarianceColumn::draw(RandomStream& random) {
  const int j = column();
  const int count = neighbour_count();
  for (int a = 0; a < count; ++a) whitened_column_[a] = whitened_linear()[a] + random.normal();
  const double* entries = unwhiten(whitened_column_.data());
  for (const int k : loaded_) new_column_[k] = 0;
  for (int a = 0; a < count; ++a) {
    new_column_[neighbour(a)] = entries[a];
    terms()[a] = {inverse_column(neighbour(a)), -entries[a]};
  }
  double* residual = arrays()[inverse_.next_array()];
  combine(count, residual);
  residual[j] = 1;
  double explained = 0;
  for (int a = 0; a < count; ++a) explained -= entries[a] * residual[neighbour(a)];

  // The change in the column moves y, and the squares by its product with the old y and the new.
  double* products = arrays()[kProducts];
  const int changed = length(loaded_);
  for (int a = 0; a < changed; ++a) {
    const int k = loaded_[a];
    terms()[a] = {weighted_column(k), matrix_(k, j) - new_column_[k]};
    squares_ += terms()[a].coefficient * products[k];
    matrix_.set_symmetric(k, j, new_column_[k]);
  }
  terms()[changed] = {kProducts, 1};
  combine(changed + 1, products);
  products[j] = 0;
  for (int a = 0; a < changed; ++a) squares_ += terms()[a].coefficient * products[loaded_[a]];
  if (degrees_ > 0 && !(squares_ > 0)) throw Failure("chain_breakdown", {j});

  const double g = std::max(random.generalised_inverse_gaussian((delta_ - degrees_) / 2,
                                                                square(root_scales_[j]), squares_),
                            kLeastSchurShare * explained);
  log_determinant_ += std::log(g / residual_variance_);
  residual_variance_ = g;
  matrix_(j, j) = explained + g;
  inverse_.push(1 / g);
  exchange_residual(residual, squares_, 1);
  inverse_.apply_if_full();
  weighted_.apply_if_full();
}

}  // namespace wishgraph
