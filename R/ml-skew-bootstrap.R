# A skew-normal fit against the Gaussian one on its graph.

#' @rdname summary.skew_normal_fit
#' @export
anova.skew_normal_fit <- function(object, ..., nsim = 0, seed = NULL,
                                  threads = getOption("wishgraph.threads", 2)) {
  fits <- read_fits(object, ...)
  nsim <- check_count(nsim, "nsim", least = 0L, most = 1e6)
  if (length(fits) > 1L) {
    if (nsim > 0L) {
      abort(
        "argument", "`nsim` is for one skew-normal fit, against the Gaussian one on its graph. ",
        "Leave out the other fits."
      )
    }
    return(compare_fits(fits))
  }
  gain <- object$cliques$gain[1L]
  null_gains <- with_seed(seed, bootstrap_gains(object, nsim, check_threads(threads)))
  parameters <- length(coef(object))
  effect <- sample_effect(fit_sample(object))
  table <- data.frame(
    Parameters = parameters - c(length(object$skew_clique) + estimates_tau(object), 0L),
    logLik = object$log_likelihood - c(gain, 0), Deviance = c(NA, 2 * gain),
    row.names = c("Gaussian", "Skew-normal")
  )
  table[["Pr(>Boot)"]] <- c(
    NA, if (nsim > 0L) (1 + sum(effect * null_gains >= gain)) / (1 + nsim) else NA_real_
  )
  heading <- c(
    "The skew-normal fit against the Gaussian one on the same graph.",
    "No chi-squared reference holds: at alpha = 0 the information is singular,",
    "and neither tau nor the clique is identified.",
    if (nsim > 0L) {
      paste0(
        "The p-value is from a parametric bootstrap of ", nsim, " samples",
        if (!is.null(object$search)) ",\neach with its own search for the graph and clique", ".\n"
      )
    },
    if (nsim == 0L) "For a p-value from a parametric bootstrap, give `nsim`.\n"
  )
  as_anova(table, heading, null_deviances = 2 * null_gains)
}

bootstrap_gains <- function(fit, nsim, threads) {
  factor <- chol(fit$gaussian$K)
  vapply(seq_len(nsim), function(i) {
    problem <- with_responses(fit$problem, normal_rows(nobs(fit), factor), fit$graph$names)
    best <- function(problem) {
      cliques <- fit$candidates
      if (!is.null(fit$search)) cliques <- list(searched_again(fit, problem, threads))
      best_gains(problem, cliques, problem$tau, threads)[[1L]]
    }
    # Each sample decides on the penalty as the data did.
    with_finite_maximum(problem, best, function(x) length(boundary_of(x, problem)) == 0L)$gain
  }, 0)
}
