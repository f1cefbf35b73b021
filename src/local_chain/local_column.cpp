#include "local_chain/local_column.h"

#include <algorithm>
#include <cmath>

#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A guess takes the neighbours to explain this many times what they do. Where they explain most, it
// then errs towards a small variance, and so towards large odds.
constexpr double kExplainedMargin = 1.15;

}  // namespace

LocalColumn::LocalColumn(const GraphModel& model, const ListedScale& scale, LocalInverse& inverse,
                         SlabMixture* slab)
    : NeighbourFactor(model.size(), kEnd - kOwn, std::min(model.size(), kMaxDegree)),
      model_(model),
      scale_(scale),
      inverse_(inverse),
      slab_(slab),
      places_(model.size(), kNoPlace),
      whitened_column_(kMaxDegree) {}

void LocalColumn::start(int j, const Visits& visits, RandomStream& random) {
  visits_ = &visits;
  for (const int v : placed_) places_[v] = kNoPlace;
  placed_ = visits.vertices;
  is_neighbour_.assign(visits.count(), 0);
  resize(visits.count());
  restart(j);
  const Arrays own = arrays();
  const Vector& squares = scale_.diagonal();
  const double unit = 1 / squares[j];
  const double per_degree = 1 / model_.posterior_delta();
  double least_share = 1;  // of its variance that one vertex leaves of j
  for (int place = 0; place < size(); ++place) {
    const int v = placed_[place];
    places_[v] = place;
    own[kResiduals][place] = visits.products[place];
    const double left = squares[v] - square(visits.products[place]) * unit;
    if (left < least_share * squares[v]) least_share = left / squares[v];
    own[kVariances][place] = own[kTotals][place] = own[kGuesses][place] = left * per_degree;
    own[kFloors][place] = 1 / inverse_.matrix().diagonal()[v];
    if (slab_ == nullptr) continue;
    own[kRoots][place] = slab_->roots()[v];
    own[kSigns][place] = model_.slab.suggested_sign(v, j);
  }
  inverse_.leave_out(j, 1 / least_share);
  for (const SparseSymmetric::Entry& entry : inverse_.matrix().column(j)) {
    add(places_[entry.row], random);
  }
}

// Takes the place's column of Z again, from precise entries of M.
void LocalColumn::solve_for(int place) {
  const int v = vertex(place);
  double variance = arrays()[kTotals][place] = inverse_.variance(v);
  double residual = visits_->products[place];
  for (int a = 0; a < neighbour_count(); ++a) {
    double value = inverse_.inverse_at(vertex(neighbour(a)), v);
    for (int c = 0; c < a; ++c) value -= row(c)[neighbour(a)] * row(c)[place];
    value = row(a)[place] = value / row(a)[neighbour(a)];
    variance -= square(value);
    residual -= value * whitened_linear()[a];
  }
  arrays()[kVariances][place] = std::max(variance, arrays()[kFloors][place]);
  arrays()[kResiduals][place] = residual;
}

void LocalColumn::add(int place, RandomStream& random) {
  if (neighbour_count() == kMaxDegree) throw Failure("too_dense", {column()});
  const int v = vertex(place);
  solve_for(place);
  if (slab_ != nullptr) {
    const auto [ridge, shift] =
        slab_->draw_component(v, column(), inverse_.matrix()(v, column()),
                              {variances()[place], residuals()[place]}, random);
    set_ridge(place, ridge, shift);
  }
  double* entries = row(neighbour_count());
  std::fill_n(entries, padded(size()), 0.0);
  inverse_.for_column(v, placed_, [&](int other, double entry) {
    if (places_[other] != kNoPlace) entries[places_[other]] = entry;
  });
  for (int a = 0; a < neighbour_count(); ++a) {
    entries[neighbour(a)] = inverse_.inverse_at(vertex(neighbour(a)), v);
  }
  const double variance = variances()[place];
  terms()[0] = {row_array(neighbour_count()), 1};
  append(place, 1);
  entries[place] = std::sqrt(variance);
  arrays()[kVariances][place] = arrays()[kResiduals][place] = 0;
  is_neighbour_[place] = 1;
}

void LocalColumn::remove(int place) {
  inverse_.set_entry(vertex(place), 0);
  rotate_out(place);
  is_neighbour_[place] = 0;
}

void LocalColumn::draw(RandomStream& random) {
  const int j = column();
  double diagonal = draw_whitened(model_.posterior_delta(), 1 / scale_.diagonal()[j], random,
                                  whitened_column_.data());
  const double* entries = unwhiten(whitened_column_.data());
  for (int a = 0; a < neighbour_count(); ++a) {
    diagonal += square(whitened_column_[a]);
    if (ridges() != nullptr) diagonal -= ridges()[neighbour(a)] * square(entries[a]);
    inverse_.set_entry(vertex(neighbour(a)), entries[a]);
  }
  inverse_.set_entry(j, diagonal);
  inverse_.leave_in();
  if (slab_ != nullptr) slab_->add_precision(j, diagonal);
}

LocalColumn::Unexplained LocalColumn::exact(int place) {
  if (is_neighbour(place)) return without(place);
  solve_for(place);
  return {variances()[place], residuals()[place]};
}

double LocalColumn::guessed_variance(int place, double variance) const {
  const double explained = arrays()[kTotals][place] - variance;
  return std::max(arrays()[kGuesses][place] - kExplainedMargin * explained,
                  arrays()[kFloors][place]);
}

LocalColumn::Unexplained LocalColumn::guessed(int place) {
  const Unexplained part =
      is_neighbour(place) ? without(place) : Unexplained{variances()[place], residuals()[place]};
  return {guessed_variance(place, part.variance), part.residual};
}

double LocalColumn::wishart_unit() const {
  return std::sqrt(2 * kPi / scale_.diagonal()[column()]);
}

double LocalColumn::exponent(int place, Unexplained part) const {
  if (slab_ != nullptr) return slab_->exponent(vertex(place), column(), part);
  return square(part.residual) / (2 * part.variance * scale_.diagonal()[column()]);
}

double LocalColumn::ratio(int place, Unexplained part, double offset) {
  if (slab_ != nullptr) return slab_->ratio(vertex(place), column(), part, offset);
  return std::exp(std::clamp(exponent(place, part) - offset, -kMaxExponent, kMaxExponent)) *
         wishart_unit() / std::sqrt(part.variance);
}

const double* LocalColumn::guessed_ratios(int first, int last, double offset) {
  const Arrays own = arrays();
  double* out = own[kRatios] + first;
  const double* guessed = own[kGuessedVariances] + first;
  for (int place = first; place < last; ++place) {
    own[kGuessedVariances][place] = guessed_variance(place, variances()[place]);
  }
  const int count = padded(last - first);
  if (slab_ != nullptr) {
    slab_->ratios(column(), guessed, residuals() + first, own[kRoots] + first, own[kSigns] + first,
                  offset, count, out);
  } else {
    kernel().normal_ratios(residuals() + first, guessed, 0.5 / scale_.diagonal()[column()],
                           offset - std::log(wishart_unit()), out, count);
  }
  return own[kRatios];
}

// Without a slab, the units are those of the entry of K.
SlabMixture::Likelihood LocalColumn::likelihood(int place, Unexplained part) const {
  if (slab_ != nullptr) return slab_->likelihood(vertex(place), column(), part);
  return {part.residual, part.variance * scale_.diagonal()[column()]};
}

}  // namespace wishgraph
