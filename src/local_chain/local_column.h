// The Gibbs step that redraws one column of K, as a ColumnGibbs or a SlabColumn takes it, but with
// entries of M from local solves. It sees only the vertices that it visits, and knows them by their
// places.
//
// The variance of a vertex takes a solve of its own. Until then it is *guessed* from the data, and
// the guess is the same whether or not the vertex is a neighbour.
#ifndef WISHGRAPH_LOCAL_CHAIN_LOCAL_COLUMN_H_
#define WISHGRAPH_LOCAL_CHAIN_LOCAL_COLUMN_H_

#include "chains/slab_mixture.h"
#include "local_chain/listed_scale.h"
#include "numeric/local_inverse.h"

namespace wishgraph {

class LocalColumn : public NeighbourFactor {
 public:
  // No step takes more neighbours than this.
  static constexpr int kMaxDegree = 500;

  // All must outlive it. `slab` is null under a Wishart prior.
  LocalColumn(const GraphModel& model, const ListedScale& scale, LocalInverse& inverse,
              SlabMixture* slab);

  // A step is start(), any number of add() and remove(), and draw(). It begins with the present
  // neighbours of j, which must be among the visits. Those must last as long as the step.
  void start(int j, const Visits& visits, RandomStream& random);
  void add(int place, RandomStream& random);
  void remove(int place);
  void draw(RandomStream& random);
  static constexpr int kNoPlace = -1;
  int place_of(int vertex) const { return places_[vertex]; }
  bool is_neighbour(int place) const { return is_neighbour_[place] != 0; }

  // What the neighbours, or the other neighbours, leave of a vertex.
  Unexplained exact(int place);
  Unexplained guessed(int place);
  // For a vertex that was solved for and then not added.
  void dismiss(int place) { inverse_.forget(vertex(place)); }

  // The factor by which such a vertex multiplies the density, over exp(offset); and roughly the log
  // of that factor.
  double ratio(int place, Unexplained part, double offset = 0);
  double exponent(int place, Unexplained part) const;
  // The guessed ratios of vertices that are no neighbours, from the place `first` to before `last`.
  // The result is by place, and lasts until the next call.
  const double* guessed_ratios(int first, int last, double offset = 0);
  SlabMixture::Likelihood likelihood(int place, Unexplained part) const;

 private:
  enum OwnArray {
    kTotals = kOwn,  // M[k, k], or else its guess
    kGuesses,
    kFloors,  // 1 / K[k, k], below which no variance can be
    kRoots,
    kSigns,
    kGuessedVariances,
    kRatios,
    kEnd
  };

  int vertex(int place) const { return visits_->vertices[place]; }
  double guessed_variance(int place, double variance) const;
  void solve_for(int place);
  double wishart_unit() const;

  const GraphModel& model_;
  const ListedScale& scale_;
  LocalInverse& inverse_;
  SlabMixture* slab_;
  const Visits* visits_ = nullptr;
  Vertices placed_;  // the vertices of the last step
  Vertices places_;  // of each vertex
  std::vector<char> is_neighbour_;
  Vector whitened_column_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_LOCAL_CHAIN_LOCAL_COLUMN_H_
