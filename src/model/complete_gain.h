// log I(posterior) - log I(prior) for the complete graph on a set of variables.
#ifndef WISHGRAPH_MODEL_COMPLETE_GAIN_H_
#define WISHGRAPH_MODEL_COMPLETE_GAIN_H_

#include "model/graph_model.h"

namespace wishgraph {

// The log determinants of the principal blocks of a positive definite matrix A. That of a large
// block is log |A| plus that of the inverse's block on the other vertices, which is far cheaper.
class BlockDeterminants {
 public:
  explicit BlockDeterminants(const Matrix& matrix) : matrix_(matrix), work_(matrix) {}

  // The vertices are in increasing order.
  double operator()(const Vertices& vertices);
  // For when the matrix has changed.
  void forget() { inverse_.reset(0, 0); }

 private:
  double of_block(const Matrix& matrix, const Vertices& vertices);

  const Matrix& matrix_;
  Matrix work_;
  Matrix inverse_;  // empty until it is needed
  double whole_ = 0;
  Vertices others_;
};

class CompleteGain {
 public:
  // The model must outlive the object.
  explicit CompleteGain(const GraphModel& model);

  // The vertices are in increasing order.
  double operator()(const Vertices& vertices);
  // For when the model's posterior scale has changed.
  void forget() { posterior_.forget(); }

 private:
  const GraphModel& model_;
  bool has_unit_prior_;
  Vector unit_gains_;  // for each size of set, if both determinants were 1
  BlockDeterminants prior_;
  BlockDeterminants posterior_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_MODEL_COMPLETE_GAIN_H_
