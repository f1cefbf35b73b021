#' Inference from a skew-normal fit
#'
#' The parameters are the coefficients of the location, the entries of `Omega` on the diagonal and
#' the edges, `alpha` on the skewed clique, and `tau` if it was estimated.
#'
#' Standard errors come from the observed information, for up to 1,000 parameters. They take the
#' skewed clique as given, though it was chosen as the best of several, so they may be too small.
#' They do not exist when `alpha` is zero or infinite. An infinite `tau` is held fixed.
#'
#' `summary()` tests each edge by the likelihood ratio, penalised if the fit was. The tests allow
#' for few rows and for the [design effect][wishgraph-choices], but take no account
#' of any search for the graph. Within the skewed clique they have two degrees of freedom, and no
#' p-value if `penalty = FALSE` has left `alpha` infinite.
#'
#' `anova()` compares the fit with the Gaussian one on the same graph. The chi-squared reference
#' fails there, so the p-value comes from a parametric bootstrap, if you give `nsim`. For a fit from
#' [select_graph()], each sample repeats the whole search.
#'
#' @inheritSection esn Parameterisation
#' @inheritParams summary.gaussian_fit
#' @inheritParams rgwishart
#' @inheritParams plot.ugraph
#' @param object,fitted A `skew_normal_fit`.
#' @param nsim A whole number of bootstrap samples from the Gaussian fit; 0 for none.
#' @param tau A numeric vector of values from -40 to 40; or `NULL` for a grid from -20 to 4,
#'   with the highest peak if that is above -20. A peak can be too narrow for a grid to show.
#' @param x The result of `profile()`.
#' @param ... For `anova()`, further fits to the same data, whose likelihoods are then listed; with
#'   the same clique and nested graphs, each gets a chi-squared test against the one before.
#'   Otherwise unused; an unknown argument is an error.
#' @return
#' * `coef()`, `vcov()`, `confint()`, `logLik()`, `nobs()` and `ugraph()`: as for
#'   [summary.gaussian_fit()].
#' * `deviance()`: twice the log-likelihood lost against the skew-normal fit on the complete graph.
#'   `df.residual()`: how many more parameters that fit has.
#' * `anova()`: a table of the fits. For one fit, its attribute `"null_deviances"` holds those of
#'   the bootstrap.
#' * `summary()`: a list with the tables of the `edges`, the `parameters` and the `cliques`. Each
#'   edge has the `deviance` that dropping it would add, its `df` and `p_value`, and the `effect`:
#'   the partial correlation in `Omega`, which the plot shows.
#' * `profile()`: a data frame of `tau` and the greatest `loglik` there, over all the fit's cliques,
#'   with `finite = FALSE` where `alpha` diverges. Its `plot()` returns it, invisibly.
#' @inherit esn references
#' @examples
#' fit <- fit_skew_normal(na.omit(airquality[c("Wind", "Temp")]))
#' summary(fit)
#' plot(profile(fit))
#' anova(fit, nsim = 19)
#' @order 1
#' @export
summary.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  estimates <- coef(object)
  errors <- suppressWarnings(sqrt(diag(vcov(object))), classes = "wishgraph_warning_no_errors")
  new_object(
    "summary.skew_normal_fit",
    description = describe_skew_fit(object), cliques = object$cliques,
    parameters = data.frame(estimate = estimates, se = errors, z = estimates / errors),
    edges = skew_edge_tests(object)
  )
}

#' @rdname wishgraph-printing
#' @export
print.summary.skew_normal_fit <- function(x, digits = 4L, ...) {
  say_lines(x$description)
  if (NROW(x$edges) > 0L) {
    cat("\n")
    say("Likelihood-ratio tests of the edges; the effect is the partial correlation in Omega:")
    print_top(x$edges, 50L, "$edges", function(top) format(top, digits = digits))
    if (anyNA(x$edges$p_value[x$edges$df == 2L])) {
      say("At an infinite alpha, the clique's edges have no p-value. Use `penalty = TRUE`.")
    }
  }
  cat("\nParameters:\n")
  shown <- format(utils::head(x$parameters, 60L), digits = digits)
  # A z for an entry of Omega would be taken for a test of its edge.
  shown$z[startsWith(rownames(shown), "Omega[")] <- ""
  print(shown)
  if (nrow(x$parameters) > 60L) say("... and more in $parameters.")
  if (all(is.na(x$parameters$se))) {
    say("There are no standard errors at this point of the parameter space.")
  } else {
    say("Standard errors take the choice of the skewed clique as given, so they may be too small.")
  }
  cat("\nCliques, and what each gains over the Gaussian fit:\n")
  print(utils::head(x$cliques, 20L), digits = 7L, row.names = FALSE)
  invisible(x)
}

