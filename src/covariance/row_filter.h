// An unbiased estimate of z_G on any decomposable graph. docs/methods.md derives it.
//
// Given the earlier rows of L, row i is a conjugate regression on its earlier neighbours'
// residuals. Drawing the rows in turn and multiplying their constants gives a weight with mean z_G.
// Unless U is zero off the graph, those weights can have a heavy tail that no sample reveals. So
// the rows are drawn for a matrix that is, and the particles are annealed from there to U by Gibbs
// sweeps.
#ifndef WISHGRAPH_COVARIANCE_ROW_FILTER_H_
#define WISHGRAPH_COVARIANCE_ROW_FILTER_H_

#include "covariance/cov_wishart.h"
#include "numeric/log_constant.h"

namespace wishgraph {

struct Annealing {
  Matrix start;   // zero off the graph
  int steps = 0;  // none if the start is U
  // Roughly the factor by which the distribution's variance grows on the way, in its most
  // stretched direction. The steps shorten so that each takes an equal share of it.
  double stretch = 1;
};

GroupSampler row_filter(const CovWishart& distribution, const Annealing& annealing);

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_ROW_FILTER_H_
