// The probability that some normal variables lie between limits, given the values of others.
#ifndef WISHGRAPH_ROWS_BOX_PROBABILITY_H_
#define WISHGRAPH_ROWS_BOX_PROBABILITY_H_

#include "numeric/matrix.h"

namespace wishgraph {

// Normal variables with mean zero. The first `given` have the values in `lower`, and each of the
// others lies between `lower` and `upper`.
struct Box {
  Matrix covariance;
  Vector lower;
  Vector upper;
  int given = 0;
};

// Its log, by the approximation of Mendell and Elston (1974): after each limit, the remaining
// variables are taken as normal again, with the right moments. With a finite `nu`, the variables
// are Student's t instead.
double log_box_probability(Box box, double nu);

}  // namespace wishgraph

#endif  // WISHGRAPH_ROWS_BOX_PROBABILITY_H_
