#include "rows/mean_steps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/neighbour_factor.h"
#include "numeric/pooled_normal.h"

namespace wishgraph {
namespace {

constexpr int kSubjectsPerPoll = 256;

// The sum of the blocks of `size` columns.
Matrix sum_of_slots(const Matrix& x, int size) {
  Matrix result(x.rows(), size);
  for (int first = 0; first < x.columns(); first += size) {
    add_scaled(1, x.column(first), result.column(0), x.rows() * size);
  }
  return result;
}

Vertices slot_cells(int slot, int size) {
  Vertices cells = all_vertices(size);
  for (int& cell : cells) cell += slot * size;
  return cells;
}

template <typename Visit>
void for_slot_pairs(const Windows& windows, const Visit& visit) {
  for (int a = 0; a < windows.slots(); ++a) {
    for (int b = 0; b < windows.slots(); ++b) visit(a, b);
  }
}

// In the one subject's mean, and then in each covariate's slopes.
void add_joint_gradient(const MeanParameters& parameters, const Windows& windows,
                        Vector& gradient) {
  const int size = parameters.size();
  const Matrix sums = adjusted_sums(parameters, windows);
  const Matrix pooled = sum_of_slots(windows.precision(), size);
  for (int cell = 0; cell < sums.columns(); ++cell) {
    const double pull =
        sums(0, cell) - windows.moments().totals[0] * parameters.means(0, cell % size);
    for (int j = 0; j < size; ++j) gradient[j] += pull * pooled(cell, j);
  }
  const SlopeGradient in_slopes(parameters, windows);
  for (int k = 0; k < parameters.covariate_count(); ++k) {
    Vector own(size);
    in_slopes.add_to(k, own);
    add_scaled(1, own.data(), gradient.data() + (k + 1) * size, size);
  }
}

// Only the blocks on and below the diagonal. Term 0 is a covariate that is always 1.
void add_joint_precision(const MeanParameters& parameters, const Windows& windows,
                         Matrix& precision) {
  const int size = parameters.size();
  const Moments& moments = windows.moments();
  const auto place = [&](int slot, int k) {
    return parameters.covariate_place(windows, slot, k - 1);
  };
  const auto moment = [&](int a, int k, int b, int l) {
    if (k == 0) return moments.totals[0];
    return l == 0 ? moments.sums(0, place(a, k)) : moments.products(place(a, k), place(b, l));
  };
  for_slot_pairs(windows, [&](int a, int b) {
    for (int column = 0; column < precision.columns(); ++column) {
      const int l = column / size;
      const double* part = windows.precision().column(b * size + column % size) + a * size;
      for (int k = l; k <= parameters.covariate_count(); ++k) {
        const double multiple = moment(a, k, b, l);
        for (int j = 0; j < size; ++j) precision(k * size + j, column) += multiple * part[j];
      }
    }
  });
}

// What the windows say of the subjects' means.
struct MeanLikelihood {
  Matrix linear_terms;  // a column for each subject
  // A subject's precision matrix is any part of their own, plus their `totals` times the shared
  // ones.
  std::vector<Matrix> own_parts;
  std::vector<Matrix> shared_parts;
  std::vector<const Vector*> totals;

  MeanLikelihood(const std::vector<Windows>& sets, const MeanParameters& parameters)
      : linear_terms(parameters.size(), parameters.subject_count()),
        own_parts(parameters.subject_count()) {
    for (const Windows& windows : sets) {
      const Matrix pooled = sum_of_slots(windows.precision(), parameters.size());
      const Matrix gradients = transposed(product(adjusted_sums(parameters, windows), pooled));
      add_scaled(1, gradients.column(0), linear_terms.column(windows.first_subject()),
                 length(gradients.values()));
      Matrix part = sum_of_slots(transposed(pooled), parameters.size());
      if (windows.are_own()) {
        part.divide(1 / windows.moments().totals[0]);
        own_parts[windows.first_subject()] = std::move(part);
      } else {
        shared_parts.push_back(std::move(part));
        totals.push_back(&windows.moments().totals);
      }
    }
  }

