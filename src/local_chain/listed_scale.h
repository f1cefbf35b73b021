// A model's posterior scale B as a LocalChain reads it, whether it is held whole or by its root.
// Where it is whole, every pair is listed.
#ifndef WISHGRAPH_LOCAL_CHAIN_LISTED_SCALE_H_
#define WISHGRAPH_LOCAL_CHAIN_LISTED_SCALE_H_

#include <vector>

#include "chains/partners.h"
#include "kernels/random.h"
#include "model/graph_model.h"

namespace wishgraph {

// The other ends of the pairs that one column step looks at. Each has a *place*.
struct Visits {
  static constexpr int kUnlisted = -1;

  Vertices vertices;
  Vector products;  // B[vertex, j]
  Vertices arcs;    // the number of the pair as seen from j, or kUnlisted

  int count() const { return length(vertices); }
  void clear();
  void add(int vertex, double product, int arc);
};

class ListedScale {
 public:
  // The model must outlive it.
  explicit ListedScale(const GraphModel& model);

  // Says that the model's posterior scale has changed.
  void observe();
  double operator()(int i, int j) const;
  const Vector& diagonal() const { return diagonal_; }
  std::vector<std::vector<Partner>> partners() const;

  // The listed pairs of j, its `neighbours`, and each other vertex with unlisted_chance(), in
  // increasing order. Returns the work.
  double find_visits(int j, const Vertices& neighbours, RandomStream& random, Visits& visits) const;
  double unlisted_chance() const { return unlisted_chance_; }
  // The vertices below j and its `neighbours`. Quickest for one j after another.
  void find_earlier(int j, const Vertices& neighbours, Visits& visits);

  int arc_count() const { return model_.is_wide() ? length(ends_) : size_ * size_; }
  // Adds a value for each arc to `sums`, which is as Chain::add_edge_probabilities() takes it.
  void add_by_pair(const Vector& values, Matrix& sums) const;

 private:
  Arrays root() const;
  double root_product(int i, int j) const;

  const GraphModel& model_;
  int size_;
  double unlisted_chance_;
  Vector diagonal_;
  // The rest is for a wide model. Each listed pair has an arc from both ends.
  Vertices starts_;  // of each vertex's arcs
  Vertices ends_;
  Vertices pairs_;   // where each arc's pair is in the list
  Vector products_;  // of the listed pairs
  Matrix block_;     // the tops of some consecutive columns of B
  int block_start_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_LOCAL_CHAIN_LISTED_SCALE_H_