#' @rdname wishgraph-printing
#' @export
print.skew_normal_fit <- function(x, digits = 4L, ...) {
  say_lines(describe_skew_fit(x))
  say("Edges: ", toString(x$graph))
  print(rbind(xi = x$distribution$xi, alpha = x$distribution$alpha), digits = digits, ...)
  invisible(x)
}

describe_skew_fit <- function(fit) {
  d <- fit$distribution
  c(
    fit_heading(fit, "skew-normal", fit$problem$penalty),
    if (length(fit$skew_clique) == 0L && !is.null(fit$search)) {
      paste0("No skewed clique improved the ", toupper(fit$search$criterion), ", so alpha is zero.")
    } else if (length(fit$skew_clique) == 0L) {
      "The skewed clique is empty, so alpha is zero."
    } else if (all(d$alpha == 0)) {
      "No skewed fit did better than the Gaussian one, so alpha is zero."
    } else {
      paste0(
        "Skewed clique: ", list_of(fit$skew_clique, 20L), "; tau = ", format(d$tau, digits = 4L),
        if (is.null(fit$problem$tau)) " (estimated)" else " (fixed)"
      )
    },
    if (fit$graph$size <= 30L) {
      paste("Factors:", format(skew_factorisation(fit$graph, fit$skew_clique)))
    },
    sprintf("%s; %.3f above the Gaussian fit", likelihood_text(fit), fit$cliques$gain[1L]),
    boundary_text(fit), if (!fit$converged) "NOT CONVERGED"
  )
}

#' @rdname summary.skew_normal_fit
#' @export
coef.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  d <- upgraded(object, "object")$distribution
  graph <- object$graph
  terms <- rownames(object$coefficients)
  ids <- rep(vertex_ids(graph), each = length(terms))
  entries <- free_entries(graph)
  values <- c(object$coefficients, d$Omega[entries], d$alpha[clique_positions(object)])
  names(values) <- c(
    paste0("xi[", ids, if (length(terms) > 1L) paste0(",", terms), "]"),
    paste0("Omega[", pair_labels(graph$names, entries, ","), "]"),
    paste0("alpha[", object$skew_clique, "]", recycle0 = TRUE)
  )
  c(values, tau = if (estimates_tau(object)) d$tau)
}

#' @rdname summary.skew_normal_fit
#' @export
vcov.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  names <- names(coef(object))
  if (length(names) > 1000L) abort("limit", "Standard errors are limited to 1,000 parameters.")
  result <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  is_singular <- length(object$skew_clique) > 0L && all(object$distribution$alpha == 0)
  covariance <- if (!is_singular && !"alpha" %in% object$boundary) observed_covariance(object)
  if (is.null(covariance)) {
    warn(
      "no_errors",
      "There are no standard errors: alpha is zero or infinite, or the information is ",
      "singular. Try `penalty = TRUE`, or a fixed `tau`."
    )
  } else {
    result[seq_len(nrow(covariance)), seq_len(nrow(covariance))] <- covariance
    result <- result * sample_effect(fit_sample(object))
  }
  result
}

#' @rdname summary.skew_normal_fit
#' @export
confint.skew_normal_fit <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  wald_intervals(object, parm, level)
}

#' @rdname summary.skew_normal_fit
#' @export
logLik.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  as_log_lik(object, length(coef(object)))
}

#' @rdname summary.skew_normal_fit
#' @export
nobs.skew_normal_fit <- function(object, ...) object$problem$sample$n

#' @rdname summary.skew_normal_fit
#' @export
deviance.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  gaussian <- deviance(object$gaussian)
  if (is.infinite(gaussian)) {
    return(Inf)
  }
  everything <- list(seq_len(object$graph$size))
  full <- fit_cliques(object$problem, everything, default_threads())[[1L]][[1L]]
  gaussian + 2 * max(full$gain - object$cliques$gain[1L], 0)
}

#' @rdname summary.skew_normal_fit
#' @export
df.residual.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  missing_edge_count(object$graph) + object$graph$size - length(object$skew_clique) +
    is.null(object$problem$tau) - estimates_tau(object)
}
