#' Imputations of missing values
#'
#' Completed data sets from a chain that integrated missing values out. Each is a draw from the
#' posterior predictive distribution, so analyses of several can be pooled by Rubin's rules.
#'
#' @param fit A `graph_posterior`, from [learn_graph()] on data with missing values.
#' @param m A whole number of data sets. A fit keeps up to 16 for each chain, and more after
#'   `update()`.
#' @return A list of `m` data frames, with the rows that the fit used. A column that was treated by
#'   rank is filled with values that occur in it, and one of normal scores stays within its range.
#' @examples
#' head(imputations(learn_graph(airquality[1:4], iter = 1000), m = 1)[[1]])
#' @export
imputations <- function(fit, m = 5) {
  fit <- check_posterior(fit)
  spec <- fit$spec
  cells <- fit$imputed$cells
  if (NROW(cells) == 0L) {
    abort("argument", "`fit` used no missing values, so it has no imputations.")
  }
  m <- check_count(m, "m", most = ncol(cells))
  cells[undetermined_cells(spec), ] <- NA
  columns <- missing_columns(spec)
  lapply(resampled_indices(fit$imputed$log_weights %||% numeric(ncol(cells)), m), function(d) {
    frame <- spec$parts$cells$frame
    for (j in unique(columns)) {
      own <- from_scores(cells[columns == j, d], score_map_of(spec, j))
      own <- from_logs(own, which(is.na(frame[[j]])), j, spec)
      frame[[j]][is.na(frame[[j]])] <- ranked_levels(spec, j)[own] %||% own
    }
    frame
  })
}

# Those missing cells whose subject's mean has a flat prior and no data. Warns if there are any.
undetermined_cells <- function(spec) {
  is_open <- has_open_mean(spec)
  if (!any(is_open) || has_normal_means(spec)) {
    return(FALSE)
  }
  warn(
    "undetermined", "Some subjects have no value at all of ",
    list_of(spec$variables[colSums(is_open) > 0]), ". Nothing is known of their means, so those ",
    "cells are left as NA."
  )
  is_open[spec$parts$means$subject, ][is.na(spec$values)]
}

#' The weight of each row under heavy tails
#'
#' Under t tails, [learn_graph()] gives each row a weight, by which its covariance matrix is
#' divided. The weights average about 1, and a row far from the pattern of the others gets a small
#' one. `plot(fit, "weights")` shows them, and names the rows that were discounted most.
#'
#' @param object A `graph_posterior`, from [learn_graph()], with t tails given or chosen.
#' @param ... Unused; an unknown argument is an error.
#' @return A numeric vector of posterior means, with an element for each row of the data as they
#'   were given, and their names if they had any. It is `NA` for a row that was left out or, with
#'   `lags`, had no past.
#' @examples
#' weights(learn_graph(stackloss, tails = "t", iter = 1000))
#' @export
weights.graph_posterior <- function(object, ...) {
  check_dots_empty(...)
  row_weights(check_posterior(object, "object"))
}
