#include "search/listed_draws.h"

#include <algorithm>
#include <map>
#include <utility>

#include "hiw/draws.h"
#include "search/component_table.h"

namespace wishgraph {

std::vector<SparseDraw> draw_for_graphs(const GraphModel& model, const std::vector<int>& codes,
                                        Seed seed, const Runner& runner) {
  std::map<int, std::vector<int>> places;
  for (int d = 0; d < length(codes); ++d) places[codes[d]].push_back(d);
  const std::vector<std::pair<int, std::vector<int>>> graphs(places.begin(), places.end());

  const int size = model.size();
  std::vector<SparseDraw> draws(codes.size());
  runner.run(length(graphs), [&](int g) {
    const int code = graphs[g].first;
    const std::vector<int>& wanted = graphs[g].second;
    const PartialMatrix scale(decode_graph(size, code),
                              [&](int i, int j) { return model.posterior_scale(i, j); });
    Matrix all(size * size, length(wanted));
    draw_gwishart(model.posterior_delta(), scale, length(wanted), DrawRequest::kAuto, all.column(0),
                  seed.child(code), serial_runner(runner.poll));
    Matrix one(size, size);
    for (int d = 0; d < length(wanted); ++d) {
      std::copy_n(all.column(d), all.rows(), one.column(0));
      draws[wanted[d]] = sparse_draw(one, log_determinant(cholesky(one)), [&](int i, int j) {
        return has_pair(code, pair_index(i, j));
      });
    }
  });
  return draws;
}

}  // namespace wishgraph