  // Column j of every subject's precision matrix.
  void find_columns(int j, Matrix& columns) const {
    const int size = linear_terms.rows();
    columns.reset(size, linear_terms.columns());
    for (int s = 0; s < columns.columns(); ++s) {
      if (own_parts[s].rows() > 0) std::copy_n(own_parts[s].column(j), size, columns.column(s));
      for (int k = 0; k < length(totals); ++k) {
        add_scaled((*totals[k])[s], shared_parts[k].column(j), columns.column(s), size);
      }
    }
  }
};

// Where the subjects differ little, their means would hold their prior in place. So each variable's
// are also shifted with their centre, and stretched with their scale (Yu and Meng 2011).
void move_with_prior(const MeanLikelihood& likelihood, SubjectPrior& prior, Matrix& means,
                     RandomStream& random) {
  const int count = means.rows();
  Matrix columns;
  for (int j = 0; j < means.columns(); ++j) {
    likelihood.find_columns(j, columns);
    const auto move_along = [&](const Vector& direction, const auto& draw_step) {
      double information = 0;
      double slope = 0;
      for (int s = 0; s < count; ++s) {
        double gradient = likelihood.linear_terms(j, s);
        for (int k = 0; k < means.columns(); ++k) gradient -= columns(k, s) * means(s, k);
        information += columns(j, s) * direction[s] * direction[s];
        slope += gradient * direction[s];
      }
      add_scaled(draw_step(information, slope), direction.data(), means.column(j), count);
    };
    move_along(Vector(count, 1.0), [&](double information, double slope) {
      const double shift = slope / information + random.normal() / std::sqrt(information);
      prior.shift_and_scale(j, shift, 1);
      return shift;
    });
    move_along(prior.deviations(means, j), [&](double information, double slope) {
      return prior.stretch(j, information, slope, random) - 1;
    });
  }
}

}  // namespace

void draw_subject_means(const std::vector<Windows>& sets, SubjectPrior& prior,
                        MeanParameters& parameters, RandomStream& random, const Poll& poll) {
  const int size = parameters.size();
  const MeanLikelihood likelihood(sets, parameters);
  PooledNormal normal;
  for (const Matrix& part : likelihood.shared_parts) normal.add_part(part);
  prior.add_precision(normal);
  Matrix linear_terms = prior.linear_terms();
  Vector multiples;
  for (int s = 0; s < parameters.subject_count(); ++s) {
    if (s % kSubjectsPerPoll == 0) poll();
    multiples.clear();
    for (const Vector* totals : likelihood.totals) multiples.push_back((*totals)[s]);
    if (!prior.is_flat()) multiples.push_back(1);
    double* mean = linear_terms.column(s);
    add_scaled(1, likelihood.linear_terms.column(s), mean, size);
    const Matrix& own = likelihood.own_parts[s];
    own.rows() > 0 ? normal.draw_with(own, multiples, mean, random)
                   : normal.draw(multiples, mean, random);
    for (int j = 0; j < size; ++j) parameters.means(s, j) = mean[j];
  }
  if (prior.has_graph()) move_with_prior(likelihood, prior, parameters.means, random);
}

void draw_slopes(const std::vector<Windows>& sets, const SlopePrior& prior,
                 MeanParameters& parameters, RandomStream& random, const Poll& poll) {
  const int size = parameters.size();
  PooledNormal normal;
  std::vector<SlopeGradient> gradients;
  gradients.reserve(sets.size());
  for (const Windows& windows : sets) {
    gradients.emplace_back(parameters, windows);
    for_slot_pairs(windows, [&](int a, int b) {
      normal.add_part(windows.precision().block(slot_cells(a, size), slot_cells(b, size)));
    });
  }
  Matrix prior_precision(size, size);
  for (int j = 0; j < size; ++j) prior_precision(j, j) = prior.precision(j);
  const bool has_prior = !prior.is_flat();
  if (has_prior) normal.add_part(prior_precision);

  for (int k = 0; k < parameters.covariate_count(); ++k) {
    if (k % kColumnsPerPoll == 0) poll();
    Vector multiples;
    for (const Windows& windows : sets) {
      for_slot_pairs(windows, [&](int a, int b) {
        multiples.push_back(windows.moments().products(parameters.covariate_place(windows, a, k),
                                                       parameters.covariate_place(windows, b, k)));
      });
    }
    if (has_prior) multiples.push_back(1);
    Vector step(size);
    for (int j = 0; j < size; ++j) step[j] = -prior_precision(j, j) * parameters.slopes(j, k);
    for (const SlopeGradient& gradient : gradients) gradient.add_to(k, step);
    normal.draw(multiples, step.data(), random);
    add_scaled(1, step.data(), parameters.slopes.column(k), size);
    for (SlopeGradient& gradient : gradients) gradient.follow(k, step);
  }
}

void draw_mean_with_slopes(const std::vector<Windows>& sets, const SlopePrior& prior,
                           MeanParameters& parameters, RandomStream& random) {
  const int size = parameters.size();
  const int count = size * (1 + parameters.covariate_count());
  Matrix precision(count, count);
  Vector step(count);
  for (int i = size; i < count; ++i) {
    precision(i, i) = prior.precision(i % size);
    step[i] = -precision(i, i) * parameters.slopes.values()[i - size];
  }
  for (const Windows& windows : sets) {
    add_joint_gradient(parameters, windows, step);
    add_joint_precision(parameters, windows, precision);
  }
  draw_normal(cholesky(std::move(precision)), 1, step.data(), random);
  add_scaled(1, step.data(), parameters.means.column(0), size);
  add_scaled(1, step.data() + size, parameters.slopes.column(0), count - size);
}

}  // namespace wishgraph
