#include "chains/partners.h"

#include <algorithm>

#include "kernels/special.h"

namespace wishgraph {

void offer_partner(Partner offered, std::vector<Partner>& partners) {
  // On real data, efficiency barely changes from 3 to 8 partners, or from 0.15 to 0.3.
  constexpr int kMaxPartners = 3;
  constexpr double kLeastSquaredCorrelation = 0.25;
  if (!(offered.squared_correlation > kLeastSquaredCorrelation)) return;
  const auto weaker = std::find_if(partners.begin(), partners.end(), [&](Partner other) {
    return other.squared_correlation < offered.squared_correlation;
  });
  partners.insert(weaker, offered);
  if (length(partners) > kMaxPartners) partners.pop_back();
}

std::vector<std::vector<Partner>> find_partners(const Matrix& scale) {
  const Vector units = reciprocals(diagonal(scale));
  std::vector<std::vector<Partner>> result(scale.rows());
  for (int j = 0; j < scale.rows(); ++j) {
    for (int i = 0; i < scale.rows(); ++i) {
      if (i != j) offer_partner({i, square(scale(i, j)) * units[i] * units[j]}, result[j]);
    }
  }
  return result;
}

std::vector<Edge> collinear_pairs(const std::vector<std::vector<Partner>>& partners) {
  std::vector<Edge> pairs;
  for (int j = 0; j < length(partners); ++j) {
    for (const Partner partner : partners[j]) {
      const std::vector<Partner>& others = partners[partner.vertex];
      const bool is_listed =
          partner.vertex < j &&
          std::any_of(others.begin(), others.end(), [j](Partner v) { return v.vertex == j; });
      if (partner.squared_correlation > kCollinear && !is_listed)
        pairs.push_back({j, partner.vertex});
    }
  }
  return pairs;
}

}  // namespace wishgraph
