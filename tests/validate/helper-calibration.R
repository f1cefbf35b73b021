# Simulation-based calibration (Talts et al. 2018). If the truth comes from the prior, its quantile
# in the posterior is uniform, for any function of the parameters and the data (Modrak et al. 2023).
#
# Two independent chains each estimate that quantile, less one half. Their mean has expectation 0
# and their product 1/12, whatever the autocorrelation, so each gives a score with mean zero.

# `draws` has a row for each quantity, and the columns of one chain and then of the other.
rank_scores <- function(truth, draws) {
  draws <- round(draws, 9)
  truth <- round(truth, 9)
  below <- (draws < truth) + stats::runif(length(truth)) * (draws == truth) - 0.5
  is_first <- seq_len(ncol(draws)) <= ncol(draws) / 2
  first <- rowMeans(below[, is_first])
  second <- rowMeans(below[, !is_first])
  c(location = first + second, spread = first * second - 1 / 12)
}

# `scores` has a column for each replicate.
score_p_values <- function(scores) {
  z <- rowMeans(scores) / apply(scores, 1, stats::sd) * sqrt(ncol(scores))
  2 * stats::pt(-abs(z), ncol(scores) - 1)
}

calibration_p_values <- function(cases, score, ...) score_p_values(sapply(cases, score, ...))

# A true matrix with zeros, and data from it. The flat prior on the mean is calibrated for any true
# mean, as long as `observe` and the test quantities do not depend on the origin.
new_case <- function(truth, model, n, observe = identity) {
  Sigma <- if (model == "covariance") truth else solve(truth)
  latent <- as.data.frame(matrix(stats::rnorm(n * nrow(truth)), n) %*% chol(Sigma) + 5)
  data <- observe(latent)
  ranked <- vapply(data, is.ordered, NA)
  numbers <- data.matrix(stats::na.omit(data))
  numbers[, ranked] <- apply(numbers[, ranked, drop = FALSE], 2, rank) / nrow(numbers) * sqrt(12)
  list(
    truth = truth, model = model, latent = latent, data = data, ranked = ranked,
    df = nrow(numbers) - 1, scatter = crossprod(scale(numbers, scale = FALSE))
  )
}

# Ranked variables are put to variance 1. The likelihood is that of the complete rows.
matrix_quantities <- function(x, case) {
  is_covariance <- case$model == "covariance"
  if (any(case$ranked)) {
    variances <- diag(if (is_covariance) x else chol2inv(chol(x)))
    x <- x * tcrossprod(variances^(case$ranked * if (is_covariance) -0.5 else 0.5))
  }
  root <- chol(x)
  K <- if (is_covariance) chol2inv(root) else x
  log_det <- sum(log(diag(root))) * if (is_covariance) -2 else 2
  c(
    entry = x[upper.tri(x, diag = TRUE)], edges = sum(x != 0), log_det = log_det,
    trace = sum(diag(K)),
    log_likelihood = (case$df * log_det - sum(K * case$scatter)) / 2
  )
}

# `draws` is an array of matrices, from one chain and then from the other.
matrix_scores <- function(case, draws) {
  rank_scores(matrix_quantities(case$truth, case), apply(draws, 3, matrix_quantities, case))
}

# Two short chains, or an enumeration. `...` replaces some of the settings.
short_fit <- function(data, settings, ...) {
  settings <- c(list(...), settings, list(iter = 40, thin = 8, warmup = 100, chains = 2))
  # Among thousands of short runs on draws from the prior, some look doubtful.
  settings <- Filter(Negate(is.null), settings[!duplicated(names(settings))])
  conditions_of(fit <- do.call(learn_plain, c(list(I(data)), settings)))
  fit
}

# Edge probabilities are estimated apart from the draws, so they get scores of their own: their
# errors must be uncorrelated with any function of the data.
fit_scores <- function(case, fit) {
  type <- if (case$model == "covariance") "covariance" else "precision"
  x <- case$truth
  labels <- sprintf("%s[V%d,V%d]", type, pmin(row(x), col(x)), pmax(row(x), col(x)))
  values <- unclass(posterior::as_draws_array(fit, type))[, , labels]
  draws <- array(aperm(values, c(3, 1, 2)), c(dim(x), length(values) / length(x)))
  errors <- ((x != 0) - edge_probs(fit))[upper.tri(x)]
  strengths <- (case$scatter^2 / tcrossprod(diag(case$scatter) + 1e-9))[upper.tri(x)]
  c(
    matrix_scores(case, draws), edges = sum(errors), strong_edges = sum(errors * strengths),
    weak_edges = sum(errors[strengths < 0.1])
  )
}

# Rows to hide in another column, mostly those where `values` is large: missing at random.
rows_to_hide <- function(values, count) {
  sample(length(values), count, prob = stats::plogis(2 * scale(values)))
}

# `completed` is the data frame without gaps, and `imputed` a list of draws of it.
imputation_scores <- function(case, completed, imputed) {
  gaps <- is.na(case$data)
  columns <- which(colSums(gaps) > 0)
  quantities <- function(frame) {
    x <- vapply(frame, as.numeric, numeric(nrow(frame)))
    c(
      cell = x[gaps][c(1, sum(gaps))], total = colSums(x)[columns],
      covariance = stats::cov(x)[, columns]
    )
  }
  scores <- rank_scores(quantities(completed), sapply(imputed, quantities))
  stats::setNames(scores, paste0("imputed.", names(scores)))
}
