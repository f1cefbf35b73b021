// One state of the chain over skew-normal graphs: the concentration chain on the variables and one
// hidden variable, with moves in which that variable is integrated out. Those are made in the
// stand-in of stand_in.h, whose matrix then takes the place of K. docs/methods.md derives them.
#ifndef WISHGRAPH_SKEW_CHAIN_SKEW_REPLICA_H_
#define WISHGRAPH_SKEW_CHAIN_SKEW_REPLICA_H_

#include <array>
#include <cmath>

#include "chains/concentration_chain.h"
#include "skew_chain/stand_in.h"

namespace wishgraph {

// The log of the integral of exp(-precision x^2 / 2 - linear x) over x.
inline double log_normal_integral(double precision, double linear) {
  return (kLogTwoPi - std::log(precision) + linear * linear / precision) / 2;
}

class SkewReplica : public ConcentrationChain {
 public:
  // `hidden` is null for the prior alone. The replica changes it, and its column of the model's
  // posterior scale. Both must outlive the replica.
  SkewReplica(GraphModel& model, HiddenColumn* hidden, const SparseDraw& start,
              const Memory& memory);

  void enter_stand_in(RandomStream& random);
  // Updates every loading of the stand-in, with the skewness in the likelihood to this `power`.
  void move_loadings(double power, RandomStream& random, const Poll& poll);
  // The log of what is raised to that power, after those moves.
  double log_likelihood() const { return log_gain_.fit; }
  double merit() const { return gain_.merit(skewness_, log_gain_); }
  // Gives a clear skewness to one variable, in a state that has none. Every variable and sign is
  // ranked by its fit, and `rank` chooses among them, with 0 for the best.
  void seed_skewness(int rank);
  // Leaves the stand-in, draws the hidden variable, and makes the ordinary sweep.
  void sweep(RandomStream& random, const Poll& poll) override;

  void learn_prior(RandomStream& random, const Poll& poll) override;
  void copy_prior(const SkewReplica& other) { prior_.copy_correction(other.prior_); }
  // What a replica in the stand-in needs beside its draw and the correction.
  void save_stand_in(Memory& memory) const;

 private:
  static constexpr int kNoVertex = -1;

  // The entries of column j that a move may change: that with the hidden variable, and that with
  // one skewed variable. An absent edge has an entry of zero.
  struct Entries {
    bool is_skewed;
    bool is_joined;
    double hidden;
    double other;
  };

  // exp(-(x'Hx) / 2 - r'x) for x = (hidden, other).
  struct EntryDensity {
    double hh, ho, oo;
    double rh, ro;

    // The log of its integral over the other entry.
    double log_integral(double hidden) const { return log_normal_integral(oo, ro + ho * hidden); }
    double draw_other(double hidden, RandomStream& random) const {
      return random.normal() / std::sqrt(oo) - (ro + ho * hidden) / oo;
    }
    // H and r of the hidden entry alone, with the other integrated out.
    double precision() const { return hh - ho * ho / oo; }
    double linear() const { return rh - ho * ro / oo; }
  };

  // skew_replica.cpp
  void show_edges();
  void whiten(int j);
  double start_hidden();
  void finish_hidden(double factor, double schur);
  void reshape_hidden(double explained, double ratio, double diagonal);
  void leave_stand_in(RandomStream& random);

  // skew_loadings.cpp
  bool accepts(double log_ratio, RandomStream& random);
  void shift_location(RandomStream& random);
  Entries entries_of(int j, int other) const;
  EntryDensity start_entries(int j, int other);
  void propose_entries(int j, const EntryDensity& density, const Entries& entries);
  bool try_entries(int j, int other, const EntryDensity& density, const Entries& entries,
                   double log_ratio, RandomStream& random);
  void set_entries(int j, int other, const Entries& entries);
  void set_edges(int j, int other, const Entries& entries);
  double random_spread(RandomStream& random) const;
  void shift_loading(int j, RandomStream& random);
  int choose_other(int j, RandomStream& random) const;
  std::array<double, 4> log_edge_priors(int j, int other);
  void redraw_entries(int j, RandomStream& random);

  // skew_jumps.cpp
  void reflect(RandomStream& random);
  void force_entries(int j, int other, const Entries& entries);
  Skewness only_loading(int j, double shape) const;
  void hand_over(RandomStream& random);
  double force_loading(int j, int other, double loading, RandomStream& random);
  void jump_pair(const SkewedPair& pair, RandomStream& random);

  Matrix& scale_;
  HiddenColumn* rows_;
  int hidden_;
  StandInGain gain_;
  // Of the stand-in, and of a proposal for it.
  Skewness skewness_{};
  Skewness proposal_{};
  LogGain log_gain_{};
  double power_ = 1;
  // For the present step.
  Vector linear_;
  Vector whitened_;
  double schur_ = 1;
  Vector join_odds_;  // of being skewed, under the stand-in
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_CHAIN_SKEW_REPLICA_H_
