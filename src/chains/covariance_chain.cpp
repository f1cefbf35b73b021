#include "chains/covariance_chain.h"

#include <cmath>

#include "chains/block_moves.h"
#include "chains/column_chain.h"
#include "covariance/covariance_column.h"

namespace wishgraph {
namespace {

class CovarianceChain : public ColumnChain<CovarianceColumn> {
 public:
  CovarianceChain(const GraphModel& model, const SparseDraw& start, const Memory& memory)
      : ColumnChain(model, start, memory, model.delta, model.data_degrees, model.posterior_scale,
                    start.dense(), memory) {}

  void sweep(RandomStream& random, const Poll& poll) override {
    for_columns(random, poll, [&](int j) {
      update_neighbours(j, random);
      state_.draw(random);
    });
    if (model_.data_degrees > 0) move_blocks(model_.posterior_scale, prior_, state_, random, poll);
  }

  // A sweep that keeps the graph.
  void settle(RandomStream& random, const Poll& poll) {
    for_columns(random, poll, [&](int j) {
      start_column(j);
      state_.draw(random);
    });
  }

  void learn_prior(RandomStream& random, const Poll& poll) override {
    state_.prepare(graph_.degrees(), random);
    ColumnChain::learn_prior(random, poll);
  }

  void begin_scan(RandomStream& random) override { state_.prepare(graph_.degrees(), random); }

  void observe() override { state_.forget_scatter(); }

  Matrix precision() override { return state_.inverse_matrix().block(all_vertices(size_)); }
  Vector variances() override { return diagonal(state_.matrix()); }
  Vector scale_degrees() const override { return Vector(size_, 0.0); }

  void save(Memory& memory) const override {
    state_.save(memory);
    prior_.save(memory);
  }

 private:
  template <typename Step>
  void for_columns(RandomStream& random, const Poll& poll, const Step& step) {
    state_.prepare(graph_.degrees(), random);
    for (int j = 0; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0 || graph_.degree(j) > kColumnsPerPoll) poll();
      step(j);
    }
    state_.apply_updates();
    if (model_.data_degrees > 0) return;
    // Without data the variances would wander for ever, and nothing else depends on them.
    Vector factors = variances();
    for (double& factor : factors) factor = 1 / std::sqrt(factor);
    rescale(factors);
  }
};

}  // namespace

SparseDraw starting_covariance(const GraphModel& model, double mean_degree, RandomStream& random,
                               const Poll& poll) {
  const Graph graph = starting_graph(model, mean_degree, random);
  const Matrix& scale = model.posterior_scale;
  // The least squared z score of a plain correlation. Hardly any independent pair reaches it.
  const double least_square = 2 * std::log(1.0 + pair_count(model.size())) + 4;
  const auto is_plain = [&](int i, int j) {
    return model.edge_prior.is_free(i, j) &&
           model.data_degrees * square(scale(i, j)) > least_square * scale(i, i) * scale(j, j);
  };
  const SparseDraw independent = sparse_draw(Matrix::identity(model.size()), 0, [&](int i, int j) {
    return graph.adjacent(i, j) || is_plain(i, j);
  });
  CovarianceChain chain(model, independent, {});
  for (int sweep = 0; sweep < kSettlingSweeps; ++sweep) chain.settle(random, poll);
  return chain.draw();
}

std::unique_ptr<Chain> covariance_chain(const GraphModel& model, const SparseDraw& start,
                                        const Memory& memory) {
  return std::make_unique<CovarianceChain>(model, start, memory);
}

}  // namespace wishgraph
