// Bindings for the rows of the data.
#include "bindings.h"
#include "rows/column_profile.h"

namespace wg = wishgraph;

namespace {

const double* column_start(const Rcpp::NumericMatrix& x, int j) {
  return x.begin() + static_cast<R_xlen_t>(j) * x.nrow();
}

}  // namespace

// A list of vectors, with an element for each column. `levels` is NA beyond kFewValues.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_profile_columns(const Rcpp::NumericMatrix& x) {
  using Profile = wg::ColumnProfile;
  std::vector<Profile> profiles(x.ncol());
  for (int j = 0; j < x.ncol(); ++j) {
    profiles[j] = wg::profile_column(column_start(x, j), x.nrow());
  }
  const auto numbers = [&](auto field) {
    return wg::column_of<Rcpp::NumericVector>(profiles, field);
  };
  const auto levels = [](const Profile& profile) {
    return profile.distinct <= wg::kFewValues ? profile.distinct : NA_INTEGER;
  };
  return Rcpp::List::create(
      Rcpp::Named("least") = numbers(&Profile::least),
      Rcpp::Named("greatest") = numbers(&Profile::greatest),
      Rcpp::Named("levels") = wg::column_of<Rcpp::IntegerVector>(profiles, levels),
      Rcpp::Named("is_whole") = wg::column_of<Rcpp::LogicalVector>(profiles, &Profile::is_whole),
      Rcpp::Named("sampled") = numbers(&Profile::sampled),
      Rcpp::Named("median") = numbers(&Profile::median),
      Rcpp::Named("spread") = numbers(&Profile::spread));
}

// `column` counts from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_rows_beyond(const Rcpp::NumericMatrix& x, int column, double centre,
                                     double reach) {
  return wg::to_r(wg::rows_beyond(column_start(x, column - 1), x.nrow(), centre, reach));
}
