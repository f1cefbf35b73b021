#include "skew_chain/skew_chain.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "chains/tempering.h"
#include "skew_chain/skew_replica.h"

namespace wishgraph {
namespace {

// A state with its own missing cells, and so its own model.
struct Replica {
  Replica(GraphModel first_model, HiddenColumn* hidden, const SparseDraw& start,
          const Memory& memory)
      : model(std::move(first_model)), chain(model, hidden, start, memory) {}

  GraphModel model;
  SkewReplica chain;
  Vector cells;
};

class SkewChain : public Chain {
 public:
  SkewChain(const GraphModel& model, HiddenColumn* hidden, const SparseDraw& start,
            const Memory& memory)
      : model_(model), first_model_(model), hidden_(hidden) {
    if (hidden != nullptr) powers_ = recall_powers(memory);
    if (memory.count("seeded_rank") > 0)
      seeded_rank_ = static_cast<int>(recall(memory, "seeded_rank", 1)[0]);
    replicas_.push_back(std::make_unique<Replica>(model, hidden, start, memory));
    for (int rung = 1; rung < length(powers_); ++rung) {
      const Memory own = part_of(memory, replica_prefix(rung));
      if (own.empty()) break;
      add_replica(own);
    }
  }

  void sweep(RandomStream& random, const Poll& poll) override {
    top().enter_stand_in(random);
    if (seeded_rank_) top().seed_skewness(*seeded_rank_);
    seeded_rank_.reset();
    if (hidden_ != nullptr) replicas_[0]->cells = hidden_->missing_cells();
    while (replicas_.size() < powers_.size()) add_replica(saved(*replicas_[0]));
    for (int rung = 0; rung < length(powers_); ++rung) {
      use_cells(rung);
      replicas_[rung]->chain.move_loadings(powers_[rung], random, poll);
    }
    exchange_replicas(
        replicas_, powers_, [](const auto& replica) { return replica->chain.log_likelihood(); },
        random);
    use_cells(0);
    merit_ = std::max(merit_, top().merit());
    top().sweep(random, poll);
  }

  void learn_prior(RandomStream& random, const Poll& poll) override {
    top().learn_prior(random, poll);
    for (int rung = 1; rung < length(replicas_); ++rung) replicas_[rung]->chain.copy_prior(top());
  }

  void add_edge_probabilities(Matrix& sums) const override { top().add_edge_probabilities(sums); }
  void observe() override { replicas_[0]->model.posterior_scale = model_.posterior_scale; }
  void rescale(const Vector& factors) override { top().rescale(factors); }
  SparseDraw draw() override { return top().draw(); }
  Matrix precision() override { return top().precision(); }
  Vector variances() override { return top().variances(); }
  Vector scale_degrees() const override { return top().scale_degrees(); }

  void save(Memory& memory) const override {
    top().save(memory);
    memory["powers"] = powers_;
    memory["merit"] = {merit_};
    for (int rung = 1; rung < length(replicas_); ++rung) {
      for (auto& [name, values] : saved(*replicas_[rung]))
        memory[replica_prefix(rung) + name] = std::move(values);
    }
  }

 private:
  SkewReplica& top() const { return replicas_[0]->chain; }
  void use_cells(int rung) {
    if (hidden_ != nullptr) hidden_->set_missing_cells(replicas_[rung]->cells);
  }

  static Memory saved(Replica& replica) {
    const SparseDraw draw = replica.chain.draw();
    Memory memory{{"matrix", draw.dense().values()},
                  {"log_determinant", {draw.log_determinant}},
                  {"scale", replica.model.posterior_scale.values()},
                  {"cells", replica.cells}};
    memory["graph"].assign(pair_count(replica.model.size()), 0);
    for (const int pair : draw.pairs) memory["graph"][pair] = 1;
    replica.chain.save_stand_in(memory);
    return memory;
  }

  void add_replica(const Memory& memory) {
    const int size = model_.size();
    const auto square_matrix = [&](const char* name) {
      Matrix result(size, size);
      const Vector values = recall(memory, name, result.values().size());
      std::copy(values.begin(), values.end(), result.column(0));
      return result;
    };
    const Vector graph = recall(memory, "graph", pair_count(size));
    const SparseDraw start =
        sparse_draw(square_matrix("matrix"), recall(memory, "log_determinant", 1)[0],
                    [&](int i, int j) { return graph[pair_index(i, j)] != 0; });
    Replica& replica =
        *replicas_.emplace_back(std::make_unique<Replica>(first_model_, hidden_, start, memory));
    replica.model.posterior_scale = square_matrix("scale");
    replica.cells = recall(memory, "cells", hidden_->missing_cells().size());
    replica.chain.copy_prior(top());
  }

  const GraphModel& model_;
  GraphModel first_model_;  // a chain's partners follow this, and never the missing cells
  HiddenColumn* hidden_;
  Vector powers_{1};
  std::optional<int> seeded_rank_;
  double merit_ = -kInfinity;                       // the greatest since the chain was made
  std::vector<std::unique_ptr<Replica>> replicas_;  // all but the first stay in the stand-in
};

}  // namespace

std::unique_ptr<Chain> skew_chain(const GraphModel& model, HiddenColumn* hidden,
                                  const SparseDraw& start, const Memory& memory) {
  return std::make_unique<SkewChain>(model, hidden, start, memory);
}

}  // namespace wishgraph
