#include "rows/mean_sums.h"

#include <algorithm>

namespace wishgraph {
namespace {

// The columns of x follow the vector in Moments. The result has those of the cells, less what the
// covariates explain.
Matrix without_covariates(const Matrix& x, const MeanParameters& parameters,
                          const Windows& windows) {
  const int size = parameters.size();
  Matrix result(x.rows(), windows.slots() * size);
  std::copy_n(x.column(0), result.values().size(), result.column(0));
  for (int cell = 0; cell < result.columns(); ++cell) {
    const int first = parameters.covariate_place(windows, cell / size, 0);
    for (int k = 0; k < parameters.covariate_count(); ++k) {
      add_scaled(-parameters.slopes(cell % size, k), x.column(first + k), result.column(cell),
                 x.rows());
    }
  }
  return result;
}

// Those of the subjects in the windows' Moments, as columns.
Matrix own_means(const MeanParameters& parameters, const Windows& windows) {
  Matrix result(parameters.size(), windows.moments().sums.rows());
  for (int j = 0; j < result.rows(); ++j) {
    const double* means = parameters.means.column(j) + windows.first_subject();
    for (int s = 0; s < result.columns(); ++s) result(j, s) = means[s];
  }
  return result;
}

}  // namespace

Matrix adjusted_sums(const MeanParameters& parameters, const Windows& windows) {
  return without_covariates(windows.moments().sums, parameters, windows);
}

// Taking out a subject's mean m subtracts m (s - w m / 2)' and its transpose from the products of
// every pair of slots, where s is the subject's sums and w its total weight.
Matrix deviation_products(const MeanParameters& parameters, const Windows& windows) {
  const Moments& moments = windows.moments();
  const int size = parameters.size();
  Matrix result = without_covariates(
      transposed(without_covariates(moments.products, parameters, windows)), parameters, windows);
  Matrix sums = adjusted_sums(parameters, windows);
  for (int cell = 0; cell < sums.columns(); ++cell) {
    const double* means = parameters.means.column(cell % size) + windows.first_subject();
    for (int s = 0; s < sums.rows(); ++s) sums(s, cell) -= moments.totals[s] * means[s] / 2;
  }
  const Matrix lost = product(own_means(parameters, windows), sums);
  for (int j = 0; j < result.columns(); ++j) {
    for (int i = j; i < result.rows(); ++i) {
      result.set_symmetric(i, j, result(i, j) - lost(i % size, j) - lost(j % size, i));
    }
  }
  return result;
}

SlopeGradient::SlopeGradient(const MeanParameters& parameters, const Windows& windows)
    : parameters_(parameters), windows_(windows) {
  const Moments& moments = windows.moments();
  const Vertices all = all_vertices(moments.products.rows());
  const Vertices covariates(all.begin() + parameters.covariate_place(windows, 0, 0), all.end());
  products_ = without_covariates(moments.products.block(covariates, all), parameters, windows);
  const Matrix sums = moments.sums.block(all_vertices(moments.sums.rows()), covariates);
  const Matrix of_means = product(transposed(sums), transposed(own_means(parameters, windows)));
  for (int cell = 0; cell < products_.columns(); ++cell) {
    add_scaled(-1, of_means.column(cell % parameters.size()), products_.column(cell),
               products_.rows());
  }
}

void SlopeGradient::add_to(int k, Vector& gradient) const {
  const int size = parameters_.size();
  for (int slot = 0; slot < windows_.slots(); ++slot) {
    for (int cell = 0; cell < products_.columns(); ++cell) {
      const double pull = products_(slot * parameters_.covariate_count() + k, cell);
      const double* precisions = windows_.precision().column(cell) + slot * size;
      for (int j = 0; j < size; ++j) gradient[j] += pull * precisions[j];
    }
  }
}

void SlopeGradient::follow(int k, const Vector& step) {
  const int size = parameters_.size();
  const int cells = products_.columns();
  for (int cell = 0; cell < cells; ++cell) {
    const int covariate = parameters_.covariate_place(windows_, cell / size, k);
    add_scaled(-step[cell % size], windows_.moments().products.column(covariate) + cells,
               products_.column(cell), products_.rows());
  }
}

}  // namespace wishgraph
