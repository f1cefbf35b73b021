#include "numeric/summaries.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The greatest autocorrelation among the columns of `series`.
double worst_autocorrelation(const Matrix& series, int lag) {
  double worst = 0;
  for (int j = 0; j < series.columns(); ++j) {
    const double* x = series.column(j);
    double mean = 0;
    for (int t = 0; t < series.rows(); ++t) mean += x[t] / series.rows();
    double variance = 0;
    double covariance = 0;
    for (int t = 0; t < series.rows(); ++t) {
      variance += square(x[t] - mean);
      if (t >= lag) covariance += (x[t] - mean) * (x[t - lag] - mean);
    }
    worst = std::max(worst, covariance / variance);
  }
  return worst;
}

}  // namespace

double decay_time(const Matrix& series) {
  int lag = 1;
  while (worst_autocorrelation(series, lag) > 0.5) lag += 1 + lag / 4;
  return -lag / std::log(std::max(worst_autocorrelation(series, lag), 0.05));
}

DrawSummary summarise_draws(double* first, double* last, int count, double level) {
  DrawSummary summary;
  if (first == last) return summary;
  const auto zeros = count - (last - first);
  summary.mean = std::accumulate(first, last, 0.0) / count;
  double deviance = static_cast<double>(zeros) * square(summary.mean);
  for (const double* x = first; x != last; ++x) deviance += square(*x - summary.mean);
  summary.sd = std::sqrt(deviance / std::max(count - 1, 1));

  const auto negatives = std::count_if(first, last, [](double x) { return x < 0; });
  const auto ranked = [&](std::ptrdiff_t rank) {
    if (rank >= negatives && rank < negatives + zeros) return 0.0;
    double* place = first + (rank < negatives ? rank : rank - zeros);
    std::nth_element(first, place, last);
    return *place;
  };
  const auto quantile = [&](double probability) {
    const double position = probability * (count - 1);
    const auto below = static_cast<std::ptrdiff_t>(position);
    const double low = ranked(below);
    const double high = ranked(std::min<std::ptrdiff_t>(below + 1, count - 1));
    return low + (position - static_cast<double>(below)) * (high - low);
  };
  summary.lower = quantile((1 - level) / 2);
  summary.upper = quantile((1 + level) / 2);
  return summary;
}

}  // namespace wishgraph
