# What the posterior over all covariance graphs cannot take, and where it may mislead.

# Two columns count as copies only on this many common rows, since on fewer they agree by luck.
least_copy_rows <- c(gaussian = 4, ranked = 10)

# Without a D, nothing keeps the covariance matrix from the singular one that fits such columns.
check_not_collinear <- function(data) {
  joint <- joint_moments(data)
  dependent <- if (!is.null(joint)) collinear_columns(joint$correlations, joint$df)
  if (!is.null(data$latent)) {
    dependent <- setdiff(dependent, which(is_ranked(data)))
    if (length(dependent) < 2L || could_be_luck(dependent, data, joint)) {
      dependent <- copied_columns(data$latent)
    }
  }
  if (length(dependent) > 0L) {
    abort(
      "data", "In `data`, some of ", list_of(column_names(data, dependent)), " duplicate others ",
      "or are sums of them, in value or in rank. The posterior over all covariance graphs then ",
      "lies on singular matrices. Remove the derived columns."
    )
  }
}

copied_columns <- function(latent) {
  r <- suppressWarnings(stats::cor(latent$values, use = "pairwise.complete.obs"))
  least <- least_copy_rows[1L + outer(latent$ranked, latent$ranked, `|`)]
  is_copy <- abs(r) > 1 - 1e-10 & core_crossprod(1 - is.na(latent$values)) >= least
  which(colSums(is_copy & diag(nrow(r)) == 0, na.rm = TRUE) > 0)
}

# A variance has a mean from 4 values on. Without data, it is held at that of the sample.
check_enough_values <- function(model) {
  latent <- model$latent
  is_short <- model$df <= 2
  if (!is.null(latent)) is_short <- colSums(!is.na(latent$values)) <= 3 & !latent$ranked
  if (any(is_short) && !model$prior_only) {
    abort(
      "argument", "The variance of ", list_of(model$variables[is_short]), " has no posterior ",
      "mean, since that needs 4 values. Use `type = \"correlation\"`."
    )
  }
}

# The chance that luck makes any pair's correlation plain. A warning on sound data should be rare.
dropped_chance <- 1e-3

# `x` is a model, or data with their scatter matrix.
plain_correlations <- function(x) is_plain_score(correlation_scores(x), dropped_chance)

# A zero covariance must hold beside all the others. With few rows, the edges between two groups of
# correlated variables can then cost more than they gain, however plain each correlation is.
dropped_text <- function(fit) {
  pairs <- fit_pairs(fit)
  scores <- correlation_scores(fit$model)
  is_dropped <- is_plain_score(scores, dropped_chance)[pairs] & is.finite(fit$prior_log_odds) &
    stats::plogis(fit$log_odds) < 1 / 5
  if (any(is_dropped)) {
    pairs <- pairs[is_dropped, , drop = FALSE]
    pairs <- pairs[order(-scores[pairs]), , drop = FALSE]
    paste0(
      "The graphs leave out ", count_of(nrow(pairs), "pair"), " whose correlation is plain: ",
      list_of(pair_labels(fit$model$variables, pairs), 4L), ". With few rows, the prior can cut ",
      "all the edges between groups of correlated variables. Do not take these pairs to be ",
      "independent. Use fewer variables, or an `edge_prior` that forces their edges."
    )
  }
}

# Below this share of unexplained variance, the prior charges an edge about 7 times as much.
near_copy_share <- 0.02

# Where others nearly determine a variable, it can gain an edge only if they gain matching ones, and
# the prior charges for them all.
near_copies_text <- function(fit) {
  model <- fit$model
  correlations <- stats::cov2cor(model$scatter)
  size <- nrow(correlations)
  shares <- if (model$df >= 2 * size + 5) {
    1 / diag(ridged_inverse(correlations))
  } else {
    1 - apply(correlations^2 - diag(size), 1L, max)
  }
  lacks_edge <- rowSums(pair_matrix(fit, is.finite(fit$prior_log_odds) & fit$log_odds < 0)) > 0
  listed <- which(shares < near_copy_share & lacks_edge)
  if (length(listed) > 0L && model$df >= least_copy_rows[["ranked"]]) {
    paste0(
      "Other variables nearly determine ", list_of(model$variables[listed]), ". The prior then ",
      "hides their weaker correlations, so do not take their missing edges for independence. ",
      "Keep one of each set of near copies."
    )
  }
}
