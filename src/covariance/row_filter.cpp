#include "covariance/row_filter.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "covariance/block_gibbs.h"
#include "kernels/kernels.h"
#include "numeric/resampler.h"

namespace wishgraph {
namespace {

// Annealing costs far more than the rows, so only one particle in this many goes through it.
constexpr int kRowsPerAnnealed = 8;

// What all particles share. A residual is live from its own row to that of its last neighbour, and
// holds a slot for that time.
struct FilterPlan {
  CovWishart target;
  Matrix start;
  Matrix change;    // U less `start`
  Vector progress;  // the share of the change before each step, and after the last
  std::vector<int> slots;
  int slot_count = 0;
  std::vector<Vertices> live;             // before each row
  std::vector<std::vector<int>> entries;  // where each row's free entries are in L
  double log_row_constants = 0;
  double cost = 0;
};

FilterPlan make_plan(const CovWishart& distribution, const Annealing& annealing) {
  const Graph& graph = distribution.graph;
  const BlockGibbs gibbs(distribution);
  FilterPlan plan;
  plan.target = distribution;
  const Matrix& start = plan.start = annealing.start;
  plan.change = distribution.scale;
  add_scaled(-1, start.column(0), plan.change.column(0), length(start.values()));
  const double stretch = std::max(annealing.stretch, 1.001);
  for (int step = 0; step < annealing.steps; ++step) {
    const double left = 1 - static_cast<double>(step) / annealing.steps;
    plan.progress.push_back(1 - (std::pow(stretch, left) - 1) / (stretch - 1));
  }
  plan.progress.push_back(1);
  plan.cost = annealing.steps * gibbs.cost() / kRowsPerAnnealed;
  plan.entries.resize(graph.size());
  Vertices live;
  std::vector<int> spare;
  for (int i = 0; i < graph.size(); ++i) {
    plan.live.push_back(live);
    if (spare.empty()) spare.push_back(plan.slot_count++);
    plan.slots.push_back(spare.back());
    spare.pop_back();
    live.push_back(i);
    const auto is_needed = [&](int v) {
      return graph.degree(v) > 0 && *(graph.neighbours(v).end() - 1) > i;
    };
    const auto ended = std::stable_partition(live.begin(), live.end(), is_needed);
    for (auto v = ended; v != live.end(); ++v) spare.push_back(plan.slots[*v]);
    live.erase(ended, live.end());

    const VertexRange later = graph.later(i);
    for (int a = 0; a < length(later); ++a)
      plan.entries[later[a]].push_back(gibbs.column_start(i) + a);
    const double count = length(graph.earlier(i));
    plan.log_row_constants += distribution.log_row_constant(i);
    plan.cost += 150 + (1 + count) * (20 + 0.3 * graph.size() + 0.1 * square(count));
  }
  return plan;
}

struct Particle {
  ModifiedCholesky state;
  // A column for each slot: the scatter of its residual with each live residual and each variable
  // that is still to come.
  Matrix scatter;
};

class RowFilter {
 public:
  RowFilter(const FilterPlan& plan, int count)
      : plan_(plan),
        graph_(plan.target.graph),
        gibbs_(plan.target),
        particles_(count, {{Vector(graph_.edge_count()), Vector(graph_.size())},
                           Matrix(graph_.size(), plan.slot_count)}),
        penalties_(count),
        weights_(count) {}

  double run(RandomStream& random, const Poll& poll) {
    log_estimate_ = plan_.log_row_constants;
    count_ = length(particles_);
    std::fill(penalties_.begin(), penalties_.end(), 0.0);
    for (int i = 0; i < graph_.size(); ++i) {
      poll();
      for (int k = 0; k < count_; ++k) penalties_[k] += draw_row(i, particles_[k], random);
      if (!resample(i + 1 == graph_.size(), random)) return -kInfinity;
    }
    const int offset = random.below(kRowsPerAnnealed);
    count_ /= kRowsPerAnnealed;
    for (int k = 0; k < count_; ++k)
      std::swap(particles_[k], particles_[k * kRowsPerAnnealed + offset]);
    const int steps = length(plan_.progress) - 1;
    for (int step = 0; step < steps; ++step) {
      anneal(plan_.progress[step], plan_.progress[step + 1], random, poll);
      if (!resample(step + 1 == steps, random)) return -kInfinity;
    }
    return log_estimate_;
  }

