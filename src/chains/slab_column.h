// The Gibbs step that redraws one column of K where each edge's entry has a Slab as its prior. It
// has the interface of a ColumnGibbs.
//
// Within a step, each neighbour belongs to one normal *component* of the slab, which adds a ridge
// to its entry of M and shifts its linear term. The odds of an edge sum over its own components.
#ifndef WISHGRAPH_CHAINS_SLAB_COLUMN_H_
#define WISHGRAPH_CHAINS_SLAB_COLUMN_H_

#include <utility>

#include "hiw/column_gibbs.h"
#include "model/graph_model.h"

namespace wishgraph {

class SlabColumn : public ColumnGibbs {
 public:
  // `scale` is the model's posterior scale, and both must outlive the object. The other arguments
  // are those of a ColumnUpdate.
  template <typename... Start>
  SlabColumn(const GraphModel& model, const Matrix& scale, Start&&... start)
      : ColumnGibbs(model.posterior_delta(), scale, std::forward<Start>(start)...), model_(model) {
    tabulate();
    observe();
  }

  // Says that the model's posterior scale has changed.
  void observe();
  // The stream from which the next steps draw their components.
  void use(RandomStream& random) { random_ = &random; }

  void start(int j);
  // Draws the component of k: given its entry if it has one, and otherwise given the data.
  void add(int k);
  void remove(int k);
  void draw(RandomStream& random);
  // Each diagonal entry of K times its sample variance, on average since this was last called.
  Vector take_mean_precisions();

  // These leave out the vertex's own component.
  Unexplained without(int k);
  void preview_removal(int k, double* variances, double* residuals);

  // The likelihood of an edge's effect c is exp(slope c - precision c^2 / 2).
  struct Likelihood {
    double slope;
    double precision;
  };
  Likelihood likelihood(int k, Unexplained part) const;

  static constexpr int kRatiosAhead = kVectorStep;
  static double ratio_unit() { return 1; }
  double exponent(int k, Unexplained part) const;
  double ratio(int k, Unexplained part);
  void ratios(const double* variances, const double* residuals, double offset, int first, int count,
              double* out) const;

  // The entry of K that stands for an effect of -1; and the slab's density at an entry's effect.
  double unit(int i, int j) const { return roots_[i] * roots_[j]; }
  double density(int i, int j, double entry);

 private:
  // One array for each, with an entry for every component: first the positive, then the negative.
  enum Field { kMean, kVariance, kPull, kPrecision, kFirst, kSecond, kTerms, kFields };

  void tabulate();
  double sample_variance(int v) const {
    return (model_.posterior_scale(v, v) - 1) / model_.data_degrees;
  }
  // Each leaves a term for every component in `kTerms`, and returns their sum.
  double weigh_entry(int i, int j, double entry);
  double weigh_evidence(int k, Unexplained part, double offset);
  double weighted(const Vector& weights, double sign);

  const GraphModel& model_;
  const Slab& slab_ = model_.slab;
  int components_ = 2 * length(slab_.sizes);
  Vector memory_;
  Arrays fields_ = aligned_arrays(memory_, kFields, components_);
  Vector heights_;  // each pair's weight times its density at zero, times the root of 2 pi, over 2
  Vector roots_ = Vector(padded(size()));  // of each variable's expected entry on the diagonal
  Vector signs_ = Vector(padded(size()));  // those suggested for the present column
  Vector ridges_ = Vector(size());
  Vector shifts_ = Vector(size());
  Vector precision_sums_ = Vector(size());
  double column_draws_ = 0;
  RandomStream* random_ = nullptr;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_SLAB_COLUMN_H_
