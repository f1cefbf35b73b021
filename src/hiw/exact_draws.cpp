// The exact samplers of component_draws.h.
#include <algorithm>
#include <cmath>

#include "hiw/component_draws.h"
#include "kernels/special.h"

namespace wishgraph {
namespace {

// Runs a batch of proposals through the rows. Each starts with a penalty of minus twice an
// exponential draw, and is accepted if its penalty is still negative at the end. The rejected ones
// are dropped along the way, so that no more work goes into them.
class RejectionBatch {
 public:
  RejectionBatch(const Graph& graph, const RowPlan& plan, int capacity)
      : graph_(graph), plan_(plan), capacity_(capacity), origins_(plan.rows.size()) {
    int arrays = 1 + length(plan.slots);
    product_starts_.push_back(0);
    for (const Row& row : plan.rows) {
      first_entry_.push_back(arrays);
      for (int b = 0; b < row.entry_count(); ++b) {
        products_.push_back({arrays + b, arrays + b, row.columns[b], false});
        for (int a = 0; a < b; ++a) {
          const auto [i, j] = std::minmax(row.columns[a], row.columns[b]);
          const int arc = graph.arc(i, j);
          if (arc >= 0) products_.push_back({arrays + a, arrays + b, graph.size() + arc, false});
        }
      }
      product_starts_.push_back(length(products_));
      arrays += row.entry_count();
    }
    arrays_ = aligned_arrays(memory_, arrays, capacity);
  }

  // Returns the number of accepted proposals.
  int run(RandomStream& random) {
    double* penalties = arrays_[0];
    Particles particles{{arrays_[1], arrays_.stride}, penalties, capacity_};
    random.fill_chi(2, 1, penalties, capacity_);
    for (int i = 0; i < capacity_; ++i) penalties[i] = -square(penalties[i]);
    int alive = capacity_;
    for (int r = 0; r < length(plan_.rows) && alive > 0; ++r) {
      draw_row(plan_.rows[r], entries(r), particles, random);
      origins_[r].clear();
      const bool is_last = r + 1 == length(plan_.rows);
      if (plan_.rows[r].fill_count() == 0 && !is_last) continue;
      alive = 0;
      for (int i = 0; i < particles.count; ++i) alive += penalties[i] < 0 ? 1 : 0;
      if (is_last || padded(alive) < 0.7 * particles.count) keep_living(r, particles);
    }
    return alive;
  }

  // Adds the contribution of an accepted proposal, following it back through the batch.
  void add_accepted(int index, int draw, const DrawTarget& target) {
    cells_.assign(graph_.size() + 2 * graph_.edge_count(), 0.0);
    for (int r = length(plan_.rows) - 1; r >= 0; --r) {
      if (!origins_[r].empty()) index = origins_[r][index];
      for (int k = product_starts_[r]; k < product_starts_[r + 1]; ++k) {
        const Product& product = products_[k];
        cells_[product.sum] += arrays_[product.left][index] * arrays_[product.right][index];
      }
    }
    int cell = graph_.size();
    for (int v = 0; v < graph_.size(); ++v) {
      target.add(draw, v, v, cells_[v]);
      for (const int w : graph_.neighbours(v)) {
        if (v < w) target.add(draw, w, v, cells_[cell]);
        ++cell;
      }
    }
  }

 private:
  Arrays entries(int r) const { return {arrays_[first_entry_[r]], arrays_.stride}; }

  void keep_living(int row, Particles& particles) {
    std::vector<int>& origins = origins_[row];
    origins.resize(particles.count);
    int alive = 0;
    for (int i = 0; i < particles.count; ++i) {
      origins[alive] = i;
      alive += particles.penalties[i] < 0 ? 1 : 0;
    }
    const auto gather = [&](double* values) {
      for (int k = 0; k < alive; ++k) values[k] = values[origins[k]];
    };
    gather(particles.penalties);
    for (int slot = 0; slot < length(plan_.slots); ++slot) {
      if (plan_.slots[slot].is_needed_after(row)) gather(particles.sums[slot]);
    }
    particles.count = padded(alive);
    std::fill(particles.penalties + alive, particles.penalties + particles.count, kInfinity);
  }

  const Graph& graph_;
  const RowPlan& plan_;
  int capacity_;
  Vector memory_;
  Arrays arrays_{};  // the penalties, the slots, and the entries of every row
  std::vector<int> first_entry_;
  // The products of entries that reach K, row by row, and their sums: the diagonal, then the arcs.
  std::vector<Product> products_;
  std::vector<int> product_starts_;
  Vector cells_;
  std::vector<std::vector<int>> origins_;  // for each row after which proposals moved, from where
};

}  // namespace

void draw_complete(double delta, const Matrix& factor, int shared, int count,
                   const DrawTarget& target, RandomStream& random, const Poll& poll) {
  const int size = factor.rows();
  Matrix rows;
  for (int draw = 0; draw < count; ++draw) {
    if (size > 50) poll();
    rows.reset(size, size - shared);
    for (int v = shared; v < size; ++v) {
      for (int i = 0; i < v; ++i) rows(i, v - shared) = random.normal();
      rows(v, v - shared) = std::sqrt(2 * random.gamma((delta + v) / 2));
    }
    solve_transposed(factor, rows);
    const Matrix contribution = outer_square(rows);
    for (int b = 0; b < size; ++b) {
      for (int a = 0; a <= b; ++a) target.add(draw, a, b, contribution(a, b));
    }
  }
}

void draw_by_rejection(const Graph& graph, const RowPlan& plan, double acceptance, int count,
                       const DrawTarget& target, RandomStream& random, const Poll& poll) {
  const int capacity = padded(static_cast<int>(std::min(1.5 * count / acceptance, 256.0)));
  RejectionBatch batch(graph, plan, capacity);
  for (int draw = 0; draw < count;) {
    poll();
    const int accepted = std::min(batch.run(random), count - draw);
    for (int index = 0; index < accepted; ++index) batch.add_accepted(index, draw++, target);
  }
}

}  // namespace wishgraph
