// The *slab*: a prior on the effect of an edge that is present. It mixes pairs of normal
// distributions, one about each size and one about minus that size. docs/methods.md defines the
// prior on the whole matrix.
#ifndef WISHGRAPH_PRIORS_SLAB_H_
#define WISHGRAPH_PRIORS_SLAB_H_

#include "numeric/matrix.h"

namespace wishgraph {

struct Slab {
  // For each pair of normals, with the widest last. There are none under a Wishart prior.
  Vector sizes;
  Vector spreads;
  Vector weights;
  // The share of edges with the sign that their ends suggest, less the share with the other.
  double lean = 0;
  // For each variable. Two equal keys suggest a positive edge, and two opposite keys a negative.
  Vector keys;
  // For each variable, the share of its variance that the others leave. That turns an entry of K
  // into an effect.
  Vector residual_shares;

  bool exists() const { return !sizes.empty(); }
  double suggested_sign(int i, int j) const {
    return int{keys[i] == keys[j]} - int{keys[i] == -keys[j]};
  }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_SLAB_H_
