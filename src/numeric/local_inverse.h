// Entries of the inverse of a sparse positive definite matrix K, each from a solve that touches only
// the part of the graph near its vertex. docs/methods.md derives the bound on their error.
#ifndef WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_
#define WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_

#include <array>
#include <vector>

#include "kernels/random.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

class LocalInverse {
 public:
  // An entry (a, b) is off by at most kWorstError times `error`, in units of 1 / sqrt(K_aa K_bb).
  // Those that gauge() checks are within `error` itself.
  static constexpr double kWorstError = 15;
  LocalInverse(SparseSymmetric matrix, double error);

  const SparseSymmetric& matrix() const { return matrix_; }
  // In nanoseconds on a typical core, since the object was made.
  double work() const { return work_; }

  // Finds how far the solves must go, from rough `variances`: the diagonal of the inverse. Must come
  // before any solve, and again whenever K has changed much. Throws a Failure if K is not definite.
  void gauge(const Vector& variances, RandomStream& random);

  // Turns to the inverse of K without row and column j, as precisely as a new column j needs. Its
  // diagonal entry times its variance will be about as now, or else the `inflation`.
  void leave_out(int j, double inflation);
  // Turns to the inverse of all of K.
  void leave_in();

  double inverse_at(int a, int b);
  double variance(int v) { return inverse_at(v, v); }
  // Calls visit(v, entry) for the vertices that the solve for column a reached. The others' entries
  // are about zero. These are less precise than those of inverse_at().
  template <typename Visit>
  void for_column(int a, const Visit& visit) {
    const int solve = solve_for(a);
    for (int k = starts_[solve]; k < starts_[solve + 1]; ++k) {
      visit(reached_[k].vertex, reached_[k].entry);
    }
  }
  // The inverse of all of K on its diagonal, and as for_column() gives it wherever K is not zero.
  SparseSymmetric on_graph();
  // Drops the solve for this column if it was the last, which spares later ones some work.
  void forget(int a);

  // Of all of K. Its error is at most the number of columns times that of an entry.
  double log_determinant();

  // For the column that is left out.
  void set_entry(int i, double value) { matrix_.set_symmetric(i, left_out_, value); }

  // As those of a ColumnUpdate.
  void rescale(const Vector& factors);
  void exchange_regression(const std::array<int, 3>& vertices, const std::array<double, 3>& before,
                           const std::array<double, 3>& after);
  void clear_entry(int i, int j) { matrix_.set_symmetric(i, j, 0); }

 private:
  static constexpr int kNone = -1;

  // A vertex in the present solve. It is on the *rim* once it has a residual, and is *open* once it
  // takes part in the search.
  struct Node {
    double residual = 0;
    double image = 0;  // K times the direction
    double solution = 0;
    double direction = 0;
    double step = 0;  // the residual over K[v, v]
    double variance = 0;
    int is_reached = 0;
  };
  struct Link {
    int from;
    int to;
    double value;
  };
  struct Reached {
    int vertex;
    double entry;
  };

  void restart(int left_out, double tolerance);
  double checked_error(RandomStream& random);
  int solve_for(int a);
  void iterate(int a, double tolerance);
  void open_rim(double least);
  void keep_solve(int a);

  SparseSymmetric matrix_;
  double error_;
  double work_ = 0;
  // For the sum of the squared residuals times their variances: in general, and at present.
  double gauged_tolerance_ = 0;
  double tolerance_ = 0;
  int left_out_ = kNone;
  int end_ = 0;  // this vertex and all later ones are left out too

  std::vector<Node> nodes_;
  Vertices open_;
  Vertices rim_;
  int open_count_ = 0;
  int rim_count_ = 0;
  std::vector<Link> links_;  // from the open vertices

  Vertices solved_;  // the columns, in turn
  Vertices starts_;  // of each one's share of `reached_`
  std::vector<Reached> reached_;
  Vector entries_;  // among the solved columns: the upper triangle
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LOCAL_INVERSE_H_
