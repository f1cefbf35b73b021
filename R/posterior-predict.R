#' Predict and simulate from a posterior over graphs
#'
#' `predict()` gives the conditional distribution of some variables given the others, averaged over
#' up to 1,000 draws of the graph and its parameters (fewer beyond 200 variables). `simulate()`
#' makes new data sets, each from one draw. A fit from [cov_data()] knows no means, and takes them
#' to be zero.
#'
#' @param object A `graph_posterior`, from [learn_graph()].
#' @param newdata A data frame or numeric matrix with some or all of the fit's variables. A value
#'   that is `NA` is not conditioned on.
#' @param vars A character or numeric vector: the variables to predict, whose values in `newdata`
#'   are ignored. `NULL` means those that `newdata` lacks; if it lacks none, each variable is
#'   predicted from all the others.
#' @param level `NULL`, or a number between 0 and 1: the probability of prediction intervals.
#' @param nsim A whole number of data sets.
#' @param n A whole number: the rows of each data set, by default as many as the fit had.
#' @inheritParams rgwishart
#' @return `predict()` returns a matrix of predictive means, with a row for each row of `newdata`
#'   and a column for each predicted variable. With `level`, it returns a list of such matrices:
#'   `estimate`, `sd`, `lower` and `upper`. `simulate()` returns a list of `nsim` data frames.
#' @examples
#' fit <- learn_graph(log(trees))
#' new_trees <- log(data.frame(Girth = c(10, 18), Height = c(70, 80)))
#' predict(fit, new_trees, level = 0.9)
#' simulate(fit, n = 3, seed = 1)
#' @export
predict.graph_posterior <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  check_posterior(object, "object")
  if (missing(newdata)) abort("argument", "`newdata` is missing: give the values to condition on.")
  if (!is.null(level) && !(is_number(level) && level > 0 && level < 1)) {
    refuse(level, "level", "NULL, or one number between 0 and 1")
  }
  model <- object$model
  size <- length(model$variables)
  x <- read_newdata(newdata, model)
  targets <- attr(x, "absent")
  if (!is.null(vars)) targets <- select_variables(vars, "vars", model$variables, size)
  groups <- if (length(targets) > 0L) list(targets) else as.list(seq_len(size))

  draws <- spread_draws(posterior_draws(object), min(1000, floor(4e7 / size^2)))
  precisions <- map_precisions(draws, identity)
  centred <- x - rep(model_means(model), each = nrow(x))
  parts <- lapply(groups, predict_group, centred, precisions, 1 + 1 / model$n, level)
  columns <- unlist(groups)
  result <- lapply(stats::setNames(nm = names(parts[[1L]])), function(field) {
    values <- do.call(cbind, lapply(parts, `[[`, field))
    if (field != "sd") values <- values + rep(model_means(model)[columns], each = nrow(x))
    dimnames(values) <- list(rownames(newdata), model$variables[columns])
    values
  })
  if (is.null(level)) result$estimate else result
}

model_means <- function(model) {
  if (is.null(model$means)) numeric(length(model$variables)) else model$means
}

# A column for each of the model's variables, NA where `newdata` has no value.
read_newdata <- function(newdata, model) {
  given <- as_measurements(newdata, "newdata")
  refuse_columns(
    given, colSums(is.infinite(given)) > 0, "newdata", "has infinite values in", "Correct them."
  )
  size <- length(model$variables)
  by_name <- !is.null(colnames(given)) && (model$is_named || ncol(given) != size)
  if (by_name) {
    positions <- select_variables(colnames(given), "newdata", model$variables, size)
  } else {
    positions <- match_variables(NULL, ncol(given), "newdata", NULL, size, "the fit")
  }
  x <- matrix(NA_real_, nrow(given), size)
  x[, positions] <- given
  structure(x, absent = which(colSums(!is.na(x)) == 0L))
}

# The predictive distribution of `targets` together. `inflation` allows for the error of the means.
predict_group <- function(targets, centred, precisions, inflation, level) {
  centred[, targets] <- NA
  fields <- if (is.null(level)) "estimate" else c("estimate", "sd", "lower", "upper")
  result <- lapply(stats::setNames(nm = fields), function(field) centred[, targets, drop = FALSE])
  patterns <- apply(is.na(centred), 1L, function(gaps) paste(which(gaps), collapse = " "))
  for (rows in split(seq_len(nrow(centred)), patterns)) {
    unknown <- union(targets, which(is.na(centred[rows[1L], ])))
    given <- centred[rows, -unknown, drop = FALSE]
    regressions <- lapply(precisions, function(K) {
      covariance <- chol2inv(chol(K[unknown, unknown]))[seq_along(targets), , drop = FALSE]
      cbind(diag(covariance), -covariance %*% K[unknown, -unknown, drop = FALSE])
    })
    for (k in seq_along(targets)) {
      draws <- do.call(cbind, lapply(regressions, function(regression) regression[k, ]))
      mixture <- summarise_mixture(
        given, draws[-1L, , drop = FALSE], inflation * draws[1L, ], level
      )
      for (field in fields) result[[field]][rows, k] <- mixture[[field]]
    }
  }
  result
}

# For each row of `given`, the equal mixture over draws of normal regressions.
summarise_mixture <- function(given, slopes, variances, level) {
  estimate <- drop(given %*% rowMeans(slopes))
  if (is.null(level)) {
    return(list(estimate = estimate))
  }
  means <- given %*% slopes
  sds <- rep(sqrt(variances), each = nrow(means))
  sd <- sqrt(mean(variances) + rowMeans((means - estimate)^2))
  quantile <- function(probability) {
    x <- estimate + stats::qnorm(probability) * sd
    for (newton_step in seq_len(50L)) {
      z <- (x - means) / sds
      step <- (rowMeans(stats::pnorm(z)) - probability) / rowMeans(stats::dnorm(z) / sds)
      x <- x - pmax(pmin(step, sd / 2), -sd / 2)
      if (all(abs(step) < 1e-4 * sd)) break
    }
    x
  }
  list(
    estimate = estimate, sd = sd, lower = quantile((1 - level) / 2),
    upper = quantile((1 + level) / 2)
  )
}

#' @rdname predict.graph_posterior
#' @export
simulate.graph_posterior <- function(object, nsim = 1, seed = NULL, n = NULL, ...) {
  check_dots_empty(...)
  check_posterior(object, "object")
  model <- object$model
  nsim <- check_count(nsim, "nsim")
  n <- check_count(if (is.null(n)) model$n else n, "n")
  check_result_size(
    as.double(nsim) * n * length(model$variables), "The simulated data", "Lower `nsim` or `n`."
  )
  draws <- posterior_draws(object)
  with_seed(seed, {
    chosen <- subset_draws(draws, sample.int(draw_count(draws), nsim, replace = TRUE))
    map_precisions(chosen, function(K) {
      factor <- chol(K)
      centre <- model_means(model)
      if (!is.null(model$means)) centre <- centre + drop(normal_rows(1L, factor)) / sqrt(model$n)
      as_named_frame(normal_rows(n, factor) + rep(centre, each = n), model$variables)
    })
  })
}
