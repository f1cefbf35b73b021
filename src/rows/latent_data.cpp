#include "rows/latent_data.h"

#include <algorithm>
#include <cmath>

#include "numeric/failure.h"
#include "rows/ranked_column.h"

namespace wishgraph {

LatentData::LatentData(const Matrix& values, const std::vector<bool>& ranked)
    : columns_(values.columns()) {
  for (int j = 0; j < values.columns(); ++j) {
    Column& column = columns_[j];
    const double* x = values.column(j);
    for (int i = 0; i < values.rows(); ++i) {
      if (std::isnan(x[i])) {
        column.missing.push_back(i);
      } else if (ranked[j]) {
        column.by_rank.push_back(i);
      }
    }
    if (!ranked[j]) continue;
    std::vector<int>& rows = column.by_rank;
    std::stable_sort(rows.begin(), rows.end(), [x](int a, int b) { return x[a] < x[b]; });
    for (int k = 0; k < length(rows); ++k) {
      if (k == 0 || x[rows[k]] != x[rows[k - 1]]) column.level_starts.push_back(k);
    }
    if (length(column.level_starts) == 1) throw Failure("damaged");
    column.level_starts.push_back(length(rows));
  }
}

void LatentData::update(const Matrix& concentration, Matrix& latent, RandomStream& random,
                        const Poll& poll) const {
  const int n = latent.rows();
  const int size = latent.columns();
  Vector centre(size);
  for (double& value : centre) value = random.normal() / std::sqrt(n);
  solve_upper(cholesky(concentration), size, centre.data());
  for (int j = 0; j < size; ++j) centre[j] += sum(latent.column(j), n) / n;

  Vector means(n);
  Vector sorted_values(n);
  Vector sorted_means(n);
  for (int j = 0; j < size; ++j) {
    const Column& column = columns_[j];
    if (!is_ranked(j) && column.missing.empty()) continue;
    poll();
    const double* weights = concentration.column(j);
    std::fill(means.begin(), means.end(), dot(weights, centre.data(), size) / weights[j]);
    for (int k = 0; k < size; ++k) {
      if (k != j && weights[k] != 0)
        add_scaled(-weights[k] / weights[j], latent.column(k), means.data(), n);
    }
    double* values = latent.column(j);
    const double spread = 1 / std::sqrt(weights[j]);
    for (const int i : column.missing) values[i] = means[i] + spread * random.normal();
    if (!is_ranked(j)) continue;

    for (int k = 0; k < length(column.by_rank); ++k) {
      sorted_values[k] = values[column.by_rank[k]];
      sorted_means[k] = means[column.by_rank[k]];
    }
    const RankedColumn ranked{column.level_starts, sorted_values.data(), sorted_means.data(),
                              spread};
    draw_within_levels(ranked, random);
    move_thresholds(ranked, random);
    // Ranks say nothing of location, so it would wander. Moving it with its mean changes nothing.
    double shift = sum(sorted_values.data(), length(column.by_rank));
    for (const int i : column.missing) shift += values[i];
    shift /= n;
    for (const int i : column.missing) values[i] -= shift;
    for (int k = 0; k < length(column.by_rank); ++k) {
      values[column.by_rank[k]] = sorted_values[k] - shift;
    }
    centre[j] -= shift;
  }
}

}  // namespace wishgraph
