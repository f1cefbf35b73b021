// The Gibbs steps on the rows' means. Given the windows' precision matrices and the priors, the
// subjects' means and the slopes are normal.
#ifndef WISHGRAPH_ROWS_MEAN_STEPS_H_
#define WISHGRAPH_ROWS_MEAN_STEPS_H_

#include <vector>

#include "rows/mean_sums.h"
#include "rows/slope_prior.h"
#include "rows/subject_prior.h"

namespace wishgraph {

// Given the slopes. Subjects whose series have the same shape share one Cholesky factor. A prior
// with a graph then moves together with the means.
void draw_subject_means(const std::vector<Windows>& sets, SubjectPrior& prior,
                        MeanParameters& parameters, RandomStream& random, const Poll& poll);

// Given the subjects' means. One covariate at a time is enough, since they are orthogonal.
void draw_slopes(const std::vector<Windows>& sets, const SlopePrior& prior,
                 MeanParameters& parameters, RandomStream& random, const Poll& poll);

// Both at once, for one subject whose mean has a flat prior. In a series that nearly follows a
// random walk, the first row ties the mean to the slopes on slow covariates, such as a trend.
void draw_mean_with_slopes(const std::vector<Windows>& sets, const SlopePrior& prior,
                           MeanParameters& parameters, RandomStream& random);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_MEAN_STEPS_H_
