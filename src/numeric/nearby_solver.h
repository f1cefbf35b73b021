// Columns of the inverse of a sparse positive definite matrix K, each from an iteration that
// touches only the part of the graph near its vertex. docs/methods.md derives the bound on their
// error.
#ifndef WISHGRAPH_NUMERIC_NEARBY_SOLVER_H_
#define WISHGRAPH_NUMERIC_NEARBY_SOLVER_H_

#include <vector>

#include "numeric/sparse_symmetric.h"

namespace wishgraph {

class NearbySolver {
 public:
  using Entry = SparseSymmetric::Entry;

  // The vertices that are left out of K: one of them, if any, and all from `end` on.
  struct Omitted {
    int vertex;
    int end;
  };

  // The matrix must outlive it.
  explicit NearbySolver(const SparseSymmetric& matrix);

  // A rough diagonal of the inverse, which must be set before any solve.
  double variance(int v) const { return nodes_[v].variance; }
  void set_variance(int v, double variance) { nodes_[v].variance = variance; }
  // In nanoseconds on a typical core, since this was last called.
  double take_work();

  // Appends column a, at the vertices that the solve reaches. It goes on until the sum of the
  // squared residuals times their variances is within `tolerance` / K[a, a].
  void append_column(int a, Omitted omitted, double tolerance, std::vector<Entry>& out);
  // The entry between the last column and column b, which was appended as this range. Its error is
  // of second order in the residuals, where that of the columns is of first.
  double entry_with(int b, const Entry* first, const Entry* last);

 private:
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

  void clear();
  void iterate(int a, Omitted omitted, double tolerance);
  void open_rim(double least, Omitted omitted);

  const SparseSymmetric& matrix_;
  std::vector<Node> nodes_;
  Vertices open_;
  Vertices rim_;
  int open_count_ = 0;
  int rim_count_ = 0;
  std::vector<Link> links_;  // from the open vertices
  double work_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_NEARBY_SOLVER_H_
