# Comparisons of maximum-likelihood fits, of any model.

#' @rdname summary.gaussian_fit
#' @export
anova.gaussian_fit <- function(object, ...) {
  fits <- read_fits(object, ...)
  are_gaussian <- all(vapply(fits, inherits, NA, "gaussian_fit"))
  if (!are_gaussian || !all(vapply(fits, have_same_means, NA, object))) {
    return(compare_fits(fits))
  }
  faults <- unlist(Map(nesting_fault, fits[-length(fits)], fits[-1L]))
  if (length(faults) > 0L) abort("argument", faults[1L])
  table <- data.frame(
    Edges = vapply(fits, function(fit) nrow(fit$graph$edges), 0L),
    logLik = vapply(fits, `[[`, 0, "log_likelihood")
  )
  if (length(fits) == 1L) {
    table[c("Df", "Deviance")] <- list(df.residual(object), deviance(object))
  } else {
    table[c("Df", "Deviance")] <- list(c(NA, diff(table$Edges)), c(NA, 2 * diff(table$logLik)))
  }
  table[["Pr(>Chi)"]] <- if (length(fits) == 1L) {
    deviance_p_value(table$Deviance, fits)
  } else {
    successive_p_values(fits, TRUE)
  }
  are_corrected <- all(vapply(fits, function(fit) is_corrected(fit$sample), NA))
  against <- if (length(fits) == 1L) "the complete graph" else "the graph above"
  as_anova(table, paste0(
    "Deviance tests of ", object$model, " graphs, against ", against, "\n",
    if (are_corrected) "The p-values allow for few rows, long tails and dependence.\n"
  ))
}

# The arguments of anova(), which must all be fits to the same data.
read_fits <- function(object, ...) {
  others <- list(...)
  strays <- Filter(Negate(is_fit), others)
  do.call(check_dots_empty, strays[nzchar(names(strays))])
  if (length(strays) > 0L) refuse(strays[[1L]], "...", "further maximum-likelihood fits")
  upgraded(object, "object")
  for (fit in others) {
    if (!have_same_data(object, upgraded(fit, "..."))) {
      abort("argument", "A comparison needs fits to the same data.")
    }
  }
  c(list(object), unname(others))
}

as_anova <- function(table, heading, ...) {
  structure(table, heading = heading, class = c("anova", "data.frame"), ...)
}

# Of each fit against the one before, where `is_regular`. Skew-normal fits with one clique differ as
# their Gaussian ones do, whatever their penalties.
successive_p_values <- function(fits, is_regular) {
  fits <- lapply(fits, function(fit) fit$gaussian %||% fit)
  c(NA, as.double(Map(function(first, second, is_tested) {
    deviance <- 2 * abs(second$log_likelihood - first$log_likelihood)
    if (is_tested) deviance_p_value(deviance, list(first, second)) else NA
  }, fits[-length(fits)], fits[-1L], is_regular)))
}

# Of two Gaussian fits to the same data.
have_same_means <- function(first, second) {
  terms <- function(fit) rownames(fit_spec(fit)$parts$means$to_coefficients)
  at <- shared_positions(first$graph, second$graph)
  units <- tcrossprod(sqrt(diag(first$sample$S)))
  setequal(terms(first), terms(second)) &&
    all(abs(first$sample$S - second$sample$S[at, at]) <= 1e-7 * units)
}

# Why two Gaussian fits to the same data have no deviance test, or NULL.
nesting_fault <- function(first, second) {
  if (first$model != second$model) {
    return("A deviance test needs fits of the same model to the same data. Compare their BIC.")
  }
  at <- shared_positions(first$graph, second$graph)
  difference <- as.matrix(first$graph) - as.matrix(second$graph)[at, at]
  if (any(difference > 0) && any(difference < 0)) {
    "The graphs are not nested, so there is no deviance test. Compare their BIC."
  }
}

# Where the variables of the first graph stand in the second; NULL unless they are the same.
shared_positions <- function(first, second) {
  tryCatch(
    match_variables(second$names, second$size, "...", first$names, first$size, "`object`"),
    wishgraph_error_names = function(e) NULL
  )
}

# Fits side by side that differ in more than their edges.
compare_fits <- function(fits) {
  table <- data.frame(
    Parameters = vapply(fits, function(fit) as.double(attr(logLik(fit), "df")), 0),
    logLik = vapply(fits, `[[`, 0, "log_likelihood"), BIC = vapply(fits, stats::BIC, 0)
  )
  table$Df <- c(NA, diff(table$Parameters))
  table$Deviance <- c(NA, 2 * diff(table$logLik))
  is_regular <- as.logical(Map(differ_only_in_edges, fits[-length(fits)], fits[-1L]))
  table[["Pr(>Chi)"]] <- successive_p_values(fits, is_regular)
  as_anova(table, c(
    "Each fit against the one above. A chi-squared test needs nested graphs, the same",
    "covariates, one skewed clique and one tau. Between a skew-normal and the Gaussian fit it",
    "fails; use anova(fit, nsim = ).\n"
  ))
}

# The means of a fit's responses, and their covariances before and after any covariates.
response_moments <- function(fit) {
  sample <- fit_sample(fit)
  explained <- crossprod(fit_spec(fit)$parts$means$slopes)
  list(means = sample$means, total = sample$S + explained, residual = sample$S)
}

# Fits with different covariates share only the total covariances, and one to covariances alone may
# have the residual ones, and no means.
have_same_data <- function(first, second) {
  at <- shared_positions(first$graph, second$graph)
  if (nobs(first) != nobs(second) || is.null(at)) {
    return(FALSE)
  }
  a <- response_moments(first)
  b <- response_moments(second)
  units <- sqrt(diag(a$total))
  agree <- function(part) all(abs(a[[part]] - b[[part]][at, at]) <= 1e-7 * tcrossprod(units))
  means_agree <- is.null(a$means) || is.null(b$means) ||
    all(abs(a$means - b$means[at]) <= 1e-7 * units + 1e-12 * abs(a$means))
  means_agree && (agree("total") || agree("residual"))
}

differ_only_in_edges <- function(first, second) {
  if (inherits(first, "gaussian_fit") || inherits(second, "gaussian_fit")) {
    return(identical(class(first), class(second)) && have_same_means(first, second) &&
      is.null(nesting_fault(first, second)))
  }
  settings <- c("tau", "basis")
  at <- shared_positions(first$graph, second$graph)
  setequal(at[clique_positions(first)], clique_positions(second)) &&
    identical(first$problem[settings], second$problem[settings]) &&
    is.null(nesting_fault(first$gaussian, second$gaussian))
}

is_fit <- function(x) inherits(x, c("gaussian_fit", "skew_normal_fit"))
