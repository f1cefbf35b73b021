#include "posterior/prior_surrogate.h"

#include <algorithm>
#include <cmath>

#include "hiw/exact_constant.h"
#include "kernels/special.h"

namespace wishgraph {

PriorSurrogate::PriorSurrogate(double delta, const Graph& graph)
    : size_(graph.size()),
      words_((size_ + 63) / 64),
      log_vertex_constant_(log_complete_constant(delta, 1, 0)),
      cells_(static_cast<std::size_t>(size_) * size_),
      neighbours_(size_),
      bits_(static_cast<std::size_t>(size_) * words_) {
  // From one clique to the next, log I less its vertices' part rises by this much.
  double excess = 0;
  for (int k = 0; k < size_; ++k) {
    excess +=
        (k + 1) * (kLogTwo + kLogTwoPi) / 2 + log_gamma((delta + k + 1) / 2) - log_gamma(delta / 2);
    shares_.push_back(excess / pair_count(k + 2));
    edge_factors_.push_back(std::exp(-shares_[k]));
    if (k > 0) triangle_factors_.push_back(std::exp(shares_[k - 1] - shares_[k]));
  }
  for (const auto [i, j] : graph.edges()) flip(i, j);
}

void PriorSurrogate::flip(int i, int j) {
  const bool adding = !adjacent(i, j);
  const int change = adding ? 1 : -1;
  cell(i, j).is_edge = cell(j, i).is_edge = adding;
  edge_count_ += change;
  for (const auto [end, other] : {Edge{i, j}, Edge{j, i}}) {
    Vertices& list = neighbours_[end];
    bits(end)[other / 64] ^= std::uint64_t{1} << (other % 64);
    if (!adding) {
      // From the back, since an edge that goes has most often just come.
      *std::find(list.rbegin(), list.rend(), other) = list.back();
      list.pop_back();
    }
    for (const int v : list) {
      cell(v, other).common = cell(other, v).common += change;
    }
    if (adding) list.push_back(other);
  }
}

double PriorSurrogate::log_constant() const {
  double sum = size_ * log_vertex_constant_;
  for (int j = 0; j < size_; ++j) {
    for (const int i : neighbours_[j]) sum += shares_[cell(i, j).common] / 2;
  }
  return sum;
}

double PriorSurrogate::odds_factor_in_triangles(int i, int j) const {
  const int own = adjacent(i, j) ? 1 : 0;
  double factor = edge_factors_[cell(i, j).common];
  for (int word = 0; word < words_; ++word) {
    for (std::uint64_t both = bits(i)[word] & bits(j)[word]; both != 0; both &= both - 1) {
      const int v = 64 * word + __builtin_ctzll(both);
      factor *=
          triangle_factors_[cell(v, i).common - own] * triangle_factors_[cell(v, j).common - own];
    }
  }
  return factor;
}

}  // namespace wishgraph
