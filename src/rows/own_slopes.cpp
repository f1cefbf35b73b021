#include "rows/own_slopes.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "numeric/pooled_normal.h"

namespace wishgraph {
namespace {

// The scales are half-normal with this standard deviation. Diary studies report spreads of about
// 0.1 between variables, and 0.2 for a variable on itself.
constexpr double kScaleSpread = 0.25;
constexpr double kFirstSpread = 0.05;
// Keeps a sum of squared deviations from vanishing in rounding.
constexpr double kLeastSquares = 1e-30;

// The standard deviation of `count` normal values with this sum of squares, if it is half-normal
// with this `scale`.
double draw_spread(int count, double squares, double scale, RandomStream& random) {
  return std::sqrt(random.generalised_inverse_gaussian((1 - count) / 2.0, 1 / square(scale),
                                                       std::max(squares, kLeastSquares)));
}

}  // namespace

OwnSlopes::OwnSlopes(const Table& table, int count, const Memory& memory)
    : table_(table),
      size_(table.values.columns()),
      spreads_(table.lags() * size_, size_),
      scales_(2, kFirstSpread) {
  for (int j = 0; j < size_; ++j) {
    for (int past = 0; past < past_size(); ++past) spreads_(past, j) = kFirstSpread * unit(past, j);
  }
  restore(memory, "rows.own.spreads", spreads_);
  restore(memory, "rows.own.scales", scales_);
  const std::size_t each = spreads_.values().size();
  const Vector stored = recall(memory, "rows.own.deviations", count * each);
  series_.resize(count);
  for (int s = 0; s < count; ++s) {
    series_[s].deviations.reset(past_size(), size_);
    std::copy_n(&stored[s * each], each, series_[s].deviations.column(0));
    series_[s].linear.resize(past_size());
  }
}

Matrix OwnSlopes::slopes(const Lags& common, int series) const {
  Matrix result = common.slopes();
  add_scaled(1, series_[series].deviations.column(0), result.column(0), past_size() * size_);
  return result;
}

Vector OwnSlopes::all_slopes(const Lags& common) const {
  Vector result;
  for (int s = 0; s < length(series_); ++s) {
    const Matrix own = slopes(common, s);
    result.insert(result.end(), own.values().begin(), own.values().end());
  }
  return result;
}

void OwnSlopes::update(Lags& common, const std::vector<Matrix>& products, const Matrix& precision,
                       RandomStream& random, const Poll& poll) {
  for (int s = 0; s < length(series_); ++s) {
    series_[s].squares = past_products(products[s], size_);
    series_[s].unexplained = unexplained_products(products[s], slopes(common, s));
  }
  for (int j = 0; j < size_; ++j) {
    poll();
    update_column(common, precision, j, random);
    for (int past = 0; past < past_size(); ++past) update_spread(precision, past, j, random);
  }
  for (const int wanted : {0, 1}) update_scale(precision, wanted, random);
}

// Of the series' log likelihood, in one slope.
double OwnSlopes::gradient(const Series& own, const Matrix& precision, int past, int j) const {
  double total = 0;
  for (int k = 0; k < size_; ++k) total += precision(k, j) * own.unexplained(past, k);
  return total;
}

// Adds what the series says of the common slopes into j, with its deviations integrated out.
void OwnSlopes::integrate_out(Series& own, const Lags& common, const Matrix& precision, int j,
                              Matrix& squares, Vector& linear) {
  const int count = past_size();
  const double* spreads = spreads_.column(j);
  const double weight = precision(j, j);
  own.factor.reset(count, count);
  work_.reset(count, count + 1);
  double* whitened = work_.column(count);
  for (int b = 0; b < count; ++b) {
    const double* products = own.squares.column(b);
    double explained = 0;
    for (int a = 0; a < count; ++a) {
      explained += products[a] * (common.slopes()(a, j) + own.deviations(a, j));
      work_(a, b) = weight * products[a] * spreads[a];
      own.factor(a, b) = work_(a, b) * spreads[b];
    }
    own.factor(b, b) += 1;
    own.linear[b] = gradient(own, precision, b, j) + weight * explained;
    whitened[b] = spreads[b] * own.linear[b];
  }
  if (!extend_cholesky(own.factor, 0, count)) throw Failure("singular");
  for (int b = 0; b <= count; ++b) solve_lower(own.factor, count, work_.column(b));
  for (int b = 0; b < count; ++b) {
    linear[b] += own.linear[b] - dot(work_.column(b), whitened, count);
    for (int a = b; a < count; ++a) {
      squares(a, b) += weight * own.squares(a, b) - dot(work_.column(a), work_.column(b), count);
    }
  }
}

void OwnSlopes::update_column(Lags& common, const Matrix& precision, int j, RandomStream& random) {
  const int count = past_size();
  Matrix squares(count, count);
  Vector linear(count);
  for (Series& own : series_) integrate_out(own, common, precision, j, squares, linear);
  mirror_lower(squares);
  const Vector before(common.slopes().column(j), common.slopes().column(j) + count);
  common.update_column(j, squares, linear, random);
  const double* after = common.slopes().column(j);
  const double* spreads = spreads_.column(j);
  Vector drawn(count);
  for (Series& own : series_) {
    for (int a = 0; a < count; ++a) {
      drawn[a] =
          spreads[a] * (own.linear[a] - precision(j, j) * dot(own.squares.column(a), after, count));
    }
    draw_normal(own.factor, 1, drawn.data(), random);
    for (int a = 0; a < count; ++a) {
      const double deviation = spreads[a] * drawn[a];
      const double change = after[a] + deviation - before[a] - own.deviations(a, j);
      add_scaled(-change, own.squares.column(a), own.unexplained.column(j), count);
      own.deviations(a, j) = deviation;
    }
  }
}

// First given the deviations, and then together with them, which is quick where the spread is small
// (Yu and Meng 2011).
void OwnSlopes::update_spread(const Matrix& precision, int past, int j, RandomStream& random) {
  double squares = 0;
  double information = 0;
  double slope = 0;
  for (const Series& own : series_) {
    const double deviation = own.deviations(past, j);
    squares += square(deviation);
    information += precision(j, j) * own.squares(past, past) * square(deviation);
    slope += deviation * gradient(own, precision, past, j);
  }
  const double scale = scales_[kind(past, j)] * unit(past, j);
  const double spread = draw_spread(length(series_), squares, scale, random);
  const double total = information + square(spread / scale);
  const double factor = (information + slope) / total + random.normal() / std::sqrt(total);
  spreads_(past, j) = spread * std::abs(factor);
  for (Series& own : series_) {
    add_scaled((1 - factor) * own.deviations(past, j), own.squares.column(past),
               own.unexplained.column(j), past_size());
    own.deviations(past, j) *= factor;
  }
}

// Likewise for the scale of one kind of slope, together with their spreads and deviations.
void OwnSlopes::update_scale(const Matrix& precision, int wanted, RandomStream& random) {
  const auto for_slopes = [&](const auto& visit) {
    for (int j = 0; j < size_; ++j) {
      for (int past = 0; past < past_size(); ++past) {
        if (kind(past, j) == wanted) visit(past, j);
      }
    }
  };
  int count = 0;
  double squares = 0;
  for_slopes([&](int past, int j) {
    squares += square(spreads_(past, j) / unit(past, j));
    ++count;
  });
  const double scale = draw_spread(count, squares, kScaleSpread, random);
  double information = 0;
  double slope = 0;
  for (Series& own : series_) {
    // The factor now holds what these deviations explain of the products.
    own.factor.reset(past_size(), size_);
    for_slopes([&](int past, int j) {
      add_scaled(own.deviations(past, j), own.squares.column(past), own.factor.column(j),
                 past_size());
    });
    for_slopes([&](int past, int j) {
      double shared = 0;
      for (int k = 0; k < size_; ++k) shared += precision(k, j) * own.factor(past, k);
      information += own.deviations(past, j) * shared;
      slope += own.deviations(past, j) * gradient(own, precision, past, j);
    });
  }
  const double total = information + square(scale / kScaleSpread);
  const double factor = (information + slope) / total + random.normal() / std::sqrt(total);
  scales_[wanted] = scale * std::abs(factor);
  for_slopes([&](int past, int j) { spreads_(past, j) *= std::abs(factor); });
  for (Series& own : series_) {
    add_scaled(1 - factor, own.factor.column(0), own.unexplained.column(0), past_size() * size_);
    for_slopes([&](int past, int j) { own.deviations(past, j) *= factor; });
  }
}

// The deviations change their units with their spreads, and so only those count.
void OwnSlopes::add_scale_prior(int j, ScalePrior& prior) const {
  const auto squares = [&](int past, int to) {
    return square(spreads_(past, to) / (scales_[0] * unit(past, to)));
  };
  for (int past = 0; past < past_size(); ++past) {
    if (kind(past, j) == 0) prior.add_growing(1, squares(past, j));
  }
  for (int past = j; past < past_size(); past += size_) {
    for (int to = 0; to < size_; ++to) {
      if (to != j) prior.add_shrinking(1, squares(past, to));
    }
  }
}

void OwnSlopes::rescale(int j, double factor) {
  rescale_slopes(spreads_, j, factor);
  for (Series& own : series_) rescale_slopes(own.deviations, j, factor);
}

void OwnSlopes::save(Memory& memory) const {
  memory["rows.own.spreads"] = spreads_.values();
  memory["rows.own.scales"] = scales_;
  Vector& stored = memory["rows.own.deviations"];
  for (const Series& own : series_) {
    stored.insert(stored.end(), own.deviations.values().begin(), own.deviations.values().end());
  }
}

}  // namespace wishgraph
