// Systematic resampling in place: a particle with children stays where it is, and its further
// children overwrite the particles with none.
#ifndef WISHGRAPH_NUMERIC_RESAMPLER_H_
#define WISHGRAPH_NUMERIC_RESAMPLER_H_

#include <algorithm>
#include <vector>

namespace wishgraph {

class Resampler {
 public:
  explicit Resampler(int count) : count_(count), childless_(count), parents_(count + 1) {}

  // Returns the number of copies to make: copy k is from source(k) to target(k).
  int choose(const double* weights, double total_weight, double uniform) {
    const double per_weight = count_ / total_weight;
    double position = uniform;
    int placed = 0;
    int vacancies = 0;
    int copies = 0;
    for (int i = 0; i < count_; ++i) {
      position += weights[i] * per_weight;
      const int reached = i + 1 == count_ ? count_ : std::min(static_cast<int>(position), count_);
      const int children = reached - placed;
      placed = reached;
      // Written without branches for the common counts 0, 1 and 2, which are unpredictable.
      childless_[vacancies] = i;
      vacancies += children == 0 ? 1 : 0;
      parents_[copies] = i;
      copies += children > 1 ? 1 : 0;
      for (int child = 2; child < children; ++child) parents_[copies++] = i;
    }
    return copies;
  }

  int source(int copy) const { return parents_[copy]; }
  int target(int copy) const { return childless_[copy]; }

 private:
  int count_;
  std::vector<int> childless_;
  std::vector<int> parents_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_RESAMPLER_H_
