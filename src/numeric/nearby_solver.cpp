#include "numeric/nearby_solver.h"

#include <algorithm>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A vertex is opened once it holds this share of the mean squared residual, or nearly all of it if
// the solve is almost done.
constexpr double kOpeningShare = 0.3;
constexpr double kLastOpeningShare = 0.95;
// Only a matrix that is singular to within rounding takes so many.
constexpr int kMaxIterations = 5000;
// Nanoseconds for a vertex and for a link in one iteration, and for a vertex's upkeep.
constexpr double kVertexWork = 3;
constexpr double kLinkWork = 1;
constexpr double kUpkeepWork = 10;

}  // namespace

NearbySolver::NearbySolver(const SparseSymmetric& matrix)
    : matrix_(matrix), nodes_(matrix.size()), open_(matrix.size() + 1), rim_(matrix.size() + 1) {}

double NearbySolver::take_work() { return std::exchange(work_, 0); }

// The variances stand in for the inverse in what the residual would add.
void NearbySolver::append_column(int a, Omitted omitted, double tolerance,
                                 std::vector<Entry>& out) {
  clear();
  iterate(a, omitted, std::min(tolerance / matrix_.diagonal()[a], nodes_[a].variance / 2));
  std::copy_n(rim_.begin(), rim_count_, open_.begin() + open_count_);
  open_count_ += std::exchange(rim_count_, 0);
  out.resize(out.size() + open_count_);
  auto next = out.end() - open_count_;
  for (int k = 0; k < open_count_; ++k, ++next) {
    const Node& node = nodes_[open_[k]];
    next->row = open_[k];
    next->value = node.solution + node.residual * node.variance;
  }
  work_ += kUpkeepWork * open_count_;
}

// With the solution x and the residual r of column a, the entry is x[b] + r' K^-1 e_b.
double NearbySolver::entry_with(int b, const Entry* first, const Entry* last) {
  work_ += kLinkWork * static_cast<double>(last - first);
  double entry = nodes_[b].solution;
  for (; first != last; ++first) entry += first->value * nodes_[first->row].residual;
  return entry;
}

void NearbySolver::clear() {
  for (int k = 0; k < open_count_; ++k) {
    Node& node = nodes_[open_[k]];
    node.residual = node.image = node.solution = node.direction = 0;
    node.is_reached = 0;
  }
  open_count_ = 0;
  links_.clear();
}

// Opens the vertices whose squared residual, times their variance, is at least this. Which they are
// is hard to predict, so the lists grow without branches.
void NearbySolver::open_rim(double least, Omitted omitted) {
  int open_count = open_count_;
  int rim_count = 0;
  for (int k = 0; k < rim_count_; ++k) {
    const int v = open_[open_count] = rim_[rim_count] = rim_[k];
    const int opens = int{square(nodes_[v].residual) * nodes_[v].variance >= least};
    open_count += opens;
    rim_count += 1 - opens;
  }
  for (int k = open_count_; k < open_count; ++k) {
    for (const auto [v, value] : matrix_.column(open_[k])) {
      if (v >= omitted.end || v == omitted.vertex) continue;
      Link& link = links_.emplace_back();
      link.from = open_[k];
      link.to = rim_[rim_count] = v;
      link.value = value;
      rim_count += 1 - std::exchange(nodes_[v].is_reached, 1);
    }
  }
  open_count_ = open_count;
  rim_count_ = rim_count;
}

// Conjugate gradients on the open vertices, whose set grows. Each direction is therefore made
// conjugate to the last one explicitly (Notay 2000). The residual is exact at every vertex.
void NearbySolver::iterate(int a, Omitted omitted, double tolerance) {
  Node* const nodes = nodes_.data();
  rim_count_ = nodes[a].is_reached = 1;
  rim_[0] = a;
  nodes[a].residual = 1;
  double left = nodes[a].variance;
  double curvature = 1;
  for (int iteration = 0; left > tolerance; ++iteration) {
    open_rim(
        std::max(kOpeningShare * left, kLastOpeningShare * tolerance) / (open_count_ + rim_count_),
        omitted);
    const VertexRange open(open_.data(), open_.data() + open_count_);
    const VertexRange rim(rim_.data(), rim_.data() + rim_count_);
    double overlap = 0;
    double slope = 0;
    for (const int v : open) {
      nodes[v].step = nodes[v].residual / matrix_.diagonal()[v];
      overlap += nodes[v].step * nodes[v].image;
      slope += nodes[v].step * nodes[v].residual;
    }
    const double kept = -overlap / curvature;
    for (const int v : open) {
      nodes[v].direction = nodes[v].step + kept * nodes[v].direction;
      nodes[v].image = nodes[v].residual + kept * nodes[v].image;
    }
    for (const int v : rim) nodes[v].image *= kept;
    for (const auto [from, to, value] : links_) nodes[to].image += value * nodes[from].step;
    curvature = 0;
    for (const int v : open) curvature += nodes[v].direction * nodes[v].image;
    if (!(curvature > 0) || iteration == kMaxIterations) throw Failure("chain_breakdown", {a});
    const double distance = slope / curvature;
    left = 0;
    for (const VertexRange vertices : {open, rim}) {
      for (const int v : vertices) {
        nodes[v].solution += distance * nodes[v].direction;
        nodes[v].residual -= distance * nodes[v].image;
        left += square(nodes[v].residual) * nodes[v].variance;
      }
    }
    work_ += kVertexWork * (open_count_ + rim_count_) + kLinkWork * length(links_);
  }
}

}  // namespace wishgraph
