#include "enumeration/enumerate.h"

#include <algorithm>
#include <cmath>

#include "graph/homogeneous.h"
#include "kernels/special.h"
#include "numeric/failure.h"
#include "numeric/log_mean.h"

namespace wishgraph {
namespace {

// Even the constants of improbable graphs are this accurate, since they decide Bayes factors.
constexpr double kWorstConstantSe = 0.02;
// Sampling stops at this much work, in nanoseconds on a typical core, even short of the target.
constexpr double kMaxWork = 3e10;

class Enumerator {
 public:
  Enumerator(const GraphModel& model, const Runner& runner) : size_(model.size()) {
    list_allowed(model.edge_prior);
    if (model.family == GraphFamily::kHomogeneous) keep_homogeneous();
    table_ = tabulate_components(model, codes_, runner);
    result_.graphs.resize(codes_.size());
  }

  Enumeration run(double target_se, Seed seed, const Runner& runner) {
    const auto goal = [&] {
      weigh_graphs();
      // A probability's derivative by a log constant is at most the constant's expected use.
      Vector wanted = cheapest_variances(table_.constants, expected_uses(-1), target_se);
      result_.met_target = true;
      for (int c = 0; c < length(wanted); ++c) {
        wanted[c] = std::min(wanted[c], square(kWorstConstantSe));
        const LogConstant& constant = table_.constants[c];
        result_.met_target &= constant.variance() <= wanted[c] && constant.is_reliable();
        result_.method = std::max(result_.method, constant.method());
      }
      return wanted;
    };
    RefineOptions options;
    options.max_work = kMaxWork;
    refine(table_.constants, goal, options, seed, runner);
    const Vector uses = expected_uses(-1);
    add_graph_errors(uses);
    for (int pair = 0; pair < pair_count(size_); ++pair) add_pair(pair, uses);
    return std::move(result_);
  }

 private:
  void list_allowed(const EdgePrior& prior) {
    codes_ = {0};
    log_priors_ = {0};
    std::vector<int> edge_counts{0};
    for (int j = 1; j < size_; ++j) {
      for (int i = 0; i < j; ++i) {
        const int bit = 1 << pair_index(i, j);
        const int listed = length(codes_);
        for (int g = 0; g < listed; ++g) {
          if (prior.is_free(i, j)) {
            codes_.push_back(codes_[g] | bit);
            log_priors_.push_back(
                log_priors_[g] + std::log(prior.pair_odds(i, j) * prior.size_odds(edge_counts[g])));
            edge_counts.push_back(edge_counts[g] + 1);
          } else if (prior.is_forced(i, j)) {
            codes_[g] |= bit;
          }
        }
      }
    }
  }

  void keep_homogeneous() {
    int kept = 0;
    for (int g = 0; g < length(codes_); ++g) {
      if (!is_homogeneous(decode_graph(size_, codes_[g]))) continue;
      codes_[kept] = codes_[g];
      log_priors_[kept++] = log_priors_[g];
    }
    if (kept == 0) throw Failure("no_homogeneous_graph");
    codes_.resize(kept);
    log_priors_.resize(kept);
  }

  void weigh_graphs() {
    LogMean mean;
    for (int g = 0; g < length(codes_); ++g) {
      const EvidenceFormula& formula = table_.formulas[g];
      ListedGraph& graph = result_.graphs[g];
      graph = {codes_[g], formula.decomposable, formula.exact};
      for (const auto [c, coefficient] : formula.uses) {
        graph.log_evidence += coefficient * table_.constants[c].estimate();
        graph.log_evidence_variance += square(coefficient) * table_.constants[c].variance();
      }
      graph.log_probability = graph.log_evidence + log_priors_[g];
      mean.add(graph.log_probability);
    }
    const double log_total = mean.log_sum();
    probabilities_.clear();
    for (ListedGraph& graph : result_.graphs) {
      graph.log_probability -= log_total;
      probabilities_.push_back(std::exp(graph.log_probability));
    }
  }

  // For each constant, the posterior mean of its coefficient; with `pair` not negative, of its
  // coefficient times the indicator of that edge.
  Vector expected_uses(int pair) const {
    Vector uses(table_.constants.size(), 0.0);
    for (int g = 0; g < length(codes_); ++g) {
      if (pair >= 0 && !has_pair(codes_[g], pair)) continue;
      for (const auto [c, coefficient] : table_.formulas[g].uses) {
        uses[c] += coefficient * probabilities_[g];
      }
    }
    return uses;
  }

  // By the delta method. The constants are independent, but graphs share them.
  void add_graph_errors(const Vector& uses) {
    double common = 0;
    for (int c = 0; c < length(uses); ++c) {
      common += square(uses[c]) * table_.constants[c].variance();
    }
    for (int g = 0; g < length(codes_); ++g) {
      double variance = common;
      for (const auto [c, coefficient] : table_.formulas[g].uses) {
        variance += coefficient * (coefficient - 2 * uses[c]) * table_.constants[c].variance();
      }
      ListedGraph& graph = result_.graphs[g];
      graph.probability_variance = std::max(variance, 0.0) * square(probabilities_[g]);
    }
  }

  // The log odds of an edge, if each graph has the weight exp(log_weight(its number)).
  template <typename LogWeight>
  double edge_log_odds(int pair, const LogWeight& log_weight) const {
    LogMean present;
    LogMean absent;
    for (int g = 0; g < length(codes_); ++g) {
      (has_pair(codes_[g], pair) ? present : absent).add(log_weight(g));
    }
    return present.log_sum() - absent.log_sum();
  }

  void add_pair(int pair, const Vector& uses) {
    const double log_odds =
        edge_log_odds(pair, [&](int g) { return result_.graphs[g].log_probability; });
    const double probability = 1 / (1 + std::exp(-log_odds));
    const Vector joint = expected_uses(pair);
    double variance = 0;
    for (int c = 0; c < length(uses); ++c) {
      variance += square(joint[c] - probability * uses[c]) * table_.constants[c].variance();
    }
    result_.pairs.push_back(
        {log_odds, variance, edge_log_odds(pair, [&](int g) { return log_priors_[g]; })});
  }

  int size_;
  std::vector<int> codes_;
  Vector log_priors_;
  Vector probabilities_;
  ComponentTable table_;
  Enumeration result_;
};

}  // namespace

Enumeration enumerate_graphs(const GraphModel& model, double target_se, Seed seed,
                             const Runner& runner) {
  return Enumerator(model, runner).run(target_se, seed, runner);
}

}  // namespace wishgraph
