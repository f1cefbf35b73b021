// The Gibbs step that redraws one column of K where each edge's entry has a Slab as its prior. It
// has the interface of a ColumnGibbs.
#ifndef WISHGRAPH_CHAINS_SLAB_COLUMN_H_
#define WISHGRAPH_CHAINS_SLAB_COLUMN_H_

#include <utility>

#include "chains/slab_mixture.h"
#include "hiw/column_gibbs.h"

namespace wishgraph {

class SlabColumn : public ColumnGibbs {
 public:
  // `scale` is the model's posterior scale, and both must outlive the object. The other arguments
  // are those of a ColumnUpdate.
  template <typename... Start>
  SlabColumn(const GraphModel& model, const Matrix& scale, Start&&... start)
      : ColumnGibbs(model.posterior_delta(), scale, std::forward<Start>(start)...),
        model_(model),
        mixture_(model) {
    observe();
  }

  SlabMixture& mixture() { return mixture_; }
  // Says that the model's posterior scale has changed.
  void observe() { mixture_.observe(diagonal(model_.posterior_scale)); }
  // The stream from which the next steps draw their components.
  void use(RandomStream& random) { random_ = &random; }

  void start(int j);
  void add(int k);
  void draw(RandomStream& random);

  static constexpr int kRatiosAhead = kVectorStep;
  static double ratio_unit() { return 1; }
  double exponent(int k, Unexplained part) const { return mixture_.exponent(k, column(), part); }
  double ratio(int k, Unexplained part, double offset = 0) {
    return mixture_.ratio(k, column(), part, offset);
  }
  double typical_density(int k) const {
    return mixture_.typical_density() / mixture_.unit(k, column());
  }
  void ratios(const double* variances, const double* residuals, double offset, int first, int count,
              double* out) const {
    mixture_.ratios(column(), variances + first, residuals + first, mixture_.roots() + first,
                    signs_.data() + first, offset, count, out + first);
  }

 private:
  const GraphModel& model_;
  SlabMixture mixture_;
  Vector signs_ = Vector(padded(size()));  // those suggested for the present column
  RandomStream* random_ = nullptr;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_SLAB_COLUMN_H_
