// The covariance Wishart distribution of Khare and Rajaratnam (2011): for Sigma = L D L', the
// density of (L, D) is exp(-(tr(Sigma^-1 U) + sum of alpha_i log D_i) / 2) / z_G.
#ifndef WISHGRAPH_COVARIANCE_COV_WISHART_H_
#define WISHGRAPH_COVARIANCE_COV_WISHART_H_

#include <cmath>

#include "graph/graph.h"
#include "kernels/special.h"
#include "numeric/matrix.h"

namespace wishgraph {

struct CovWishart {
  Graph graph;   // 0, 1, ... is a perfect elimination order
  Matrix scale;  // U
  Vector alpha;

  int size() const { return graph.size(); }

  // The shape of the inverse gamma distribution of D_i, with row i of L integrated out.
  double row_shape(int i) const { return (alpha[i] - length(graph.earlier(i))) / 2 - 1; }

  // Row i integrates to exp of this, over residual^row_shape and the root of the determinant of the
  // scatter of its regressors.
  double log_row_constant(int i) const {
    return log_gamma(row_shape(i)) + row_shape(i) * kLogTwo +
           length(graph.earlier(i)) * kLogTwoPi / 2;
  }

  CovWishart induced(const Vertices& vertices) const {
    CovWishart part{graph.induced(vertices), scale.block(vertices), {}};
    for (const int v : vertices) part.alpha.push_back(alpha[v]);
    return part;
  }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_COV_WISHART_H_
