// Parallel tempering (Geyer 1991). A chain keeps replicas whose targets have one factor raised to
// falling powers, and only the first replica counts.
#ifndef WISHGRAPH_CHAINS_TEMPERING_H_
#define WISHGRAPH_CHAINS_TEMPERING_H_

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "kernels/random.h"
#include "numeric/memory.h"

namespace wishgraph {

// Without "powers" in its memory, a chain has the one replica.
inline Vector recall_powers(const Memory& memory) {
  Vector powers = memory.count("powers") > 0 ? memory.at("powers") : Vector{1};
  if (powers.empty() || powers[0] != 1) throw Failure("damaged");
  return powers;
}

// Begins the names in a memory of what belongs to a later replica.
inline std::string replica_prefix(int rung) { return "replica " + std::to_string(rung) + " "; }

// Lets neighbours change places, from the last up. log_factor(replica) is the log of that factor.
template <typename Replica, typename LogFactor>
void exchange_replicas(std::vector<Replica>& replicas, const Vector& powers,
                       const LogFactor& log_factor, RandomStream& random) {
  for (int rung = length(powers) - 1; rung > 0; --rung) {
    const double lead = log_factor(replicas[rung]) - log_factor(replicas[rung - 1]);
    if (std::log(random.uniform()) < (powers[rung - 1] - powers[rung]) * lead) {
      std::swap(replicas[rung], replicas[rung - 1]);
    }
  }
}

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_TEMPERING_H_
