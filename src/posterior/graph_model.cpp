#include "posterior/graph_model.h"

#include "hiw/exact_constant.h"
#include "numeric/failure.h"

namespace wishgraph {

double log_complete_gain(const GraphModel& model, const Vertices& vertices) {
  return blaming(vertices, [&] {
    return log_complete_constant(model.posterior_delta(), model.posterior_scale.block(vertices)) -
           log_complete_constant(model.delta, model.prior_scale.block(vertices));
  });
}

}  // namespace wishgraph
