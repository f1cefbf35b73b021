// A Slab in the units of K, and what it makes of an edge's likelihood.
//
// Within a column step, each neighbour belongs to one normal *component* of the slab, which adds a
// ridge to its entry of M and shifts its linear term. The odds of an edge sum over its components.
#ifndef WISHGRAPH_CHAINS_SLAB_MIXTURE_H_
#define WISHGRAPH_CHAINS_SLAB_MIXTURE_H_

#include "kernels/random.h"
#include "model/graph_model.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {

class SlabMixture {
 public:
  using Unexplained = NeighbourFactor::Unexplained;
  // The likelihood of an edge's effect c is exp(slope c - precision c^2 / 2).
  struct Likelihood {
    double slope;
    double precision;
  };
  struct Component {
    double ridge;
    double shift;
  };

  // The model must outlive it.
  explicit SlabMixture(const GraphModel& model);
  SlabMixture(const SlabMixture&) = delete;
  SlabMixture& operator=(const SlabMixture&) = delete;

  // Takes the diagonal of the posterior scale. Must come first, and whenever that has changed.
  void observe(Vector squares);

  // The entry of K that stands for an effect of -1, and each variable's factor in that.
  double unit(int i, int j) const { return roots_[i] * roots_[j]; }
  const double* roots() const { return roots_.data(); }
  // The slab's density at an entry's effect.
  double density(int i, int j, double entry);
  // About its mean over the slab itself.
  double typical_density() const { return typical_density_; }

  // These are for a vertex k in the step for column j, and leave out its own component.
  Likelihood likelihood(int k, int j, Unexplained part) const;
  // The factor by which k multiplies the density as a neighbour, over exp(offset); and roughly the
  // log of that factor.
  double ratio(int k, int j, Unexplained part, double offset);
  double exponent(int k, int j, Unexplained part) const;
  // The ratios of `count` candidates, a multiple of kVectorStep.
  void ratios(int j, const double* variances, const double* residuals, const double* roots,
              const double* signs, double offset, int count, double* out) const;
  // Given the entry of K if there is one, and otherwise given the data.
  Component draw_component(int k, int j, double entry, Unexplained part, RandomStream& random);

  // Notes a new diagonal entry of K.
  void add_precision(int j, double precision);
  // Each of those times its sample variance, on average since this was last called.
  Vector take_mean_precisions();

 private:
  // One array for each, with an entry for every component: first the positive, then the negative.
  enum Field { kMean, kVariance, kPull, kPrecision, kFirst, kSecond, kTerms, kFields };

  double sample_variance(int v) const { return (squares_[v] - 1) / data_degrees_; }
  // This and ratio() leave a term for every component in `kTerms`, and return their sum.
  double weigh_entry(int i, int j, double entry);
  double weighted(const Vector& weights, double sign);

  const Slab& slab_;
  double data_degrees_;
  const Kernels& kernel_ = kernels();
  int components_ = 2 * length(slab_.sizes);
  Vector memory_;
  Arrays fields_ = aligned_arrays(memory_, kFields, components_);
  Vector heights_;  // each pair's weight times its density at zero, times the root of 2 pi, over 2
  double typical_density_ = 0;
  Vector squares_;
  Vector roots_;  // of each variable's expected entry on the diagonal
  Vector precision_sums_;
  double column_draws_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_SLAB_MIXTURE_H_
