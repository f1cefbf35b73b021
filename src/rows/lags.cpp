#include "rows/lags.h"

#include <algorithm>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The prior standard deviation of a variable's slope on its own past, which can be near 1.
constexpr double kOwnSpread = 0.5;

// Calls add(present, past, slope) for each arrow, where the past is numbered as in a window.
template <typename Add>
void for_arrows(const Matrix& slopes, const Add& add) {
  for (int j = 0; j < slopes.columns(); ++j) {
    for (int past = 0; past < slopes.rows(); ++past) {
      if (slopes(past, j) != 0) add(j, slopes.columns() + past, slopes(past, j));
    }
  }
}

// x has a column for each cell of a window. The result has one for each innovation.
Matrix innovation_columns(const Matrix& x, const Matrix& slopes) {
  Matrix result(x.rows(), slopes.columns());
  std::copy_n(x.column(0), result.values().size(), result.column(0));
  for_arrows(slopes, [&](int j, int past, double slope) {
    add_scaled(-slope, x.column(past), result.column(j), x.rows());
  });
  return result;
}

// The transpose of that map.
Matrix window_columns(const Matrix& x, const Matrix& slopes) {
  Matrix result(x.rows(), slopes.columns() + slopes.rows());
  std::copy(x.values().begin(), x.values().end(), result.column(0));
  for_arrows(slopes, [&](int j, int past, double slope) {
    add_scaled(-slope, x.column(j), result.column(past), x.rows());
  });
  return result;
}

Vertices past_cells(const Matrix& products, int size) {
  Vertices cells = all_vertices(products.rows() - size);
  for (int& cell : cells) cell += size;
  return cells;
}

}  // namespace

Matrix window_precision(const Matrix& precision, const Matrix& slopes) {
  return window_columns(transposed(window_columns(precision, slopes)), slopes);
}

Matrix innovation_scatter(const Matrix& products, const Matrix& slopes) {
  Matrix result = innovation_columns(transposed(innovation_columns(products, slopes)), slopes);
  mirror_lower(result);
  return result;
}

Matrix past_products(const Matrix& products, int size) {
  return products.block(past_cells(products, size));
}

Matrix unexplained_products(const Matrix& products, const Matrix& slopes) {
  return innovation_columns(products, slopes)
      .block(past_cells(products, slopes.columns()), all_vertices(slopes.columns()));
}

void rescale_slopes(Matrix& slopes, int j, double factor) {
  for (int past = 0; past < slopes.rows(); ++past) slopes(past, j) *= factor;
  for (int past = j; past < slopes.rows(); past += slopes.columns()) {
    for (int to = 0; to < slopes.columns(); ++to) slopes(past, to) /= factor;
  }
}

Lags::Lags(const Table& table, const Memory& memory)
    : size_(table.values.columns()),
      slopes_(table.lags() * size_, size_),
      ridges_(slopes_),
      probabilities_(slopes_),
      estimates_(slopes_),
      errors_(slopes_),
      into_(past_size()),
      from_(size_) {
  restore(memory, "rows.arrows", slopes_);
  for (int lag = 0; lag < table.lags(); ++lag) {
    groups_.push_back({size_ * (size_ - 1), 0});
    groups_.push_back({size_, 0});
  }
  for (int j = 0; j < size_; ++j) {
    for (int past = 0; past < past_size(); ++past) {
      const double spread = past % size_ == j ? kOwnSpread : table.arrow_spread;
      ridges_(past, j) = square(table.spreads[past % size_] / table.spreads[j] / spread);
      group_of(past, j)->present += int{slopes_(past, j) != 0};
    }
  }
}

// The arrows into one variable are tied by the correlations of the past, and those from one
// variable by the correlations of the innovations. So both kinds of set are drawn whole.
void Lags::update(const Matrix& products, const Matrix& precision, RandomStream& random,
                  const Poll& poll) {
  into_.prepare(past_products(products, size_), random);
  from_.prepare(precision, random);
  unexplained_ = unexplained_products(products, slopes_);
  for (int from = 0; from < past_size(); ++from) {
    if (from % kColumnsPerPoll == 0) poll();
    update_from(from, random);
  }
  for (int j = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0) poll();
    update_into(j, random);
  }
}

