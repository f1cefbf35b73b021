#include "skew_chain/skew_replica.h"

#include <cmath>

namespace wishgraph {

SkewReplica::SkewReplica(GraphModel& model, HiddenColumn* hidden, const SparseDraw& start,
                         const Memory& memory)
    : ConcentrationChain(model, start, memory),
      scale_(model.posterior_scale),
      rows_(hidden),
      hidden_(size_ - 1),
      gain_(model, hidden),
      linear_(size_),
      whitened_(size_),
      join_odds_(size_) {
  skewness_.squared_shape = recall(memory, "squared_shape", 1)[0];
  skewness_.error = recall(memory, "error", 1)[0];
}

void SkewReplica::save_stand_in(Memory& memory) const {
  memory["inverse"] = state_.packed_inverse();
  memory["squared_shape"] = {skewness_.squared_shape};
  memory["error"] = {skewness_.error};
}

void SkewReplica::sweep(RandomStream& random, const Poll& poll) {
  leave_stand_in(random);

  // The sweep takes the hidden variable's mean as unknown. That matters to its marginal precision
  // alone, which is independent of all else, and is drawn before the sweep and after it.
  start_column(hidden_);
  state_.draw(random);
  ConcentrationChain::sweep(random, poll);
  if (rows_ != nullptr) {
    const double rows = model_.data_degrees + 1;
    const double squares = scale_(hidden_, hidden_) + rows * square(rows_->hidden_mean());
    start_hidden();
    finish_hidden(1, 2 * random.gamma((model_.hidden_delta + rows) / 2) / squares);
  } else if (model_.hidden_delta != model_.delta) {
    start_hidden();
    finish_hidden(1, 2 * random.gamma(model_.hidden_delta / 2));
  }
  show_edges();
}

void SkewReplica::learn_prior(RandomStream& random, const Poll& poll) {
  find_odds(poll);
  for (int j = 0; j < hidden_; ++j) odds_[j][hidden_] = odds_[hidden_][j] = join_odds_[j];
  prior_.learn(odds_, random, poll);
}

// Makes the odds those of the edges that a user sees, and of being skewed.
void SkewReplica::show_edges() {
  for (int j = 0; j < hidden_; ++j) odds_[j][hidden_] = odds_[hidden_][j] = 0;
  graph_.for_neighbours(hidden_, [&](int j) {
    odds_[j][hidden_] = odds_[hidden_][j] = kInfinity;
    graph_.for_neighbours(hidden_, [&](int k) { odds_[j][k] = k == j ? 0 : kInfinity; });
  });
}

// Sets `whitened_` to what finish() takes for column j as it is.
void SkewReplica::whiten(int j) {
  const double* column = state_.matrix().column(j);
  for (int a = 0; a < state_.neighbour_count(); ++a) {
    const double* row = state_.whitened_row(a);
    whitened_[a] = 0;
    graph_.for_neighbours(j, [&](int k) { whitened_[a] += row[k] * column[k]; });
  }
}

// Begins a step for the hidden column. Returns the part of its diagonal that the others explain.
double SkewReplica::start_hidden() {
  start_column(hidden_);
  whiten(hidden_);
  return dot(whitened_.data(), whitened_.data(), state_.neighbour_count());
}
void SkewReplica::finish_hidden(double factor, double schur) {
  for (int a = 0; a < state_.neighbour_count(); ++a) whitened_[a] *= factor;
  state_.finish(whitened_.data(), schur);
  state_.apply_updates();
}

// Rescales the hidden column, so that the others explain `ratio` times as much of its `diagonal`
// as they leave.
void SkewReplica::reshape_hidden(double explained, double ratio, double diagonal) {
  const double schur = diagonal / (1 + ratio);
  finish_hidden(explained > 0 ? std::sqrt(schur * ratio / explained) : 1, schur);
}

void SkewReplica::enter_stand_in(RandomStream& random) {
  const double variance = state_.inverse_at(hidden_, hidden_);
  const double unit = std::sqrt(state_.matrix()(hidden_, hidden_));
  const double explained = start_hidden();
  skewness_.squared_shape = explained * variance;
  if (rows_ != nullptr) {
    skewness_.error =
        gain_.draw_error(skewness_.squared_shape, rows_->hidden_mean() * unit, random);
  }
  reshape_hidden(explained, kHalfNormalVariance * skewness_.squared_shape, 1);
}

// The hidden variable has no units, so the prior gives its scale.
void SkewReplica::leave_stand_in(RandomStream& random) {
  const double diagonal = 2 * random.gamma((model_.hidden_delta + graph_.degree(hidden_)) / 2);
  reshape_hidden(start_hidden(), skewness_.squared_shape, diagonal);
  if (rows_ == nullptr) return;
  const Vector scatter = rows_->redraw(gain_.selection(skewness_), 1 / std::sqrt(diagonal), random);
  for (int j = 0; j < size_; ++j) scale_.set_symmetric(j, hidden_, scatter[j]);
  scale_(hidden_, hidden_) += 1;
}

}  // namespace wishgraph
