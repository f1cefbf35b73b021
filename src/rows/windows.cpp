#include "rows/windows.h"

#include <algorithm>
#include <cmath>

#include "rows/products.h"

namespace wishgraph {

Windows::Windows(const Table& table, const WindowRows& rows, bool are_own,
                 const std::vector<bool>& changes, const Poll& poll)
    : table_(table),
      are_own_(are_own),
      first_subject_(are_own ? table.subjects[rows[0][0]] : 0),
      size_(table.values.columns()),
      count_(length(rows[0])),
      width_(table.is_wide ? 0 : length(rows) * (size_ + table.covariates.columns())),
      changing_(rows.size()),
      fixed_{{width_, width_},
             {are_own ? 1 : table.subject_count, width_},
             Vector(are_own ? 1 : table.subject_count)} {
  WindowRows fixed(rows.size());
  for (int k = 0; k < count_; ++k) {
    const bool is_changing = std::any_of(rows.begin(), rows.end(),
                                         [&](const Vertices& slot) { return changes[slot[k]]; });
    for (int slot = 0; slot < slots(); ++slot) {
      (is_changing ? changing_ : fixed)[slot].push_back(rows[slot][k]);
    }
  }
  weights_.assign(changing_count(), 1);
  deviations_ = aligned_arrays(deviation_memory_, slots() * size_ + 1, changing_count());
  if (table.is_wide) return;
  block_ = aligned_arrays(block_memory_, width_ + 1, std::min(count_, kRowsPerBlock));
  add_moments(table.values, fixed, Vector(fixed[0].size(), 1), fixed_, poll);
}

void Windows::set_precision(Matrix precision) {
  precision_ = std::move(precision);
  if (changing_count() > 0) entries_.assign(precision_);
}

void Windows::set_deviations(int j, const double* deviations) {
  for (int slot = 0; slot < slots(); ++slot) {
    double* stacked = deviations_[slot * size_ + j];
    for (const int row : changing_[slot]) *stacked++ = deviations[row];
  }
}

Vector Windows::distances() const {
  if (changing_count() == 0) return {};
  return squared_distances(deviations_, changing_count(), entries_);
}

void Windows::add_cell_terms(int j, const std::vector<bool>& is_latent, CellTerms& terms,
                             RandomStream& random) const {
  if (changing_count() == 0) return;
  double* pulls = deviations_[slots() * size_];
  std::vector<Term> column;
  for (int slot = 0; slot < slots(); ++slot) {
    const int own = slot * size_ + j;
    const double precision = entries_(own, own);
    if (precision == 0) continue;
    column.assign(1, {own, precision});
    for (const auto [k, value] : entries_.column(own)) column.push_back({k, value});
    kernels().combine(deviations_, column.data(), length(column), pulls, padded(changing_count()));
    const Vertices& rows = changing_[slot];
    for (int k = 0; k < changing_count(); ++k) {
      terms.slopes[rows[k]] -= weights_[k] * pulls[k];
      terms.precisions[rows[k]] += weights_[k] * precision;
    }
    for (int later = 0; later < slot; ++later) {
      uncouple(later, slot, entries_(later * size_ + j, own), is_latent, terms, random);
    }
  }
}

// exp(-c x y) is exp(-|c| (x^2 + y^2) / 2) times exp(|c| (x - sign(c) y)^2 / 2). The second factor
// is the mean of exp(u sqrt|c| (x - sign(c) y)) over a standard normal u, which is linear given u.
void Windows::uncouple(int later, int earlier, double coupling, const std::vector<bool>& is_latent,
                       CellTerms& terms, RandomStream& random) const {
  if (coupling == 0) return;
  for (int k = 0; k < changing_count(); ++k) {
    const int first = changing_[later][k];
    const int second = changing_[earlier][k];
    if (!is_latent[first] || !is_latent[second]) continue;
    const double strength = weights_[k] * std::abs(coupling);
    const double push = std::sqrt(strength) * random.normal();
    terms.slopes[first] += push;
    terms.slopes[second] += coupling > 0 ? -push : push;
    terms.precisions[first] += strength;
    terms.precisions[second] += strength;
  }
}

void Windows::summarise(const Matrix& cells, const Poll& poll) {
  if (changing_count() == 0) return;
  moments_ = fixed_;
  add_moments(cells, changing_, weights_, moments_, poll);
}

void Windows::add_moments(const Matrix& cells, const WindowRows& rows, const Vector& weights,
                          Moments& moments, const Poll& poll) {
  double* roots = block_[width_];
  for (int first = 0; first < length(weights); first += kRowsPerBlock) {
    poll();
    const int count = std::min(kRowsPerBlock, length(weights) - first);
    for (int k = 0; k < count; ++k) {
      const double times = table_.counts.empty() ? 1 : table_.counts[rows[0][first + k]];
      roots[k] = std::sqrt(weights[first + k] * times);
    }
    int next = 0;
    for (const Matrix* source : {&cells, &table_.covariates}) {
      for (const Vertices& slot : rows) {
        for (int j = 0; j < source->columns(); ++j) {
          const double* values = source->column(j);
          double* out = block_[next++];
          for (int k = 0; k < count; ++k) out[k] = roots[k] * values[slot[first + k]];
          std::fill(out + count, out + padded(count), 0.0);
        }
      }
    }
    add_column_products(block_, count, moments.products);
    add_subject_sums(&rows[0][first], count, moments);
  }
  mirror_lower(moments.products);
}

// Of the windows in `block_`, whose first slots have these rows.
void Windows::add_subject_sums(const int* rows, int count, Moments& moments) const {
  for (int first = 0, last = 0; first < count; first = last) {
    const int subject = table_.subjects[rows[first]];
    while (last < count && table_.subjects[rows[last]] == subject) ++last;
    const double* roots = block_[width_] + first;
    for (int c = 0; c < width_; ++c) {
      moments.sums(subject - first_subject_, c) += dot(roots, block_[c] + first, last - first);
    }
    moments.totals[subject - first_subject_] += dot(roots, roots, last - first);
  }
}

}  // namespace wishgraph
