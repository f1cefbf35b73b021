// Each subject's own slopes on the past: the common ones of a Lags, plus normal *deviations*. Every
// slope has a spread of its own, which is half-normal. Those of a variable on itself share the
// scale of that prior, and so do the others. docs/methods.md derives the steps.
#ifndef WISHGRAPH_ROWS_OWN_SLOPES_H_
#define WISHGRAPH_ROWS_OWN_SLOPES_H_

#include <vector>

#include "rows/lags.h"

namespace wishgraph {

class OwnSlopes {
 public:
  // For so many series, which are the subjects that have a row with a past. The table must outlive
  // them.
  OwnSlopes(const Table& table, int count, const Memory& memory);

  Matrix slopes(const Lags& common, int series) const;
  // `products` has those of each series' windows.
  void update(Lags& common, const std::vector<Matrix>& products, const Matrix& precision,
              RandomStream& random, const Poll& poll);

  // The slopes of one series after another; and the spread of each slope.
  Vector all_slopes(const Lags& common) const;
  const Vector& spreads() const { return spreads_.values(); }

  void add_scale_prior(int j, ScalePrior& prior) const;
  void rescale(int j, double factor);
  void save(Memory& memory) const;

 private:
  struct Series {
    Matrix deviations;
    Matrix squares;      // the products of the past
    Matrix unexplained;  // the products of the past with the innovations
    // While a column is updated: the Cholesky factor of its deviations' precision over their
    // prior's, and the linear term of its slopes' likelihood.
    Matrix factor;
    Vector linear;
  };

  int past_size() const { return spreads_.rows(); }
  int kind(int past, int j) const { return int{past % size_ == j}; }
  // A slope's spread in standard units is its own over this.
  double unit(int past, int j) const { return table_.spreads[j] / table_.spreads[past % size_]; }
  double gradient(const Series& own, const Matrix& precision, int past, int j) const;
  void integrate_out(Series& own, const Lags& common, const Matrix& precision, int j,
                     Matrix& squares, Vector& linear);
  void update_column(Lags& common, const Matrix& precision, int j, RandomStream& random);
  void update_spread(const Matrix& precision, int past, int j, RandomStream& random);
  void update_scale(const Matrix& precision, int wanted, RandomStream& random);

  const Table& table_;
  int size_;
  std::vector<Series> series_;
  Matrix spreads_;
  Vector scales_;  // by kind()
  Matrix work_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_OWN_SLOPES_H_
