// Where the ascents of the gain begin: along the directions in which the data are most skewed.
#ifndef WISHGRAPH_SKEW_NORMAL_STARTS_H_
#define WISHGRAPH_SKEW_NORMAL_STARTS_H_

#include <vector>

#include "skew_normal/design.h"

namespace wishgraph {

class SkewStarts {
 public:
  // `design` must be whitened, and must outlive the object.
  explicit SkewStarts(const SkewDesign& design);

  // The number of starts that a thorough search takes.
  int count() const { return count_; }
  // The theta of one of `total` starts. If they outnumber the directions, each direction has a soft
  // start, whose alpha matches the sample's skewness, and a sharp one with a large alpha.
  Vector start(int index, int total, double tau) const;
  // At least count() unit vectors, which include every direction.
  std::vector<Vector> units() const;

 private:
  struct Direction {
    Vector unit;
    double skewness;
  };

  Direction towards_skewness(Vector direction, int steps) const;
  void find_directions();

  const SkewDesign& design_;
  int count_;
  std::vector<Direction> directions_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_STARTS_H_
