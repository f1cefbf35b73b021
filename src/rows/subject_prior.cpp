#include "rows/subject_prior.h"

#include <cmath>

namespace wishgraph {

SubjectPrior::SubjectPrior(const Table& table, SparsePrecision* graph, const Memory& memory)
    : table_(table), size_(table.values.columns()), graph_(graph), centre_(size_) {
  restore(memory, "rows.centre", centre_);
  if (table.between.empty()) return;
  // A fixed scale would keep the variances from zero. Under a graph, means that hardly differ would
  // then get there by way of edges.
  between_.emplace(table, table.between, has_graph(), 1, "rows.between", memory);
}

void SubjectPrior::add_precision(PooledNormal& normal) const {
  if (between_) normal.add_part(between_->matrix());
}

Matrix SubjectPrior::linear_terms() const {
  Matrix centres(size_, table_.subject_count);
  if (!between_) return centres;
  for (int s = 0; s < table_.subject_count; ++s) {
    for (int j = 0; j < size_; ++j) centres(j, s) = centre_[j] - table_.offsets(s, j);
  }
  return product(between_->matrix(), centres);
}

void SubjectPrior::update(const Matrix& means, RandomStream& random) {
  if (!between_) return;
  const int count = means.rows();
  Vector average(size_);
  Matrix centred = means;
  for (int j = 0; j < size_; ++j) {
    add_scaled(1, table_.offsets.column(j), centred.column(j), count);
    average[j] = sum(centred.column(j), count) / count;
    for (int s = 0; s < count; ++s) centred(s, j) -= average[j];
  }
  const Matrix scatter = inner_square(centred.column(0), count, size_);
  graph_ != nullptr ? between_->update(scatter, *graph_, random)
                    : between_->update(scatter, count - 1, random);
  for (double& value : centre_) value = random.normal() / std::sqrt(count);
  solve_upper(cholesky(between_->matrix()), size_, centre_.data());
  add_scaled(1, average.data(), centre_.data(), size_);
}

double SubjectPrior::redraw(Matrix& means, int subject, int j, RandomStream& random) const {
  if (!between_) return 0;
  const double* precisions = between_->matrix().column(j);
  double pull = 0;
  for (int k = 0; k < size_; ++k) {
    pull += precisions[k] * (table_.offsets(subject, k) + means(subject, k) - centre_[k]);
  }
  const double change = random.normal() / std::sqrt(precisions[j]) - pull / precisions[j];
  means(subject, j) += change;
  return change;
}

Vector SubjectPrior::deviations(const Matrix& means, int j) const {
  Vector result(means.rows());
  for (int s = 0; s < means.rows(); ++s)
    result[s] = table_.offsets(s, j) + means(s, j) - centre_[j];
  return result;
}

void SubjectPrior::add_scale_prior(int j, ScalePrior& prior) const {
  if (between_) between_->add_scale_prior(j, prior);
}

void SubjectPrior::shift_and_scale(int j, double shift, double factor) {
  if (!between_) return;
  centre_[j] = (centre_[j] + shift) * factor;
  between_->rescale(j, factor);
}

void SubjectPrior::save(Memory& memory) const {
  memory["rows.centre"] = centre_;
  if (between_) between_->save(memory);
}

}  // namespace wishgraph
