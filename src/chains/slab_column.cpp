#include "chains/slab_column.h"

namespace wishgraph {

void SlabColumn::start(int j) {
  ColumnGibbs::start(j);
  for (int k = 0; k < size(); ++k) signs_[k] = model_.slab.suggested_sign(k, j);
}

void SlabColumn::add(int k) {
  const auto [ridge, shift] = mixture_.draw_component(k, column(), matrix()(k, column()),
                                                      {variances()[k], residuals()[k]}, *random_);
  set_ridge(k, ridge, shift);
  ColumnGibbs::add(k);
}

void SlabColumn::draw(RandomStream& random) {
  ColumnGibbs::draw(random);
  mixture_.add_precision(column(), matrix()(column(), column()));
}

}  // namespace wishgraph
