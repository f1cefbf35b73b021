#include "sampler/between_graph.h"

#include <cmath>
#include <string>
#include <utility>

namespace wishgraph {
namespace {

constexpr const char* kPrefix = "rows.graph.";
constexpr double kDelta = 3;
// The means cost far more than their graph, which so gets this many sweeps for each of their
// updates.
constexpr int kSweeps = 2;
// The prior's constant is always corrected edge by edge, with a probe after so many updates.
constexpr double kProbeInterval = 16;

// Its first posterior scale only suggests which variables are correlated.
GraphModel between_model(const Table& table) {
  const int size = table.values.columns();
  Matrix scale = inner_square(table.offsets.column(0), table.subject_count, size);
  scale.rescale(reciprocals(table.between));
  for (int j = 0; j < size; ++j) scale(j, j) += 1;
  return {GraphFamily::kConcentration,
          EdgePrior(size, 1, table.between_shape),
          kDelta,
          Matrix::identity(size),
          table.subject_count - 1.0,
          scale,
          {},
          {},
          kDelta};
}

SparseDraw stored_draw(int size, const Memory& memory) {
  Matrix matrix = Matrix::identity(size);
  restore(memory, "matrix", matrix);
  return sparse_draw(matrix, recall(memory, "log_determinant", 1)[0],
                     [&](int i, int j) { return matrix(i, j) != 0; });
}

}  // namespace

BetweenGraph::BetweenGraph(const Table& table, const Memory& memory, const Poll& poll)
    : poll_(poll),
      model_(between_model(table)),
      chain_(model_, stored_draw(model_.size(), part_of(memory, kPrefix)),
             part_of(memory, kPrefix)),
      draws_(recall(memory, std::string(kPrefix) + "draws", 1)) {}

Matrix BetweenGraph::draw(Matrix posterior_scale, RandomStream& random) {
  model_.posterior_scale = std::move(posterior_scale);
  sums_.reset(padded(model_.size()), model_.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    chain_.sweep(random, poll_);
    chain_.add_edge_probabilities(sums_);
  }
  if (std::fmod(draws_[0]++, kProbeInterval) == 0) chain_.learn_prior(random, poll_);
  return chain_.precision();
}

void BetweenGraph::add_probabilities(Vector& probabilities) const {
  for (int j = 1; j < model_.size(); ++j) {
    for (int i = 0; i < j; ++i)
      probabilities.push_back((sums_(i, j) + sums_(j, i)) / (2 * kSweeps));
  }
}

Arrows BetweenGraph::edges() {
  const Matrix matrix = chain_.precision();
  Arrows result;
  for (int j = 1; j < model_.size(); ++j) {
    for (int i = 0; i < j; ++i) {
      if (matrix(i, j) == 0) continue;
      result.numbers.push_back(pair_index(i, j));
      result.values.push_back(-matrix(i, j) / std::sqrt(matrix(i, i) * matrix(j, j)));
    }
  }
  return result;
}

void BetweenGraph::save(Memory& memory) {
  Memory own{{"matrix", chain_.precision().values()},
             {"log_determinant", {chain_.draw().log_determinant}},
             {"draws", draws_}};
  chain_.save(own);
  for (auto& [name, values] : own) memory[kPrefix + name] = std::move(values);
}

}  // namespace wishgraph