void Lags::set_slope(int past, int j, double slope) {
  const double change = slope - slopes_(past, j);
  if (change == 0) return;
  add_scaled(-change, into_.squares().column(past), unexplained_.column(j), past_size());
  slopes_(past, j) = slope;
}

// Returns the new slopes into j, on the squares that `into_` has.
Vector Lags::draw_into(int j, double multiple, const Vector& linear, RandomStream& random) {
  Vector slopes(slopes_.column(j), slopes_.column(j) + past_size());
  const Vector ridges(ridges_.column(j), ridges_.column(j) + past_size());
  std::vector<SlopeGroup*> groups(past_size());
  for (int past = 0; past < past_size(); ++past) groups[past] = group_of(past, j);
  into_.update({multiple, linear, ridges, groups}, slopes, random);
  into_.estimate(ridges, estimates_.column(j), errors_.column(j));
  return slopes;
}

void Lags::update_column(int j, Matrix squares, const Vector& linear, RandomStream& random) {
  into_.prepare(std::move(squares), random);
  const Vector slopes = draw_into(j, 1, linear, random);
  std::copy(slopes.begin(), slopes.end(), slopes_.column(j));
  std::copy_n(into_.probabilities().data(), past_size(), probabilities_.column(j));
}

void Lags::update_into(int j, RandomStream& random) {
  const double* precisions = from_.squares().column(j);
  Vector linear(past_size());
  for (int k = 0; k < size_; ++k) {
    if (precisions[k] == 0) continue;
    add_scaled(precisions[k], unexplained_.column(k), linear.data(), past_size());
  }
  for (int past = 0; past < past_size(); ++past) {
    if (slopes_(past, j) == 0) continue;
    add_scaled(precisions[j] * slopes_(past, j), into_.squares().column(past), linear.data(),
               past_size());
  }
  const Vector slopes = draw_into(j, precisions[j], linear, random);
  for (int past = 0; past < past_size(); ++past) {
    set_slope(past, j, slopes[past]);
    probabilities_(past, j) = (probabilities_(past, j) + into_.probabilities()[past]) / 2;
  }
}

void Lags::update_from(int past, RandomStream& random) {
  const double squares = into_.squares()(past, past);
  Vector slopes(size_);
  Vector ridges(size_);
  Vector linear(size_);
  std::vector<SlopeGroup*> groups(size_);
  for (int j = 0; j < size_; ++j) {
    slopes[j] = slopes_(past, j);
    ridges[j] = ridges_(past, j);
    groups[j] = group_of(past, j);
    add_scaled(unexplained_(past, j) + squares * slopes[j], from_.squares().column(j),
               linear.data(), size_);
  }
  from_.update({squares, linear, ridges, groups}, slopes, random);
  for (int j = 0; j < size_; ++j) {
    set_slope(past, j, slopes[j]);
    probabilities_(past, j) = from_.probabilities()[j];
  }
}

Arrows Lags::arrows() const {
  Arrows arrows;
  for_arrows(slopes_, [&](int j, int past, double slope) {
    arrows.numbers.push_back(past - size_ + past_size() * j);
    arrows.values.push_back(slope);
  });
  return arrows;
}

void Lags::add_scale_prior(int j, ScalePrior& prior) const {
  const auto squares = [&](int past, int to) {
    return ridges_(past, to) * square(slopes_(past, to));
  };
  for (int past = 0; past < past_size(); ++past) {
    if (past % size_ != j && slopes_(past, j) != 0) prior.add_growing(1, squares(past, j));
  }
  for (int past = j; past < past_size(); past += size_) {
    for (int to = 0; to < size_; ++to) {
      if (to != j && slopes_(past, to) != 0) prior.add_shrinking(1, squares(past, to));
    }
  }
}

void Lags::rescale(int j, double factor) {
  for (Matrix* each : {&slopes_, &estimates_, &errors_}) rescale_slopes(*each, j, factor);
}

}  // namespace wishgraph
