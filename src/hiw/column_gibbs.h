// The Gibbs step that redraws one column of a G-Wishart matrix K given the others, and what each
// neighbour contributes once that column is integrated out.
#ifndef WISHGRAPH_HIW_COLUMN_GIBBS_H_
#define WISHGRAPH_HIW_COLUMN_GIBBS_H_

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/poll.h"
#include "kernels/random.h"
#include "kernels/special.h"
#include "numeric/column_update.h"

namespace wishgraph {

class ColumnGibbs : public ColumnUpdate {
 public:
  // `scale` is D, and must outlive the object. The other arguments are those of a ColumnUpdate.
  template <typename... Start>
  ColumnGibbs(double delta, const Matrix& scale, Start&&... start)
      : ColumnUpdate(std::forward<Start>(start)...), delta_(delta), scale_(scale) {}

  // A step is start(), any number of add() and remove(), and draw().
  void start(int j) {
    begin(j, scale_.column(j));
    variance_ = 1 / scale_(j, j);
    spread_ = std::sqrt(variance_);
  }

  void draw(RandomStream& random) {
    finish(column_.data(), draw_whitened(delta_, variance_, random, column_.data()));
  }

  // Whole sweeps of such steps, on a fixed graph.
  void run_sweeps(int sweeps, const Graph& graph, RandomStream& random, const Poll& poll) {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (int j = 0; j < graph.size(); ++j) {
        if (j % kColumnsPerPoll == 0) poll();
        start(j);
        for (const int k : graph.neighbours(j)) add(k);
        draw(random);
      }
    }
  }

  // A neighbour multiplies the density by ratio_unit() times its ratio(), whose log is roughly its
  // exponent().
  double ratio_unit() const { return std::sqrt(2 * kPi) * spread_; }
  double exponent(int /*k*/, Unexplained part) const {
    return variance_ * square(part.residual) / (2 * part.variance);
  }
  double ratio(int k, Unexplained part, double offset = 0) const {
    return std::exp(std::min(exponent(k, part) - offset, kMaxExponent)) / std::sqrt(part.variance);
  }
  // What two neighbours together multiply the density by, but for the prior on their entries.
  double pair_ratio(const UnexplainedPair& pair) const {
    const auto [first, second] = pair.parts;
    const double slope = pair.covariance / first.variance;
    const Unexplained left{second.variance - slope * pair.covariance,
                           second.residual - slope * first.residual};
    return 2 * kPi * variance_ / std::sqrt(first.variance * left.variance) *
           std::exp(std::min(exponent(0, first) + exponent(0, left), kMaxExponent));
  }
  // A typical density of that prior, where the prior odds do not hold it.
  static double typical_density(int /*k*/) { return 1; }
  // The ratios of so many candidates are found together. A change of edge makes the rest useless.
  static constexpr int kRatiosAhead = 2 * kVectorStep;
  // The ratios of `count` vertices from `first`, both multiples of kVectorStep, over exp(offset).
  void ratios(const double* variances, const double* residuals, double offset, int first, int count,
              double* out) const {
    kernel().normal_ratios(residuals + first, variances + first, variance_ / 2, offset, out + first,
                           count);
  }

 private:
  double delta_;
  const Matrix& scale_;
  double variance_ = 1;  // 1 / D[j, j]
  double spread_ = 1;
  Vector column_ = Vector(scale_.rows());
};

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_COLUMN_GIBBS_H_
