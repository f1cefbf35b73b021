#' Fit a skew-normal graphical model
#'
#' Maximum likelihood for an [esn()] distribution with a given conditional independence graph,
#' decomposable or not.
#'
#' The variables with a non-zero `alpha` must lie in one clique, the *skewed clique*; others can
#' have skewed margins too, through their correlations with these. Each clique is tried and the best
#' is kept. The search uses no random numbers from R. On a clique of several variables, it can miss
#' the highest of the limits that the likelihood has at infinite `alpha`.
#'
#' @section When the maximum is at infinity:
#' The likelihood often keeps rising as `alpha` grows without bound, above all in small samples, or
#' as an estimated `tau` falls. By default the fit then maximises the penalised likelihood of
#' Azzalini and Arellano-Valle (2013), whose estimates are always finite, and says so. An estimated
#' `tau` is penalised too. With `penalty = FALSE` it warns instead, and names the parameter in its
#' field `boundary`. It then stops at an `alpha` of about 1e8 or at `tau = -40`, where the
#' distribution has all but reached its limit.
#'
#' @inheritSection esn Parameterisation
#' @inheritParams hiw
#' @inheritParams fit_concentration
#' @inheritParams learn_graph
#' @param data A data frame or numeric matrix with a row for each observation, and up to 1,000
#'   variables.
#' @param graph A graph, in any form that [ugraph()] takes, or `NULL` for the complete one.
#' @param tau A number from -40 to 40, at which it is fixed; or `NULL`, `NA` or `"estimate"`.
#' @param covariates `NULL`, or a one-sided formula for the location. Its variables come from
#'   `data`, where they are then not responses, or else from the formula's environment. It always
#'   has an intercept.
#' @param gaussian `NULL`, or a character or numeric vector: the variables known to be marginally
#'   Gaussian, when all others are skew-normal. As in the paper, this narrows the cliques (see
#'   [marked_graph()]), and constrains nothing else.
#' @param clique `NULL`, or a character or numeric vector: a complete set to use in place of the
#'   search.
#' @param penalty `TRUE` or `FALSE`: whether to maximise the penalised likelihood. `NULL` does so
#'   only if the plain one has no finite maximum.
#' @return An object of class `skew_normal_fit`, with the fields
#' * `distribution`: the fitted [esn()], at the means of any covariates;
#' * `coefficients`: the regression of the location, with a column for each variable;
#' * `skew_clique`, and `cliques`, a data frame with the log-likelihood of each one tried;
#' * `boundary`: `"alpha"`, `"tau"`, both or neither; and `converged`.
#'
#' See [summary.skew_normal_fit()] and [predict.skew_normal_fit()] for its methods.
#' @inherit esn references
#' @examples
#' weather <- na.omit(airquality[c("Ozone", "Wind", "Temp", "Month")])
#' fit_skew_normal(weather, ~ Ozone * (Wind + Temp), covariates = ~Month)
#' @export
fit_skew_normal <- function(data, graph = NULL, tau = 0, covariates = NULL, gaussian = NULL,
                            clique = NULL, penalty = NULL, ..., na = "fail", correct = TRUE,
                            design_effect = NULL, threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  problem <- skew_problem(data, tau, covariates, penalty, na, 1000L, correct, design_effect)
  S <- problem$sample$S
  graph <- graph_like(S, graph %||% matrix(TRUE, nrow(S), nrow(S)), "data")
  cliques <- candidate_cliques(graph, gaussian, clique)
  threads <- check_threads(threads)
  reported_skew_fit(problem, function(problem) fit_on_cliques(problem, graph, cliques, threads))
}

candidate_cliques <- function(graph, gaussian, clique) {
  if (!is.null(clique)) {
    if (!is.null(gaussian)) abort("argument", "Give `gaussian` or `clique`, not both.")
    return(list(read_clique(clique, graph)))
  }
  if (is.null(gaussian)) {
    return(maximal_cliques(graph))
  }
  lapply(admissible_marks(graph, gaussian)$cliques, match, vertex_ids(graph))
}

# For each clique, the core's fit at each of `taus`, or with tau estimated if there are none.
fit_cliques <- function(problem, cliques, threads, taus = problem$tau) {
  control <- list(taus = as.double(taus), penalised = problem$penalty, threads = threads)
  is_empty <- lengths(cliques) == 0L
  labels <- list(names = rownames(problem$sample$S))
  fits <- vector("list", length(cliques))
  fits[!is_empty] <- core(
    core_fit_cliques(problem$residuals, problem$basis, cliques[!is_empty], control), labels, "data"
  )
  Map(function(clique_fits, empty) {
    if (empty) {
      lapply(if (length(taus) > 0L) taus else 0, gaussian_point)
    } else {
      lapply(clique_fits, or_gaussian)
    }
  }, fits, is_empty)
}