 private:
  // Moves the mean weight into the estimate, if `always` or the weights are uneven. Returns false
  // if every weight is zero.
  bool resample(bool always, RandomStream& random) {
    const WeightSums sums = kernels().weigh(penalties_.data(), weights_.data(), count_);
    if (sums.least_penalty == kInfinity) return false;
    if (!always && !sums.is_uneven(count_)) return true;
    log_estimate_ += sums.log_mean(count_);
    Resampler resampler(count_);
    const int copies = resampler.choose(weights_.data(), sums.sum, random.uniform());
    for (int k = 0; k < copies; ++k)
      particles_[resampler.target(k)] = particles_[resampler.source(k)];
    std::fill(penalties_.begin(), penalties_.end(), 0.0);
    return true;
  }

  // Returns minus twice the log of the part of the row's constant that depends on the particle.
  double draw_row(int i, Particle& particle, RandomStream& random) {
    const VertexRange earlier = graph_.earlier(i);
    const int count = length(earlier);
    const auto scatter_of = [&](int v) { return particle.scatter.column(plan_.slots[v]); };
    block_.reset(count, count);
    slopes_.resize(count);
    for (int b = 0; b < count; ++b) {
      slopes_[b] = scatter_of(earlier[b])[i];
      for (int a = b; a < count; ++a) block_(a, b) = scatter_of(earlier[b])[earlier[a]];
    }
    if (!try_cholesky(block_)) return kInfinity;
    solve_lower(block_, count, slopes_.data());
    const double residual = plan_.start(i, i) - dot(slopes_.data(), slopes_.data(), count);
    if (!(residual > 0)) return kInfinity;
    const double shape = plan_.target.row_shape(i);
    const double variance = particle.state.diagonal[i] = residual / (2 * random.gamma(shape));
    double own_scatter = residual;
    for (double& slope : slopes_) {
      const double noise = std::sqrt(variance) * random.normal();
      slope += noise;
      own_scatter += square(noise);
    }
    solve_upper(block_, count, slopes_.data());

    double* own = scatter_of(i);
    const Vertices& live = plan_.live[i];
    const int first = live.empty() ? i : live.front();
    std::copy(plan_.start.column(i) + first, plan_.start.column(i) + graph_.size(), own + first);
    for (const int v : live) own[v] = scatter_of(v)[i];
    for (int a = 0; a < count; ++a) {
      particle.state.lower[plan_.entries[i][a]] = slopes_[a];
      add_scaled(-slopes_[a], scatter_of(earlier[a]) + first, own + first, graph_.size() - first);
    }
    for (const int v : live) scatter_of(v)[i] = own[v];
    own[i] = own_scatter;
    return 2 * shape * std::log(residual) + log_determinant(block_);
  }

  void anneal(double from, double to, RandomStream& random, const Poll& poll) {
    const int cells = length(plan_.change.values());
    scale_ = plan_.start;
    add_scaled(to, plan_.change.column(0), scale_.column(0), cells);
    for (int k = 0; k < count_; ++k) {
      poll();
      gibbs_.invert(particles_[k].state);
      penalties_[k] += (to - from) * gibbs_.trace_with(plan_.change);
      if (to < 1) gibbs_.sweep(scale_, particles_[k].state, &random);
    }
  }

  const FilterPlan& plan_;
  const Graph& graph_;
  BlockGibbs gibbs_;
  std::vector<Particle> particles_;
  Vector penalties_;
  Vector weights_;
  int count_ = 0;  // of the particles in use
  double log_estimate_ = 0;
  Matrix block_;
  Matrix scale_;
  Vector slopes_;
};

}  // namespace

GroupSampler row_filter(const CovWishart& distribution, const Annealing& annealing) {
  const auto plan = std::make_shared<const FilterPlan>(make_plan(distribution, annealing));
  GroupSampler sampler;
  sampler.group_size = kRowsPerAnnealed * kVectorStep;
  sampler.cost = plan->cost;
  sampler.particle_doubles =
      (plan->slot_count + 1.0) * distribution.size() + distribution.graph.edge_count();
  sampler.sample = [plan](int groups, int size, Seed seed, const Poll& poll) {
    RandomStream random(seed);
    RowFilter filter(*plan, size);
    LogMean result;
    for (int group = 0; group < groups; ++group) result.add(filter.run(random, poll));
    return result;
  };
  return sampler;
}

}  // namespace wishgraph
