#include "numeric/sparse_factor.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "graph/minimum_degree.h"
#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A factor is stale once its entries, with the diagonal, have grown by this share.
constexpr double kStaleShare = 0.3;
// Nanoseconds for a column, and for an entry of a sparse one and of a full one.
constexpr double kColumnWork = 6;
constexpr double kSparseWork = 1;
constexpr double kFullWork = 0.25;

}  // namespace

double SparseFactor::Column::work() const {
  return kColumnWork + count() * (is_full() ? kFullWork : kSparseWork);
}

double SparseFactor::Column::dot(const Vector& x) const {
  if (is_full()) return wishgraph::dot(values.data(), &x[rows[0]], count());
  double total = 0;
  for (int e = 0; e < count(); ++e) total += values[e] * x[rows[e]];
  return total;
}

void SparseFactor::Column::add_to(double multiple, Vector& x) const {
  if (is_full()) return add_scaled(multiple, values.data(), &x[rows[0]], count());
  for (int e = 0; e < count(); ++e) x[rows[e]] += multiple * values[e];
}

void SparseFactor::Column::add(double multiple, const Vector& x) {
  if (is_full()) return add_scaled(multiple, &x[rows[0]], values.data(), count());
  for (int e = 0; e < count(); ++e) values[e] += multiple * x[rows[e]];
}

std::optional<SparseFactor> SparseFactor::of(const SparseSymmetric& matrix, int most) {
  const int size = matrix.size();
  std::vector<Vertices> neighbours(size);
  for (int j = 0; j < size; ++j) {
    neighbours[j].reserve(matrix.column(j).size());
    for (const Entry& entry : matrix.column(j)) neighbours[j].push_back(entry.row);
  }
  std::optional<Eliminations> found = minimum_degree(std::move(neighbours), most);
  if (!found) return std::nullopt;
  SparseFactor factor;
  factor.order_ = found->order;
  factor.positions_ = positions_in(found->order);
  factor.columns_.resize(size);
  factor.pivots_.resize(size);
  factor.scattered_.resize(size);
  factor.is_marked_.resize(size);
  for (int k = 0; k < size; ++k) {
    Column& column = factor.columns_[k];
    column.rows = std::move(found->neighbours[found->order[k]]);
    for (int& row : column.rows) row = factor.positions_[row];
    std::sort(column.rows.begin(), column.rows.end());
    column.values.resize(column.rows.size());
    factor.first_entry_count_ = factor.entry_count_ += column.count() + 1;
    factor.pivots_[k] = factor.solve_row(found->order[k], matrix, k);
  }
  return factor;
}

double SparseFactor::log_determinant() const {
  double total = 0;
  for (const double pivot : pivots_) total += std::log(pivot);
  return total;
}

bool SparseFactor::is_stale() const {
  return entry_count_ > (1 + kStaleShare) * first_entry_count_;
}

double SparseFactor::take_work() { return std::exchange(work_, 0); }

double& SparseFactor::entry(int row, int k) {
  Column& column = columns_[k];
  return column.values[column.is_full() ? row - column.rows[0] : index_of(column.rows, row)];
}

// For an entry of K between these positions. Each column's pattern, less its parent, must lie
// within that of the parent.
void SparseFactor::make_room(int a, int b) {
  Vertices wanted{std::max(a, b)};
  for (int k = std::min(a, b); !wanted.empty(); k = parent(k)) {
    Column& column = columns_[k];
    work_ += kSparseWork * column.count();
    if (std::includes(column.rows.begin(), column.rows.end(), wanted.begin(), wanted.end())) return;
    Column wider;
    std::set_union(column.rows.begin(), column.rows.end(), wanted.begin(), wanted.end(),
                   std::back_inserter(wider.rows));
    wider.values.resize(wider.rows.size());
    for (int e = 0, old = 0; old < column.count(); ++e) {
      if (wider.rows[e] == column.rows[old]) wider.values[e] = column.values[old++];
    }
    entry_count_ += wider.count() - column.count();
    column = std::move(wider);
    wanted.assign(column.rows.begin() + 1, column.rows.end());
  }
}

// Appends the positions from `from` up to before `end` that are not yet marked, from the top down.
void SparseFactor::add_path(int from, int end, Vertices& paths) {
  const int first = length(paths);
  for (int k = from; k != kNone && k < end && is_marked_[k] == 0; k = parent(k)) {
    is_marked_[k] = 1;
    paths.push_back(k);
  }
  std::reverse(paths.begin() + first, paths.end());
}

void SparseFactor::unmark(const Vertices& paths) {
  for (const int k : paths) is_marked_[k] = 0;
  work_ += length(paths);
}

void SparseFactor::find_row(int j, const SparseSymmetric& matrix) {
  row_.clear();
  for (const Entry& entry : matrix.column(j)) add_path(positions_[entry.row], positions_[j], row_);
  unmark(row_);
}

