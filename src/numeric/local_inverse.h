// A sparse positive definite matrix K that changes one column at a time, and entries of its inverse
// from *local* solves, whose work follows the graph. They come from a sparse factor where that has
// little fill-in, and otherwise from an iteration near each vertex.
#ifndef WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_
#define WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "kernels/random.h"
#include "numeric/nearby_solver.h"
#include "numeric/sparse_factor.h"

namespace wishgraph {

class LocalInverse {
 public:
  // An entry (a, b) is off by at most kWorstError times `error`, in units of 1 / sqrt(K_aa K_bb).
  // Those that gauge() checks are within `error` itself.
  static constexpr double kWorstError = 15;
  LocalInverse(SparseSymmetric matrix, double error);
  LocalInverse(const LocalInverse&) = delete;
  LocalInverse& operator=(const LocalInverse&) = delete;

  const SparseSymmetric& matrix() const { return matrix_; }
  // In nanoseconds on a typical core, since this was last called.
  double take_work();

  // Chooses the way to solve, and how far an iteration must go, from rough `variances`: the
  // diagonal of the inverse. Must come before any solve. Throws a Failure if K is not positive
  // definite.
  void gauge(const Vector& variances, RandomStream& random);
  // Whether it is time for that again, after so many new columns.
  bool needs_gauging(int columns) const;

  // Turns to the inverse of K without row and column j, as precisely as a new column j needs. Its
  // diagonal entry times its variance will be about as now, or else the `inflation`.
  void leave_out(int j, double inflation);
  // For the column that is left out.
  void set_entry(int i, double value) { matrix_.set_symmetric(i, omitted_.vertex, value); }
  // Turns to the inverse of all of K.
  void leave_in() { restart(kNone, gauged_tolerance_); }

  double inverse_at(int a, int b);
  double variance(int v) { return inverse_at(v, v); }
  // Calls visit(v, entry) for column a, at least at those of the `vertices` whose entries are not
  // about zero. These may be less precise than those of inverse_at(). The vertices must be the same
  // in all calls until the next turn.
  template <typename Visit>
  void for_column(int a, const Vertices& vertices, const Visit& visit) {
    const auto [first, last] = column_at(a, vertices);
    for (const Entry* entry = first; entry != last; ++entry) visit(entry->row, entry->value);
  }
  // Drops the solve for this column if it was the last, which spares later ones some work.
  void forget(int a);

  // These are of all of K. The first is its inverse on the diagonal and wherever K is not zero.
  SparseSymmetric on_graph();
  double log_determinant();

  // As those of a ColumnUpdate.
  void rescale(const Vector& factors);
  void exchange_regression(const std::array<int, 3>& vertices, const std::array<double, 3>& before,
                           const std::array<double, 3>& after);
  void clear_entry(int i, int j) { matrix_.set_symmetric(i, j, 0); }

 private:
  using Entry = SparseSymmetric::Entry;
  using Range = std::pair<const Entry*, const Entry*>;
  static constexpr int kNone = -1;

  void restart(int left_out, double tolerance);
  void find_tolerance(const Vector& variances, RandomStream& random);
  double checked_error(RandomStream& random);
  double iteration_work(RandomStream& random);
  int solve_for(int a);
  Range solution(int solve) const {
    return {solutions_.data() + starts_[solve], solutions_.data() + starts_[solve + 1]};
  }
  Range column_at(int a, const Vertices& vertices);

  SparseSymmetric matrix_;
  double error_;
  double work_ = 0;
  std::optional<SparseFactor> factor_;
  bool is_aimed_ = false;
  NearbySolver solver_;
  NearbySolver::Omitted omitted_;
  // Of the iteration: in general, and at present.
  double gauged_tolerance_ = 0;
  double tolerance_ = 0;

  Vertices solved_;               // the columns, in turn
  Vertices starts_;               // of each one's share of `solutions_`
  std::vector<Entry> solutions_;  // the columns from the iteration, or their halves from the factor
  Vector entries_;                // among the solved columns: the upper triangle
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_
