#include "rows/tied_rows.h"

#include <algorithm>
#include <utility>

#include "kernels/special.h"
#include "rows/products.h"

namespace wishgraph {
namespace {

// A part has about this many rows, whose cells cost as much as a sweep of the chain.
constexpr int kPartRows = 900;
constexpr int kMaxParts = 8;
// The Limits have room for this many levels. With more, a cell has little room to add noise.
constexpr int kMaxLevels = 13;
// So many rows of 25 columns stay in the first-level cache.
constexpr int kRowsAtOnce = 192;

}  // namespace

// The limits of the levels are followed by those of a missing cell, and by the zero of the padding.
TiedRows::TiedRows(const Table& table, const Memory& memory)
    : LatentRows(table, memory), products_(std::clamp(count_ / kPartRows, 1, kMaxParts)) {
  for (int j = 0; j < size_; ++j) {
    const RankedColumn* ranks = column(j).ranks();
    if (ranks == nullptr || ranks->level_count() > kMaxLevels) continue;
    const int levels = ranks->level_count();
    TiedColumn tied{j, std::vector<std::uint8_t>(padded(count_), levels + 2), {-kInfinity}, {}};
    std::fill_n(tied.places.begin(), count_, levels + 1);
    ranks->for_rows([&](int row, int level) { tied.places[row] = level; });
    tied.limits[levels] = tied.limits[levels + 2] = kInfinity;
    tied.limits[levels + 1] = -kInfinity;
    tied_.push_back(std::move(tied));
  }
}

int TiedRows::first_row(int part) const {
  return padded(static_cast<int>(std::int64_t{count_} * part / length(products_)));
}

void TiedRows::sum_part(int part) {
  const int first = first_row(part);
  products_[part].reset(size_ + 1, size_ + 1);
  add_column_products({cells_[0] + first, cells_.stride}, first_row(part + 1) - first,
                      products_[part]);
}

Matrix TiedRows::all_products() const {
  Matrix total = products_[0];
  for (int part = 1; part < length(products_); ++part) {
    add_scaled(1, products_[part].column(0), total.column(0), length(total.values()));
  }
  return total;
}

Vector TiedRows::update(Matrix precision, const Vector& degrees_of_freedom, RandomStream& random,
                        const Poll& poll) {
  Vector factors = LatentRows::update(std::move(precision), degrees_of_freedom, random, poll);
  for (int part = 0; part < length(products_); ++part) sum_part(part);
  return factors;
}

// The highest cell of each level stays where it is. Given those, the rows are independent.
void TiedRows::refresh(int turn, const Matrix& precision, RandomStream& random) {
  const Matrix products = all_products();
  Vector totals(size_);
  for (int j = 0; j < size_; ++j) totals[j] = products(size_, j);
  const Vector centre = draw_centre(precision, totals, random);
  for (TiedColumn& tied : tied_) {
    const int j = tied.column;
    regress(j, precision.column(j), centre, tied.terms);
    const RankedColumn& ranks = *column(j).ranks();
    for (int level = 0; turn == 0 && level + 1 < ranks.level_count(); ++level) {
      tied.limits[level + 1] = ranks.top(level, cells_[j]);
    }
  }
  const Kernels& kernel = kernels();
  const int part = turn % length(products_);
  for (int first = first_row(part), last = first_row(part + 1); first < last;
       first += kRowsAtOnce) {
    const int count = std::min(kRowsAtOnce, last - first);
    const Arrays cells{cells_[0] + first, cells_.stride};
    for (const TiedColumn& tied : tied_) {
      const int j = tied.column;
      kernel.combine(cells, tied.terms.data(), length(tied.terms), means(), count);
      random.fill_slices(cells[j], means(), 1 / precision(j, j), work()[0], work()[1], count);
      kernel.reflect_between_limits({cells[j], means(), work()[0], work()[1]}, &tied.places[first],
                                    tied.limits, kJitter, count);
    }
  }
  sum_part(part);
}

}  // namespace wishgraph