# The gain of the best of the fit's cliques, at each of `taus`.
best_gains <- function(problem, cliques, taus, threads) {
  fits <- fit_cliques(problem, cliques, threads, taus)
  lapply(seq_along(fits[[1L]]), function(t) {
    at_tau <- lapply(fits, `[[`, t)
    at_tau[[which.max(vapply(at_tau, `[[`, 0, "objective"))]]
  })
}

gaussian_point <- function(tau) {
  list(tau = tau, gain = 0, objective = 0, converged = TRUE, diverged = FALSE)
}

# alpha = 0 is the answer only if no start did better by more than rounding error.
or_gaussian <- function(fit) if (fit$objective > 1e-8) fit else gaussian_point(fit$tau)

fit_on_cliques <- function(problem, graph, cliques, threads) {
  gaussian <- fit_graph(problem$sample, graph, fit_control("concentration", 1e-11))
  fits <- lapply(fit_cliques(problem, cliques, threads), `[[`, 1L)
  field <- function(name, type = 0) vapply(fits, `[[`, type, name)
  ranks <- order(-field("objective"))
  best <- fits[[ranks[1L]]]
  clique <- cliques[[ranks[1L]]]
  table <- list2DF(list(
    clique = vapply(cliques, function(set) toString(vertex_ids(graph, set)), ""),
    loglik = gaussian$log_likelihood + field("gain"), gain = field("gain"), tau = field("tau"),
    finite = !field("diverged", NA)
  ))[ranks, ]
  rownames(table) <- NULL
  parameters <- skew_parameters(problem, gaussian, clique, best)
  new_object(
    "skew_normal_fit",
    distribution = parameters$distribution, coefficients = parameters$coefficients,
    graph = gaussian$graph,
    skew_clique = vertex_ids(graph, clique), cliques = table, log_likelihood = table$loglik[1L],
    boundary = boundary_of(best, problem), converged = best$converged, problem = problem,
    gaussian = gaussian, candidates = cliques, format_version = 3L
  )
}

boundary_of <- function(best, problem) {
  c("alpha", "tau")[c(best$diverged, is.null(problem$tau) && best$tau < -39.9 && best$gain > 0)]
}

# The clique's fit changes the Gaussian one along a single direction. docs/methods.md derives this.
skew_parameters <- function(problem, gaussian, clique, best) {
  Omega <- gaussian$Sigma
  size <- nrow(Omega)
  eta <- numeric(size)
  location <- problem$least_squares
  if (best$gain != 0) {
    eta[clique] <- best$theta[seq_along(clique)]
    gamma <- best$theta[-seq_along(clique)]
    pull <- drop(Omega %*% eta)
    variance <- sum(eta * pull)
    gamma[1L] <- gamma[1L] - best$tau * sqrt(1 + best$k^2) / best$k
    location <- location - outer(gamma, pull) / variance
    Omega <- Omega + tcrossprod(pull) * (1 / (best$k^2 * variance) - 1) / variance
  }
  coefficients <- problem$to_coefficients %*% location
  dimnames(coefficients) <- list(rownames(problem$to_coefficients), rownames(Omega))
  list(
    distribution = new_esn(location[1L, ], Omega, eta * sqrt(diag(Omega)), best$tau),
    coefficients = coefficients
  )
}

boundary_text <- function(fit) {
  if (length(fit$boundary) > 0L) {
    ways <- c(alpha = "alpha grows without bound", tau = "tau falls to minus infinity")
    paste0(
      "The likelihood has no finite maximum: it keeps rising as ", list_of(ways[fit$boundary]),
      ". The fit is a usable point on that path. For finite estimates, leave `penalty` out."
    )
  } else if (isTRUE(fit$problem$is_open) && fit$problem$penalty) {
    "The likelihood has no finite maximum, so these are the penalised estimates."
  }
}

# The fit that solve(problem) gives, after any conditions about it.
reported_skew_fit <- function(problem, solve) {
  fit <- with_finite_maximum(problem, solve, function(fit) length(fit$boundary) == 0L)
  if (length(fit$boundary) > 0L) {
    warn("boundary", boundary_text(fit))
  } else if (fit$problem$penalty != problem$penalty) {
    inform("penalty", boundary_text(fit))
  }
  if (!fit$converged) {
    warn(
      "convergence", "The fit did not converge. Try a fixed `tau` nearer zero, or `penalty = TRUE`."
    )
  }
  fit
}
