#include "local_chain/listed_scale.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// A column step looks at about so many pairs that are not listed. That many cost about as much as
// the listed ones do.
constexpr double kUnlistedVisits = 16;
// Nanoseconds for a visit, and for each row of one that is not listed.
constexpr double kVisitWork = 25;
constexpr double kRowWork = 0.4;

}  // namespace

void Visits::clear() {
  vertices.clear();
  products.clear();
  arcs.clear();
}

void Visits::add(int vertex, double product, int arc) {
  vertices.push_back(vertex);
  products.push_back(product);
  arcs.push_back(arc);
}

ListedScale::ListedScale(const GraphModel& model)
    : model_(model),
      size_(model.size()),
      unlisted_chance_(std::min(kUnlistedVisits / size_, 0.5)),
      starts_(size_ + 1) {
  const std::vector<int>& listed = model.local.listed_pairs;
  for (const int pair : listed) {
    const auto [i, j] = pair_at(pair);
    ++starts_[i + 1];
    ++starts_[j + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  ends_.resize(starts_.back());
  pairs_.resize(starts_.back());
  Vertices next = starts_;
  for (int number = 0; number < length(listed); ++number) {
    const auto [i, j] = pair_at(listed[number]);
    ends_[next[i]] = j;
    ends_[next[j]] = i;
    pairs_[next[i]++] = pairs_[next[j]++] = number;
  }
  observe();
}

Arrays ListedScale::root() const { return arrays_of(model_.local.root); }

double ListedScale::root_product(int i, int j) const {
  return dot(root()[i], root()[j], model_.local.root.rows());
}

void ListedScale::observe() {
  block_ = {};
  if (!model_.is_wide()) {
    diagonal_ = wishgraph::diagonal(model_.posterior_scale);
    return;
  }
  diagonal_.resize(size_);
  products_.resize(model_.local.listed_pairs.size());
  for (int j = 0, done = 0; j < size_; ++j) {
    diagonal_[j] = 1 + root_product(j, j);
    const int* first = ends_.data() + starts_[j];
    const int* last = ends_.data() + starts_[j + 1];
    const int earlier = static_cast<int>(std::lower_bound(first, last, j) - first);
    kernels().inner_products(root(), first, earlier, root()[j], products_.data() + done,
                             model_.local.root.rows());
    done += earlier;
  }
}

double ListedScale::operator()(int i, int j) const {
  if (i == j) return diagonal_[j];
  return model_.is_wide() ? root_product(i, j) : model_.posterior_scale(i, j);
}

std::vector<std::vector<Partner>> ListedScale::partners() const {
  if (!model_.is_wide()) return find_partners(model_.posterior_scale);
  std::vector<std::vector<Partner>> result(size_);
  for (int j = 0; j < size_; ++j) {
    for (int arc = starts_[j]; arc < starts_[j + 1]; ++arc) {
      const int i = ends_[arc];
      offer_partner({i, square(products_[pairs_[arc]]) / diagonal_[i] / diagonal_[j]}, result[j]);
    }
  }
  return result;
}

double ListedScale::find_visits(int j, const Vertices& neighbours, RandomStream& random,
                                Visits& visits) const {
  visits.clear();
  if (!model_.is_wide()) {
    for (int i = 0; i < size_; ++i) {
      if (i != j) visits.add(i, model_.posterior_scale(i, j), j * size_ + i);
    }
    return kVisitWork * size_;
  }
  // The gaps between vertices that are each taken with one chance are geometric.
  const double unit = 1 / std::log1p(-unlisted_chance_);
  const auto after = [&](int v) {
    return v + 1 + static_cast<int>(std::min<double>(std::log(random.uniform()) * unit, size_));
  };
  int chosen = after(-1);
  int arc = starts_[j];
  auto neighbour = neighbours.begin();
  Vertices unlisted;
  for (;;) {
    const int listed = arc < starts_[j + 1] ? ends_[arc] : size_;
    const int i = std::min({chosen, listed, neighbour != neighbours.end() ? *neighbour : size_});
    if (i >= size_) break;
    if (i == listed) {
      visits.add(i, products_[pairs_[arc]], arc);
      ++arc;
    } else if (i != j) {
      visits.add(i, 0, Visits::kUnlisted);
      unlisted.push_back(i);
    }
    if (i == chosen) chosen = after(chosen);
    if (neighbour != neighbours.end() && i == *neighbour) ++neighbour;
  }
  const int rows = model_.local.root.rows();
  Vector products(unlisted.size());
  kernels().inner_products(root(), unlisted.data(), length(unlisted), root()[j], products.data(),
                           rows);
  for (int place = 0, next = 0; place < visits.count(); ++place) {
    if (visits.arcs[place] == Visits::kUnlisted) visits.products[place] = products[next++];
  }
  return kVisitWork * visits.count() + kRowWork * rows * length(unlisted);
}

void ListedScale::find_earlier(int j, const Vertices& neighbours, Visits& visits) {
  if (model_.is_wide() && (j < block_start_ || j >= block_start_ + block_.columns())) {
    const int count = std::min(kBlockColumns, size_ - j);
    block_start_ = j;
    block_.reset(j + count, count);
    kernels().cross_products(root(), j + count, {root()[j], root().stride}, count,
                             arrays_of(block_), model_.local.root.rows());
  }
  const double* column =
      model_.is_wide() ? block_.column(j - block_start_) : model_.posterior_scale.column(j);
  visits.vertices = all_vertices(j);
  visits.products.assign(column, column + j);
  visits.arcs.assign(j, Visits::kUnlisted);
  for (const int i : neighbours) {
    if (i > j) visits.add(i, (*this)(i, j), Visits::kUnlisted);
  }
}

void ListedScale::add_by_pair(const Vector& values, Matrix& sums) const {
  for (int arc = 0; arc < length(pairs_); ++arc) sums(pairs_[arc], 0) += values[arc];
  for (int j = 0, first = 0; !model_.is_wide() && j < size_; ++j, first += size_) {
    add_scaled(1, &values[first], sums.column(j), size_);
  }
}

}  // namespace wishgraph
