#include "chains/partners.h"

#include <algorithm>

#include "kernels/special.h"

namespace wishgraph {

std::vector<std::vector<Partner>> find_partners(const Matrix& scale) {
  // On real data, efficiency barely changes from 3 to 8 partners, or from 0.15 to 0.3.
  constexpr int kMaxPartners = 3;
  constexpr double kLeastSquaredCorrelation = 0.25;
  const int size = scale.rows();
  Vector units(size);
  for (int j = 0; j < size; ++j) units[j] = 1 / scale(j, j);
  std::vector<std::vector<Partner>> result(size);
  for (int j = 0; j < size; ++j) {
    std::vector<Partner>& partners = result[j];
    for (int i = 0; i < size; ++i) {
      const double shared = square(scale(i, j)) * units[i] * units[j];
      if (i == j || !(shared > kLeastSquaredCorrelation)) continue;
      const auto weaker = std::find_if(partners.begin(), partners.end(), [&](Partner other) {
        return other.squared_correlation < shared;
      });
      partners.insert(weaker, {i, shared});
      if (length(partners) > kMaxPartners) partners.pop_back();
    }
  }
  return result;
}

}  // namespace wishgraph
