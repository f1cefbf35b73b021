# Skew-normal fits against the Gaussian one, and against each other.

#' @rdname summary.skew_normal_fit
#' @export
anova.skew_normal_fit <- function(object, ..., nsim = 0, seed = NULL,
                                  threads = getOption("wishgraph.threads", 2)) {
  if (...length() > 0L) {
    return(compare_fits(list(object, ...)))
  }
  nsim <- check_count(nsim, "nsim", least = 0L, most = 1e6)
  gain <- object$cliques$gain[1L]
  null_gains <- with_seed(seed, bootstrap_gains(object, nsim, check_threads(threads)))
  parameters <- length(coef(object))
  table <- data.frame(
    Parameters = parameters - c(length(object$skew_clique) + estimates_tau(object), 0L),
    logLik = object$log_likelihood - c(gain, 0), Deviance = c(NA, 2 * gain),
    row.names = c("Gaussian", "Skew-normal")
  )
  table[["Pr(>Boot)"]] <- c(
    NA, if (nsim > 0L) (1 + sum(null_gains >= gain)) / (1 + nsim) else NA_real_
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
  structure(
    table, heading = heading, class = c("anova", "data.frame"), null_deviances = 2 * null_gains
  )
}

bootstrap_gains <- function(fit, nsim, threads) {
  factor <- chol(fit$gaussian$K)
  vapply(seq_len(nsim), function(i) {
    problem <- with_responses(fit$problem, normal_rows(nobs(fit), factor), fit$graph$names)
    cliques <- fit$candidates
    if (!is.null(fit$search)) cliques <- list(searched_again(fit, problem, threads))
    best_gains(problem, cliques, problem$tau, threads)[[1L]]$gain
  }, 0)
}

# Gaussian and skew-normal fits side by side.
compare_fits <- function(fits) {
  for (fit in fits) {
    if (!inherits(fit, c("gaussian_fit", "skew_normal_fit"))) refuse(fit, "...", "further fits")
    if (!have_same_data(fits[[1L]], fit)) {
      abort("argument", "A comparison needs fits to the same data.")
    }
  }
  table <- data.frame(
    Parameters = vapply(fits, function(fit) as.double(attr(logLik(fit), "df")), 0),
    logLik = vapply(fits, `[[`, 0, "log_likelihood"), BIC = vapply(fits, stats::BIC, 0)
  )
  table$Df <- c(NA, diff(table$Parameters))
  table$Deviance <- c(NA, 2 * diff(table$logLik))
  is_regular <- c(FALSE, as.logical(Map(differ_only_in_edges, fits[-length(fits)], fits[-1L])))
  table[["Pr(>Chi)"]] <- ifelse(is_regular, deviance_p_values(table), NA_real_)
  heading <- c(
    "Each fit against the one above. A chi-squared test needs nested graphs, one skewed",
    "clique and one tau. Against the Gaussian fit it fails; use anova(fit, nsim = ).\n"
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

# The means of a fit's responses, and their covariances before and after any covariates.
response_moments <- function(fit) {
  if (inherits(fit, "gaussian_fit")) {
    return(list(means = fit$sample$means, total = fit$sample$S, residual = fit$sample$S))
  }
  sample <- fit$problem$sample
  explained <- crossprod(fit$problem$least_squares[-1L, , drop = FALSE])
  list(means = sample$means, total = sample$S + explained, residual = sample$S)
}

# Fits with different covariates share only the total covariances, and the Gaussian fit inside one
# with covariates keeps only the residual ones. A fit to covariances alone may have no means.
have_same_data <- function(first, second) {
  ids <- vertex_ids(first$graph)
  if (nobs(first) != nobs(second) || !setequal(ids, vertex_ids(second$graph))) {
    return(FALSE)
  }
  at <- match(ids, vertex_ids(second$graph))
  a <- response_moments(first)
  b <- response_moments(second)
  units <- sqrt(diag(a$total))
  agree <- function(part) all(abs(a[[part]] - b[[part]][at, at]) <= 1e-7 * tcrossprod(units))
  all(abs(a$means - b$means[at]) <= 1e-7 * units + 1e-12 * abs(a$means)) &&
    (agree("total") || agree("residual"))
}

differ_only_in_edges <- function(first, second) {
  settings <- function(fit) list(sort(fit$skew_clique), fit$problem[c("tau", "penalty", "basis")])
  inherits(first, "skew_normal_fit") && identical(settings(first), settings(second)) &&
    is.null(nesting_fault(first$gaussian, second$gaussian))
}
