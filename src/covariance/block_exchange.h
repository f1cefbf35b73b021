// A Metropolis-Hastings proposal that replaces all the covariances between two sets of variables at
// once, with other entries free than before. The first set must be complete in the graph, since its
// own block moves too. The prior is that of covariance_column.h, with its scale integrated out.
// docs/methods.md derives the move.
#ifndef WISHGRAPH_COVARIANCE_BLOCK_EXCHANGE_H_
#define WISHGRAPH_COVARIANCE_BLOCK_EXCHANGE_H_

#include <optional>
#include <vector>

#include "covariance/covariance_column.h"

namespace wishgraph {

// The free entries of the block: `from` is a position in the first set, and `to` in the second.
using Pattern = std::vector<Edge>;

class BlockExchange {
 public:
  // `degrees` are those of both sets, in turn, without any edge of the block. Needs data.
  BlockExchange(const CovarianceColumn& state, Vertices first, const Vertices& second,
                Vertices degrees);

  // Returns the log of the acceptance ratio, but for the prior on graphs and the choice of pattern.
  double propose(const Pattern& present, const Pattern& proposed, RandomStream& random);
  // Both sets, and the proposed Sigma on them.
  const Vertices& vertices() const { return vertices_; }
  const Matrix& proposal() const { return proposal_; }

 private:
  // C - X'B - B'X + X'AX, for the block X with a column for each of the first set.
  struct Quadratic {
    Matrix constant;
    Matrix linear;
    Matrix square;

    Matrix at(const Matrix& x) const;
    // Makes it a function of X + `x`.
    void shift(const Matrix& x);
  };
  // A normal distribution for the free entries, by the Cholesky factor of its precision.
  struct Normal {
    Matrix factor;
    Vector mean;
  };

  Vertices degrees_with(const Pattern& pattern) const;
  Matrix spread(const Pattern& pattern, const Vector& entries) const;
  std::optional<Normal> approximate(const Pattern& pattern) const;
  double log_prior(const Pattern& pattern, const Matrix& covariance) const;

  const CovarianceColumn& state_;
  int first_size_;
  Vertices vertices_;
  Vertices degrees_;
  Matrix covariance_;
  Matrix residual_covariance_;  // of the first set, given all other variables
  Quadratic squares_;           // the scatter of its residuals
  Quadratic explained_;         // the rest of its covariance
  Matrix proposal_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_BLOCK_EXCHANGE_H_
