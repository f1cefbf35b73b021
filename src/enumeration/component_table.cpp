#include "enumeration/component_table.h"

#include <algorithm>

#include "hiw/component_sum.h"
#include "hiw/exact_constant.h"
#include "hiw/prime_constant.h"
#include "kernels/special.h"
#include "model/complete_gain.h"
#include "model/homogeneous_model.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A connected subgraph is known by its edges alone, so their code is its key.
int encode(const Graph& graph, const Vertices& labels) {
  int code = 0;
  for (const auto [i, j] : graph.edges()) code |= 1 << pair_index(labels[i], labels[j]);
  return code;
}

int mask_of(const Vertices& vertices) {
  int mask = 0;
  for (const int v : vertices) mask |= 1 << v;
  return mask;
}

PartialMatrix on_graph(const Matrix& matrix, const Graph& graph, const Vertices& labels) {
  return {graph, [&](int i, int j) { return matrix(labels[i], labels[j]); }};
}

class TableBuilder {
 public:
  explicit TableBuilder(const GraphModel& model)
      : model_(model),
        share_relabelled_priors_(is_diagonal(model.prior_scale)),
        complete_gain_(1 << model.size()),
        prior_index_(1 << pair_count(model.size()), -1),
        posterior_index_(prior_index_) {
    CompleteGain gain(model);
    for (int mask = 1; mask < length(complete_gain_); ++mask) {
      Vertices set;
      for (int v = 0; v < model.size(); ++v) {
        if ((mask >> v & 1) != 0) set.push_back(v);
      }
      complete_gain_[mask] = gain(set);
    }
  }

  // The parts of a graph's formula that need no shared state, so that threads can find them.
  struct Draft {
    double exact = 0;
    std::vector<std::pair<int, Vertices>> incomplete;
  };

  Draft draft(int code, const Poll& poll) const {
    const Graph graph = decode_graph(model_.size(), code);
    Draft result;
    const auto complete_term = [&](const Vertices& set) { return complete_gain_[mask_of(set)]; };
    const auto incomplete_term = [&](const Vertices& vertices) {
      const Graph part = graph.induced(vertices);
      result.incomplete.emplace_back(encode(part, vertices), vertices);
      return log_rescaling(model_.posterior_delta(),
                           on_graph(model_.posterior_scale, part, vertices)) -
             log_rescaling(model_.delta, on_graph(model_.prior_scale, part, vertices));
    };
    result.exact = sum_over_components(graph, poll, complete_term, incomplete_term) -
                   model_.data_degrees * model_.size() * kLogTwoPi / 2;
    return result;
  }

  EvidenceFormula link(const Draft& draft) {
    EvidenceFormula formula{draft.exact, draft.incomplete.empty(), {}};
    // Without data the two constants of a component cancel.
    if (model_.data_degrees == 0) return formula;
    for (const auto& [code, vertices] : draft.incomplete) {
      if (posterior_index_[code] < 0) posterior_index_[code] = request(code, vertices, false);
      if (prior_index_[code] < 0) share_prior(code, request(code, vertices, true));
      formula.uses.push_back({posterior_index_[code], 1});
      const auto same = std::find_if(
          formula.uses.begin(), formula.uses.end(),
          [index = prior_index_[code]](EvidenceFormula::Use use) { return use.constant == index; });
      if (same == formula.uses.end()) {
        formula.uses.push_back({prior_index_[code], -1});
      } else {
        same->coefficient -= 1;
      }
    }
    return formula;
  }

  std::vector<LogConstant> prepare(const Runner& runner) const {
    return make_in_parallel<LogConstant>(length(requests_), runner, [&](int i) {
      const Request& wanted = requests_[i];
      const Graph part = decode_graph(model_.size(), wanted.code).induced(wanted.vertices);
      const Matrix& scale = wanted.is_prior ? model_.prior_scale : model_.posterior_scale;
      return blaming(wanted.vertices, [&] {
        return prime_constant(wanted.is_prior ? model_.delta : model_.posterior_delta(),
                              on_graph(scale, part, wanted.vertices).correlations(), true,
                              runner.poll);
      });
    });
  }

 private:
  struct Request {
    int code;
    Vertices vertices;
    bool is_prior;
  };

  int request(int code, const Vertices& vertices, bool is_prior) {
    requests_.push_back({code, vertices, is_prior});
    return length(requests_) - 1;
  }

  // With a diagonal D, the prior constant of a component depends on its shape alone.
  void share_prior(int code, int index) {
    const Graph graph = decode_graph(model_.size(), code);
    Vertices labels = all_vertices(model_.size());
    do {
      prior_index_[encode(graph, labels)] = index;
    } while (share_relabelled_priors_ && std::next_permutation(labels.begin(), labels.end()));
  }

  const GraphModel& model_;
  bool share_relabelled_priors_;
  Vector complete_gain_;  // log I(posterior) - log I(prior), for each complete set
  std::vector<int> prior_index_;
  std::vector<int> posterior_index_;
  std::vector<Request> requests_;
};

}  // namespace

Graph decode_graph(int size, int code) {
  std::vector<Edge> edges;
  edges.reserve(pair_count(size));
  for (int j = 1; j < size; ++j) {
    for (int i = 0; i < j; ++i) {
      if (has_pair(code, pair_index(i, j))) edges.push_back({i, j});
    }
  }
  return {size, edges};
}

ComponentTable tabulate_components(const GraphModel& model, const std::vector<int>& codes,
                                   const Runner& runner) {
  if (model.family == GraphFamily::kHomogeneous) {
    const auto formula = [&](int g) {
      return EvidenceFormula{
          homogeneous_log_evidence(model, decode_graph(model.size(), codes[g])), true, {}};
    };
    return {make_in_parallel<EvidenceFormula>(length(codes), runner, formula), {}};
  }
  TableBuilder builder(model);
  std::vector<TableBuilder::Draft> drafts(codes.size());
  runner.run(length(codes), [&](int g) { drafts[g] = builder.draft(codes[g], runner.poll); });
  ComponentTable table;
  for (const TableBuilder::Draft& draft : drafts) table.formulas.push_back(builder.link(draft));
  table.constants = builder.prepare(runner);
  return table;
}

}  // namespace wishgraph
