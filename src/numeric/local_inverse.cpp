#include "numeric/local_inverse.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/least_eigenvalue.h"

namespace wishgraph {
namespace {

// Between two calls of gauge(), the least eigenvalue may fall by this factor, or to the second
// number, as when a few variables are first joined.
constexpr double kEigenvalueMargin = 1.25;
constexpr double kNearEigenvalue = 0.15;
// gauge() checks so many variances against solves whose tolerance is smaller by the first factor,
// and lowers the tolerance by the second until they agree.
constexpr int kCheckedSolves = 6;
constexpr double kCheckingFactor = 30;
constexpr double kTighteningFactor = 2;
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

LocalInverse::LocalInverse(SparseSymmetric matrix, double error)
    : matrix_(std::move(matrix)),
      error_(error),
      nodes_(matrix_.size()),
      open_(matrix_.size() + 1),
      rim_(matrix_.size() + 1) {
  leave_in();
}

// The inverse is at most the diagonal matrix of the variances, over the least eigenvalue. That
// bounds the error, but is seldom near it.
void LocalInverse::gauge(const Vector& variances, RandomStream& random) {
  for (int v = 0; v < matrix_.size(); ++v) nodes_[v].variance = variances[v];
  const double least = least_eigenvalue(matrix_, variances, random);
  if (!(least > 0)) throw Failure("chain_breakdown");
  const double certain = error_ * std::min(least / kEigenvalueMargin, kNearEigenvalue);
  gauged_tolerance_ = kWorstError * certain;
  while (gauged_tolerance_ > certain && checked_error(random) > error_) {
    gauged_tolerance_ /= kTighteningFactor;
  }
  leave_in();
}

// The vertices that others explain best have the hardest solves. So each one that is checked is the
// best explained of three times as many as the last.
double LocalInverse::checked_error(RandomStream& random) {
  const auto inflation = [&](int v) { return matrix_.diagonal()[v] * nodes_[v].variance; };
  double worst = 0;
  for (int check = 0, rivals = 1; check < kCheckedSolves; ++check, rivals *= 3) {
    int a = random.below(matrix_.size());
    for (int rival = 1; rival < rivals; ++rival) {
      const int other = random.below(matrix_.size());
      if (inflation(other) > inflation(a)) a = other;
    }
    leave_in();
    const double found = variance(a);
    restart(kNone, gauged_tolerance_ / kCheckingFactor);
    worst = std::max(worst, std::abs(found - variance(a)) * matrix_.diagonal()[a]);
  }
  return worst;
}

void LocalInverse::restart(int left_out, double tolerance) {
  left_out_ = left_out;
  end_ = matrix_.size();
  tolerance_ = tolerance;
  solved_.clear();
  starts_.assign(1, 0);
  reached_.clear();
  entries_.clear();
}

// The new K[j, j] is the Schur complement plus a quadratic form in the inverse. So the error of
// that form must be small beside the complement, which is less than K[j, j] by its inflation.
void LocalInverse::leave_out(int j, double inflation) {
  restart(j, gauged_tolerance_ / std::max(matrix_.diagonal()[j] * nodes_[j].variance, inflation));
}

void LocalInverse::leave_in() { restart(kNone, gauged_tolerance_); }

double LocalInverse::inverse_at(int a, int b) {
  const int first = solve_for(a);
  const int second = solve_for(b);
  return entries_[pair_count(std::max(first, second) + 1) + std::min(first, second)];
}

SparseSymmetric LocalInverse::on_graph() {
  SparseSymmetric result = matrix_;
  for (int j = 0; j < matrix_.size(); ++j) {
    leave_in();
    result.set_symmetric(j, j, variance(j));
    for_column(j, [&](int i, double entry) {
      if (i < j && entry != 0 && matrix_(i, j) != 0) result.set_symmetric(i, j, entry);
    });
  }
  leave_in();
  return result;
}

// Each pivot of the Cholesky factor is the reciprocal of a variance, in the inverse of a leading
// block. A sum of the changes along a chain would drift.
double LocalInverse::log_determinant() {
  double total = 0;
  for (int j = 0; j < matrix_.size(); ++j) {
    leave_in();
    end_ = j + 1;
    total -= std::log(variance(j));
  }
  leave_in();
  return total;
}

void LocalInverse::forget(int a) {
  if (solved_.empty() || solved_.back() != a) return;
  solved_.pop_back();
  starts_.pop_back();
  reached_.resize(starts_.back());
  entries_.resize(pair_count(length(solved_) + 1));
}

int LocalInverse::solve_for(int a) {
  const auto found = std::find(solved_.begin(), solved_.end(), a);
  if (found != solved_.end()) return static_cast<int>(found - solved_.begin());
  iterate(a, std::min(tolerance_ / matrix_.diagonal()[a], nodes_[a].variance / 2));
  keep_solve(a);
  return length(solved_) - 1;
}

// Opens the vertices whose squared residual, times their variance, is at least this. Which they are
// is hard to predict, so the lists grow without branches.
void LocalInverse::open_rim(double least) {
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
      if (v >= end_ || v == left_out_) continue;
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
void LocalInverse::iterate(int a, double tolerance) {
  Node* const nodes = nodes_.data();
  links_.clear();
  open_count_ = 0;
  rim_count_ = nodes[a].is_reached = 1;
  rim_[0] = a;
  nodes[a].residual = 1;
  double left = nodes[a].variance;
  double curvature = 1;
  for (int iteration = 0; left > tolerance; ++iteration) {
    open_rim(std::max(kOpeningShare * left, kLastOpeningShare * tolerance) /
             (open_count_ + rim_count_));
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

// With solutions x and residuals r, entry (a, b) is x_a[b] + x_b'r_a + r_a' K^-1 r_b. The last term
// is of second order, and the variances stand in for the inverse there.
void LocalInverse::keep_solve(int a) {
  const int first = length(reached_);
  const int count = open_count_ + rim_count_;
  std::copy_n(rim_.begin(), rim_count_, open_.begin() + open_count_);
  reached_.resize(first + count);
  for (int k = 0; k < count; ++k) {
    const Node& node = nodes_[open_[k]];
    reached_[first + k].vertex = open_[k];
    reached_[first + k].entry = node.solution + node.residual * node.variance;
  }
  solved_.push_back(a);
  starts_.push_back(first + count);
  for (int solve = 0; solve < length(solved_); ++solve) {
    double entry = nodes_[solved_[solve]].solution;
    for (int k = starts_[solve]; k < starts_[solve + 1]; ++k) {
      entry += reached_[k].entry * nodes_[reached_[k].vertex].residual;
    }
    entries_.push_back(entry);
  }
  for (int k = 0; k < count; ++k) {
    Node& node = nodes_[open_[k]];
    node.residual = node.image = node.solution = node.direction = 0;
    node.is_reached = 0;
  }
  work_ += kUpkeepWork * count + kLinkWork * length(reached_);
}

void LocalInverse::rescale(const Vector& factors) {
  matrix_.rescale(reciprocals(factors));
  for (int v = 0; v < matrix_.size(); ++v) nodes_[v].variance *= square(factors[v]);
  leave_in();
}

void LocalInverse::exchange_regression(const std::array<int, 3>& vertices,
                                       const std::array<double, 3>& before,
                                       const std::array<double, 3>& after) {
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b <= a; ++b) {
      const double change = after[a] * after[b] / after[2] - before[a] * before[b] / before[2];
      matrix_.set_symmetric(vertices[a], vertices[b], matrix_(vertices[a], vertices[b]) + change);
    }
  }
  leave_in();
}

}  // namespace wishgraph