// Finds the row of L for vertex j, and returns its pivot. What that leaves of the entries of K at
// later positions, up to before `end`, stays in `scattered_`.
double SparseFactor::solve_row(int j, const SparseSymmetric& matrix, int end) {
  for (const auto [v, value] : matrix.column(j)) {
    if (positions_[v] < end) scattered_[positions_[v]] = value;
  }
  find_row(j, matrix);
  double pivot = matrix.diagonal()[j];
  for (auto k = row_.rbegin(); k != row_.rend(); ++k) {
    const double left = std::exchange(scattered_[*k], 0);
    columns_[*k].add_to(-left, scattered_);
    pivot -= left * (entry(positions_[j], *k) = left / pivots_[*k]);
    work_ += columns_[*k].work();
  }
  scattered_[positions_[j]] = 0;
  if (!(pivot > 0)) throw Failure("chain_breakdown", {j});
  return pivot;
}

// Adds `multiple` times the outer square of `scattered_`, which lies on the path from k. This is
// method C1 of Gill, Golub, Murray and Saunders (1974).
void SparseFactor::update_from(int k, double multiple) {
  for (; k != kNone; k = parent(k)) {
    const double lead = std::exchange(scattered_[k], 0);
    if (lead == 0) continue;
    const double pivot = pivots_[k] + multiple * lead * lead;
    if (!(pivot > 0)) throw Failure("chain_breakdown", {order_[k]});
    const double slope = lead * multiple / pivot;
    multiple *= std::exchange(pivots_[k], pivot) / pivot;
    columns_[k].add_to(-lead, scattered_);
    columns_[k].add(slope, scattered_);
    work_ += 2 * columns_[k].work();
  }
}

void SparseFactor::delete_row(int j, const SparseSymmetric& matrix) {
  const int own = positions_[j];
  find_row(j, matrix);
  for (const int k : row_) entry(own, k) = 0;
  columns_[own].add_to(1, scattered_);
  std::fill(columns_[own].values.begin(), columns_[own].values.end(), 0.0);
  update_from(parent(own), std::exchange(pivots_[own], 1));
}

void SparseFactor::add_row(int j, const SparseSymmetric& matrix) {
  const int own = positions_[j];
  for (const Entry& entry : matrix.column(j)) make_room(own, positions_[entry.row]);
  const double pivot = pivots_[own] = solve_row(j, matrix, matrix.size());
  columns_[own].add(1 / pivot, scattered_);
  update_from(parent(own), -1 / pivot);
}

void SparseFactor::add_square(const std::array<int, 3>& vertices, const std::array<double, 3>& v,
                              double divisor) {
  int first = length(order_);
  for (int a = 0; a < 3; ++a) {
    make_room(positions_[vertices[a]], positions_[vertices[(a + 1) % 3]]);
    scattered_[positions_[vertices[a]]] = v[a];
    first = std::min(first, positions_[vertices[a]]);
  }
  update_from(first, 1 / divisor);
}

void SparseFactor::rescale(const Vector& factors) {
  for (int k = 0; k < length(order_); ++k) {
    const double own = factors[order_[k]];
    pivots_[k] *= own * own;
    Column& column = columns_[k];
    for (int e = 0; e < column.count(); ++e)
      column.values[e] *= factors[order_[column.rows[e]]] / own;
  }
}

void SparseFactor::append_half(int a, std::vector<Entry>& out) {
  scattered_[positions_[a]] = 1;
  for (int k = positions_[a]; k != kNone; k = parent(k)) {
    const double lead = std::exchange(scattered_[k], 0);
    if (lead == 0) continue;
    columns_[k].add_to(-lead, scattered_);
    Entry& added = out.emplace_back();
    added.row = k;
    added.value = lead / std::sqrt(pivots_[k]);
    work_ += columns_[k].work();
  }
}

void SparseFactor::aim_at(const Vertices& vertices) {
  aimed_.clear();
  for (const int v : vertices) add_path(positions_[v], length(order_), aimed_);
  unmark(aimed_);
}

const std::vector<SparseFactor::Entry>& SparseFactor::column_from(const Entry* first,
                                                                  const Entry* last) {
  for (const Entry* half = first; half != last; ++half) {
    scattered_[half->row] = half->value / std::sqrt(pivots_[half->row]);
  }
  column_.resize(aimed_.size());
  for (int next = 0; next < length(aimed_); ++next) {
    const int k = aimed_[next];
    column_[next].row = order_[k];
    column_[next].value = scattered_[k] -= columns_[k].dot(scattered_);
    work_ += columns_[k].work();
  }
  for (const int k : aimed_) scattered_[k] = 0;
  for (const Entry* half = first; half != last; ++half) scattered_[half->row] = 0;
  return column_;
}

}  // namespace wishgraph
