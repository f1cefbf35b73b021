#include "hiw/draws.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "graph/prime_components.h"
#include "hiw/component_draws.h"
#include "hiw/particle_filter.h"
#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// Amounts of work, in nanoseconds on a typical core. Exact draws are always worth the first, and
// never attempted beyond the second.
constexpr double kSlightWork = 1e8;
constexpr double kHopelessWork = 3e11;
// Less than this is not worth a task of its own.
constexpr double kLeastTaskWork = 2e5;
constexpr int kMaxTasks = 64;
constexpr int kMaxChains = 8;

enum class DrawMethod { kDirect, kRejection, kGibbs };

class ComponentSampler {
 public:
  ComponentSampler(double delta, const PartialMatrix& scale, const Component& component)
      : delta_(delta), vertices_(component.vertices) {
    if (component.complete) {
      vertices_ = component.separator;
      for (const int v : component.residual()) vertices_.push_back(v);
    }
    for (const int v : vertices_) units_.push_back(1 / std::sqrt(scale(v, v)));
    for (const int v : component.separator) separator_.push_back(index_of(component.vertices, v));
  }

  void prepare_complete(const PartialMatrix& correlations) {
    factor_ = correlations.block(vertices_);
    if (!try_cholesky(factor_)) throw Failure("no_completion");
    cost_ = 300 + square(length(vertices_)) * (10 + 0.2 * length(vertices_));
  }

  void prepare_incomplete(const PartialMatrix& correlations, int count, DrawRequest request,
                          Seed seed, const Poll& poll) {
    wishart_.emplace(delta_, correlations.induced(vertices_), poll);
    const double sweep_cost = gibbs_sweep_cost(wishart_->graph);
    const double gibbs_work = (2 * kLeastPilotSweeps + 5.0 * count) * sweep_cost;
    const double allowed =
        request == DrawRequest::kExact ? kHopelessWork : std::max(kSlightWork, 3 * gibbs_work);
    method_ = DrawMethod::kRejection;
    if (request != DrawRequest::kGibbs && plan_rejection(allowed / count, count, seed, poll))
      return;
    if (request == DrawRequest::kExact) throw Failure("exact_hopeless");
    method_ = DrawMethod::kGibbs;
    plan_ = {};
    gibbs_ = start_gibbs(*wishart_, count, seed.child(0), poll);
    cost_ = gibbs_.thinning * sweep_cost;
  }

  const GibbsStart& gibbs() const { return gibbs_; }
  double cost() const { return cost_; }

  void draw(int count, double* out, int size, RandomStream& random, const Poll& poll) const {
    const DrawTarget target{out, size, vertices_, units_};
    if (method_ == DrawMethod::kDirect) {
      draw_complete(delta_, factor_, length(separator_), count, target, random, poll);
    } else if (method_ == DrawMethod::kRejection) {
      draw_by_rejection(wishart_->graph, plan_, acceptance_, count, target, random, poll);
    } else {
      blaming(vertices_,
              [&] { draw_by_gibbs(*wishart_, gibbs_, separator_, count, target, random, poll); });
    }
  }

 private:
  // Returns whether an exact draw costs no more than `allowed`. The pilot's particles are not used
  // again, so the choice cannot bias the draws.
  bool plan_rejection(double allowed, int count, Seed seed, const Poll& poll) {
    try {
      plan_ = make_row_plan(*wishart_, PlanFor::kDraws, separator_, 0, poll);
    } catch (const Failure&) {
      return false;
    }
    const auto set_cost = [&](double log_constant) {
      acceptance_ = std::min(std::exp(log_constant - plan_.log_bound), 1.0);
      // When few proposals are accepted, most are dropped early.
      cost_ = plan_.cost * (1 + 0.3 / acceptance_);
    };
    set_cost(sample_groups(plan_, 1, 32, seed.child(1), poll).estimate());
    const bool is_beyond_hope = cost_ > 1e12 * allowed && acceptance_ > 0;
    if (count * cost_ > kSlightWork / 10 && !is_beyond_hope) {
      const auto score = [](const RowPlan& plan) { return plan.log_bound + std::log(plan.cost); };
      plan_ = best_row_plan(*wishart_, PlanFor::kDraws, separator_, 8, score, poll);
      set_cost(sample_groups(plan_, 2, 256, seed.child(2), poll).estimate());
    }
    return cost_ <= allowed;
  }

  double delta_;
  Vertices vertices_;
  Vector units_;
  Vertices separator_;  // numbered within the component
  DrawMethod method_ = DrawMethod::kDirect;
  double cost_ = 0;  // of one draw
  Matrix factor_;
  std::optional<PrimeWishart> wishart_;
  RowPlan plan_;
  double acceptance_ = 1;
  GibbsStart gibbs_;
};

}  // namespace

DrawReport draw_gwishart(double delta, const PartialMatrix& scale, int count, DrawRequest request,
                         double* out, Seed seed, const Runner& runner) {
  const PartialMatrix correlations = scale.correlations();
  std::vector<ComponentSampler> samplers;
  DrawReport report;
  double work = 0;
  for (const Component& component : prime_components(scale.graph(), runner.poll)) {
    const Seed pilot_seed = seed.child(0).child(samplers.size());
    ComponentSampler& sampler = samplers.emplace_back(delta, scale, component);
    blaming(component.vertices, [&] {
      if (component.complete) {
        sampler.prepare_complete(correlations);
      } else {
        sampler.prepare_incomplete(correlations, count, request, pilot_seed, runner.poll);
      }
    });
    work += count * sampler.cost();
    report.thinning = std::max(report.thinning, sampler.gibbs().thinning);
    report.has_mixed = report.has_mixed && sampler.gibbs().has_mixed;
  }

  // Each task makes a run of consecutive draws, with a Gibbs chain of its own where one is needed.
  const int most =
      report.thinning > 0 ? std::min(kMaxChains, 1 + count / 32) : std::min(kMaxTasks, count);
  const int tasks = static_cast<int>(std::clamp<double>(work / kLeastTaskWork, 1, most));
  const int size = scale.size();
  runner.run(tasks, [&](int task) {
    const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(count) * task / tasks;
    const std::ptrdiff_t last = static_cast<std::ptrdiff_t>(count) * (task + 1) / tasks;
    RandomStream random(seed.child(1 + task));
    for (const ComponentSampler& sampler : samplers) {
      runner.poll();
      sampler.draw(static_cast<int>(last - first), out + first * size * size, size, random,
                   runner.poll);
    }
  });
  return report;
}

void invert_each(double* matrices, int size, int count, const Runner& runner) {
  const std::ptrdiff_t cells = static_cast<std::ptrdiff_t>(size) * size;
  runner.run(count, [&](int draw) {
    Matrix matrix(size, size);
    std::copy_n(matrices + draw * cells, cells, matrix.column(0));
    if (!try_cholesky(matrix)) throw Failure("singular_draw");
    std::copy_n(inverse(matrix).column(0), cells, matrices + draw * cells);
  });
}

}  // namespace wishgraph
