#include "numeric/local_inverse.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/least_eigenvalue.h"

namespace wishgraph {
namespace {

// An iteration is gauged so often for every new set of columns, but not after fewer than this.
constexpr int kGaugings = 3;
constexpr int kLeastGaugedColumns = 100;
// In between, the least eigenvalue may fall by this factor, or to the second number, as when a few
// variables are first joined.
constexpr double kEigenvalueMargin = 1.25;
constexpr double kNearEigenvalue = 0.15;
// So many variances are checked against solves whose tolerance is smaller by the first factor, and
// the tolerance is lowered by the second until they agree.
constexpr int kCheckedSolves = 6;
constexpr double kCheckingFactor = 30;
constexpr double kTighteningFactor = 2;
// The cost of an iteration is the mean of so many.
constexpr int kCostedSolves = 24;
// A factor is tried at once on a graph with at most this mean degree, and is taken if no sparse
// column is longer than the second number. One is tried again only for an iteration that costs
// more.
constexpr double kFactoredDegree = 2;
constexpr int kShortColumn = 80;
// With its share of the updates, a solve by the factor takes about so many nanoseconds for each
// unit in the square of that length.
constexpr double kSolveWork = 4;

// Of two vectors whose entries are by increasing row.
double sparse_dot(std::pair<const SparseFactor::Entry*, const SparseFactor::Entry*> a,
                  std::pair<const SparseFactor::Entry*, const SparseFactor::Entry*> b) {
  double total = 0;
  while (a.first != a.second && b.first != b.second) {
    const int gap = a.first->row - b.first->row;
    total += gap == 0 ? a.first->value * b.first->value : 0;
    a.first += int{gap <= 0};
    b.first += int{gap >= 0};
  }
  return total;
}

}  // namespace

LocalInverse::LocalInverse(SparseSymmetric matrix, double error)
    : matrix_(std::move(matrix)), error_(error), solver_(matrix_), omitted_{kNone, matrix_.size()} {
  leave_in();
}

double LocalInverse::take_work() {
  return std::exchange(work_, 0) + solver_.take_work() + (factor_ ? factor_->take_work() : 0);
}

bool LocalInverse::needs_gauging(int columns) const {
  if (factor_) return factor_->is_stale();
  return columns > std::max(matrix_.size() / kGaugings, kLeastGaugedColumns);
}

void LocalInverse::gauge(const Vector& variances, RandomStream& random) {
  const double earlier_work = take_work();
  double ends = 0;
  for (int v = 0; v < matrix_.size(); ++v) {
    solver_.set_variance(v, variances[v]);
    ends += length(matrix_.column(v));
  }
  factor_.reset();
  if (ends <= kFactoredDegree * matrix_.size()) factor_ = SparseFactor::of(matrix_, kShortColumn);
  if (!factor_) {
    find_tolerance(variances, random);
    const auto longest = static_cast<int>(std::sqrt(iteration_work(random) / kSolveWork));
    if (longest > kShortColumn / 2) factor_ = SparseFactor::of(matrix_, longest);
  }
  work_ += earlier_work;
  leave_in();
}

// The inverse is at most the diagonal matrix of the variances, over the least eigenvalue. That
// bounds the error, but is seldom near it.
void LocalInverse::find_tolerance(const Vector& variances, RandomStream& random) {
  const double least = least_eigenvalue(matrix_, variances, random);
  if (!(least > 0)) throw Failure("chain_breakdown");
  const double certain = error_ * std::min(least / kEigenvalueMargin, kNearEigenvalue);
  gauged_tolerance_ = kWorstError * certain;
  while (gauged_tolerance_ > certain && checked_error(random) > error_) {
    gauged_tolerance_ /= kTighteningFactor;
  }
}

// The vertices that others explain best have the hardest solves. So each one that is checked is the
// best explained of three times as many as the last.
double LocalInverse::checked_error(RandomStream& random) {
  const auto inflation = [&](int v) { return matrix_.diagonal()[v] * solver_.variance(v); };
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

// Of a solve in a column step, for a vertex that has edges.
double LocalInverse::iteration_work(RandomStream& random) {
  work_ += solver_.take_work();
  int solves = 0;
  for (int tried = 0; tried < matrix_.size() && solves < kCostedSolves; ++tried) {
    const int j = random.below(matrix_.size());
    if (matrix_.column(j).empty()) continue;
    leave_out(j, 1);
    solve_for(matrix_.column(j)[random.below(length(matrix_.column(j)))].row);
    ++solves;
  }
  omitted_.vertex = kNone;
  return solver_.take_work() / std::max(solves, 1);
}

void LocalInverse::restart(int left_out, double tolerance) {
  if (factor_ && omitted_.vertex != kNone) factor_->add_row(omitted_.vertex, matrix_);
  if (factor_ && left_out != kNone) factor_->delete_row(left_out, matrix_);
  omitted_ = {left_out, matrix_.size()};
  tolerance_ = tolerance;
  is_aimed_ = false;
  solved_.clear();
  starts_.assign(1, 0);
  solutions_.clear();
  entries_.clear();
}

// The new K[j, j] is the Schur complement plus a quadratic form in the inverse. So the error of
// that form must be small beside the complement, which is less than K[j, j] by its inflation.
void LocalInverse::leave_out(int j, double inflation) {
  restart(j, gauged_tolerance_ / std::max(matrix_.diagonal()[j] * solver_.variance(j), inflation));
}

int LocalInverse::solve_for(int a) {
  const auto found = std::find(solved_.begin(), solved_.end(), a);
  if (found != solved_.end()) return static_cast<int>(found - solved_.begin());
  factor_ ? factor_->append_half(a, solutions_)
          : solver_.append_column(a, omitted_, tolerance_, solutions_);
  const int own = length(solved_);
  solved_.push_back(a);
  starts_.push_back(length(solutions_));
  for (int solve = 0; solve <= own; ++solve) {
    const Range other = solution(solve);
    entries_.push_back(factor_ ? sparse_dot(other, solution(own))
                               : solver_.entry_with(solved_[solve], other.first, other.second));
  }
  return own;
}

double LocalInverse::inverse_at(int a, int b) {
  const int first = solve_for(a);
  const int second = solve_for(b);
  return entries_[pair_count(std::max(first, second) + 1) + std::min(first, second)];
}

LocalInverse::Range LocalInverse::column_at(int a, const Vertices& vertices) {
  const Range found = solution(solve_for(a));
  if (!factor_) return found;
  if (!std::exchange(is_aimed_, true)) factor_->aim_at(vertices);
  const std::vector<Entry>& column = factor_->column_from(found.first, found.second);
  return {column.data(), column.data() + column.size()};
}

void LocalInverse::forget(int a) {
  if (solved_.empty() || solved_.back() != a) return;
  solved_.pop_back();
  starts_.pop_back();
  solutions_.resize(starts_.back());
  entries_.resize(pair_count(length(solved_) + 1));
}

SparseSymmetric LocalInverse::on_graph() {
  SparseSymmetric result = matrix_;
  Vertices neighbours;
  for (int j = 0; j < matrix_.size(); ++j) {
    leave_in();
    result.set_symmetric(j, j, variance(j));
    neighbours.clear();
    for (const Entry& entry : matrix_.column(j)) neighbours.push_back(entry.row);
    for_column(j, neighbours, [&](int i, double entry) {
      if (i < j && entry != 0 && matrix_(i, j) != 0) result.set_symmetric(i, j, entry);
    });
  }
  leave_in();
  return result;
}

// Each pivot of a Cholesky factor is the reciprocal of a variance, in the inverse of a leading
// block. A sum of the changes along a chain would drift.
double LocalInverse::log_determinant() {
  if (factor_) return factor_->log_determinant();
  double total = 0;
  for (int j = 0; j < matrix_.size(); ++j) {
    leave_in();
    omitted_.end = j + 1;
    total -= std::log(variance(j));
  }
  leave_in();
  return total;
}

void LocalInverse::rescale(const Vector& factors) {
  matrix_.rescale(reciprocals(factors));
  if (factor_) factor_->rescale(reciprocals(factors));
  for (int v = 0; v < matrix_.size(); ++v) {
    solver_.set_variance(v, solver_.variance(v) * square(factors[v]));
  }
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
  if (factor_) {
    factor_->add_square(vertices, after, after[2]);
    factor_->add_square(vertices, before, -before[2]);
  }
  leave_in();
}

}  // namespace wishgraph
