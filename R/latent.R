#' Imputations of missing values
#'
#' Completed data sets from a chain that integrated missing values out. Each is a draw from the
#' posterior predictive distribution, so analyses of several can be pooled by Rubin's rules. Values
#' are taken to be missing at random.
#'
#' @param fit A `graph_posterior`, from [learn_graph()] on data with missing values.
#' @param m A whole number of data sets. A fit keeps up to 16 for each chain, and more after
#'   `update()`.
#' @return A list of `m` data frames, with the rows that the fit used. A column that was treated by
#'   rank is filled with values that occur in it.
#' @examples
#' fit <- learn_graph(airquality[1:4], iter = 1000)
#' head(imputations(fit, m = 1)[[1]])
#' @export
imputations <- function(fit, m = 5) {
  latent <- check_posterior(fit)$model$latent
  if (NROW(fit$imputed) == 0L) {
    abort("argument", "`fit` used no missing values, so it has no imputations.")
  }
  m <- check_count(m, "m", most = ncol(fit$imputed))
  log_weights <- if (is.null(fit$imputed_log_weights)) {
    numeric(ncol(fit$imputed))
  } else {
    fit$imputed_log_weights
  }
  column_of <- col(latent$values)[is.na(latent$values)]
  is_open <- undetermined_cells(fit$model)
  lapply(resampled_indices(log_weights, m), function(draw) {
    frame <- latent$frame
    for (j in unique(column_of)) {
      cells <- replace(fit$imputed[, draw], is_open, NA)[column_of == j]
      frame[[j]][is.na(frame[[j]])] <- if (latent$ranked[j]) {
        sort(unique(frame[[j]]))[cells]
      } else {
        cells
      }
    }
    frame
  })
}

# For each subject and variable, whether there is no value; NULL if that cannot be.
has_open_mean <- function(model) {
  if (has_subjects(model$design) && !is.null(model$latent)) {
    unname(rowsum(1 - is.na(model$latent$values), model$design$subject) == 0)
  }
}

# Those missing cells whose subject's mean has a flat prior and no data. Warns if there are any.
undetermined_cells <- function(model) {
  is_open <- has_open_mean(model)
  if (!any(is_open) || has_normal_means(model)) {
    return(FALSE)
  }
  warn(
    "undetermined", "Some subjects have no value at all of ",
    list_of(model$variables[colSums(is_open) > 0]), ". Nothing is known of their means, so those ",
    "cells are left as NA."
  )
  is_open[model$design$subject, ][is.na(model$latent$values)]
}

# The core gives missing cells in its own units, or for a ranked column as the number of a level.
imputed_on_data_scale <- function(cells, model) {
  if (nrow(cells) == 0L) {
    return(cells)
  }
  latent <- model$latent
  column_of <- col(latent$values)[is.na(latent$values)]
  offsets <- 0
  if (!is.null(model$design)) {
    offsets <- core_offsets(model)
    offsets <- fitted_rows(model$design, offsets$means, offsets$slopes)[is.na(latent$values)]
  }
  ifelse(latent$ranked, 0, latent$centres)[column_of] + offsets +
    ifelse(latent$ranked, 1, sqrt(diag(model$D)))[column_of] * cells
}

# The means of the completed data, where a ranked variable's latent mean is zero.
completed_means <- function(fit) {
  latent <- fit$model$latent
  column_of <- col(latent$values)[is.na(latent$values)]
  shifts <- sum_by(
    rowMeans(fit$imputed) - latent$centres[column_of], column_of, ncol(latent$values)
  )
  ifelse(latent$ranked, 0, latent$centres + shifts / nrow(latent$values))
}

describe_data <- function(model) {
  latent <- model$latent
  gaps <- if (!is.null(latent)) colSums(is.na(latent$values))
  c(
    describe_rows(model$rows), describe_design(model$design), describe_doubts(model$doubts),
    if (any(gaps > 0)) {
      paste0(
        "Missing: ", count_of(sum(gaps), "value"), " in ",
        count_of(sum(!stats::complete.cases(latent$values)), "row"),
        ", integrated out: ", list_of(paste0(model$variables, " (", gaps, ")")[gaps > 0]), "."
      )
    },
    if (any(latent$ranked)) {
      groups <- split(model$variables, factor(latent$kinds, unique(latent$kinds)))
      paste0(
        "Columns treated as ", names(groups), ": ", vapply(groups, list_of, "", most = 30L), "."
      )
    }
  )
}
