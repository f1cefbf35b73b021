#include "priors/prior_surrogate.h"

#include <cmath>

#include "hiw/exact_constant.h"
#include "kernels/special.h"

namespace wishgraph {

Vector clique_shares(double delta, int count) {
  Vector shares;
  // From one clique to the next, log I less its vertices' part rises by this much.
  double excess = 0;
  for (int k = 0; k < count; ++k) {
    excess +=
        (k + 1) * (kLogTwo + kLogTwoPi) / 2 + log_gamma((delta + k + 1) / 2) - log_gamma(delta / 2);
    shares.push_back(excess / pair_count(k + 2));
  }
  return shares;
}

PriorSurrogate::PriorSurrogate(double delta, const Graph& graph, Shape shape)
    : size_(graph.size()),
      words_((size_ + 63) / 64),
      delta_(delta),
      counts_triangles_(shape.triangles != kNoConstant.triangles),
      shares_(clique_shares(delta, size_)),
      edge_factors_(size_),
      triangle_factors_(size_),
      degree_factors_(size_),
      degrees_(size_),
      cells_(static_cast<std::size_t>(size_) * size_),
      bits_(static_cast<std::size_t>(size_) * words_) {
  reshape(shape);
  for (const auto [i, j] : graph.edges()) flip(i, j);
}

void PriorSurrogate::reshape(Shape shape) {
  shape_ = shape;
  for (int k = 0; k < size_; ++k) {
    edge_factors_[k] = std::exp(-(1 + shape.triangles) * shares_[k]);
    if (k > 0) triangle_factors_[k] = edge_factors_[k] / edge_factors_[k - 1];
    degree_factors_[k] = std::pow(delta_ + k, shape.degrees);
  }
}

void PriorSurrogate::flip(int i, int j) {
  const int change = adjacent(i, j) ? -1 : 1;
  const auto toggle = [&] {
    bits(i)[j / 64] ^= std::uint64_t{1} << (j % 64);
    bits(j)[i / 64] ^= std::uint64_t{1} << (i % 64);
  };
  if (change < 0) toggle();
  if (counts_triangles_) {
    for_neighbours(i, [&](int v) { cell(j, v) = cell(v, j) += 2 * change; });
    for_neighbours(j, [&](int v) { cell(i, v) = cell(v, i) += 2 * change; });
  }
  if (change > 0) toggle();
  cell(j, i) = cell(i, j) ^= kIsEdge;
  degrees_[i] += change;
  degrees_[j] += change;
  edge_count_ += change;
}

double PriorSurrogate::log_constant() const {
  double sum = size_ * log_complete_constant(delta_, 1, 0);
  for (int j = 0; j < size_; ++j) {
    int others = 0;
    for_neighbours(j, [&](int i) {
      sum += (1 + shape_.triangles) * shares_[common(i, j)] / 2 - std::log(degree_factor(others++));
    });
  }
  return sum;
}

}  // namespace wishgraph
