// The correction to the surrogate J_G. A chain's target has, in place of the prior constant I_G,
//
//   J_G, reshaped, times exp(tilt(number of edges) - the sum of the offsets of the edges).
//
// All three are learned as the chain runs, by regression on probes of its graphs. docs/methods.md
// gives the reasons.
#ifndef WISHGRAPH_PRIORS_CORRECTION_H_
#define WISHGRAPH_PRIORS_CORRECTION_H_

#include <array>
#include <vector>

#include "numeric/memory.h"
#include "priors/prior_probe.h"

namespace wishgraph {

class Correction {
 public:
  Correction(double delta, int size, const Memory& memory);

  Shape shape() const { return {shape_[0], shape_[1]}; }
  const Vector& offsets() const { return offsets_; }
  const Vector& tilt() const { return tilt_; }

  // Probes a graph with the plain J_G, whose edges have these conditional odds from both ends.
  void learn(const PriorSurrogate& graph, Arrays odds, RandomStream& random, const Poll& poll);
  void save(Memory& memory) const;

 private:
  // A probe gives each pair three terms: the error of its log odds under J_G, and one regressor for
  // each number of the Shape.
  static constexpr int kTerms = 3;
  using Terms = std::array<double, kTerms>;
  // The weighted means of the terms, and then their weight.
  static constexpr int kMeans = kTerms + 1;
  // Positions in `sums_`, which holds the products of the terms, the probes' noise and the weight.
  enum Sum { kNoise = kTerms * kTerms, kWeight, kSums };

  struct Reading {
    Terms terms;
    double noise;  // an estimate of the variance of the error
    double doubt;  // q (1 - q), for the edge's conditional probability q
  };

  std::vector<Reading> read(const PriorSurrogate& graph, Arrays odds, RandomStream& random,
                            const Poll& poll) const;
  Terms average_by_size(const std::vector<Reading>& readings, int edges);
  void average_by_pair(const std::vector<Reading>& readings, const Terms& level);
  void solve();

  double delta_;
  PriorProbe probe_;
  int knot_spacing_;  // in edges
  Vector shape_;
  Vector offsets_;
  Vector tilt_;

  double probes_;
  Vector knot_means_;
  Vector pair_means_;  // of the terms less their means at the graph's size
  Vector sums_;        // of what both means leave
  double leftover_;    // the residual variance of the error, less the probes' noise
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_CORRECTION_H_
