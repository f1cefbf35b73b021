// The rows that a chain works on, and what is known of them. Rows count from 0.
#ifndef WISHGRAPH_ROWS_TABLE_H_
#define WISHGRAPH_ROWS_TABLE_H_

#include <algorithm>
#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

// A list of rows for each *slot*. Entry k of all the lists is one *window*: a row and then its
// past, from the nearest back. Windows of one subject are neighbours.
using WindowRows = std::vector<Vertices>;

struct Table {
  // Centred columns, with NaN where a cell is missing. In a ranked column only the order matters.
  Matrix values;
  std::vector<bool> ranked;
  // Centred within subjects. Their mean squares and products are the identity.
  Matrix covariates;
  // So many rows are worth one independent row. The scatter matrix is divided by it.
  double design_effect = 1;

  // Whether the variables are too many for any matrix of them all.
  bool is_wide = false;
  // So many of its last covariates are the scores of hidden factors, whose slopes no draw keeps.
  int score_count = 0;

  // The rest is empty for independent normal rows about one mean, and for skewed ones.
  Vertices subjects;  // of each row
  int subject_count = 1;
  WindowRows windows;  // one for each row that has its whole past
  WindowRows starts;   // the pasts with which unbroken series begin
  bool has_heavy_tails = false;
  Vector counts;   // survey weights with a mean of 1, or empty: how often each row counts in a sum
  Vector spreads;  // the standard deviation of each variable about its means
  double arrow_spread = 1;  // the prior standard deviation of a slope between two variables
  Vector between;           // that of the subjects' means; empty if they have a flat prior
  Matrix offsets;           // with `between`: the part of each subject's mean that R has subtracted
  // If the subjects' means have a graph, the second shape of its beta-Bernoulli prior; otherwise 0.
  double between_shape = 0;
  bool has_own_slopes = false;
  // What stands in for `design_effect` with the slopes on the past.
  double arrow_design_effect = 1;

  // A column for each hidden factor; the scale of the prior on their sizes; and the strength from
  // which one counts.
  Matrix first_loadings;
  double factor_scale = 1;
  double least_strength = 0;
  Vector level_direction;  // with shares or counts: what a row's level adds to each variable
  // With shares, 1 where a value is only an upper limit.
  Matrix censored;
  // With counts: which variables they are, the counts with NaN for any other cell, and what each
  // cell lacks of the log of its rate. The `values` are then only where the cells begin.
  std::vector<bool> counted;
  Matrix reads;
  Matrix log_bases;

  bool has_ranks() const { return std::count(ranked.begin(), ranked.end(), true) > 0; }
  bool has_hidden() const { return first_loadings.columns() > 0 || !level_direction.empty(); }
  bool is_counted(int j) const { return !counted.empty() && counted[j]; }
  // Whether the data can put some of a variable's means at infinity, so that those need a prior.
  bool is_bounded(int j) const { return ranked[j] || is_counted(j); }
  int lags() const { return length(windows) - 1; }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_TABLE_H_
