# Each group's own estimate of every edge, with its error, which no choice of graph has shrunk.

# For each group: Fisher's `z` of every pair, with a column for each of its `scatters`, the variance
# `within` one of those, their typical `df`, the `most` variables to condition on, its
# effect_rows(), the `fitted` posterior means, whether each edge `is_allowed` by the prior, and
# the share of rows in which both its ends are `seen`; and the product of their shown_shares(), as
# `shown`.
group_scores <- function(fits) {
  means <- lapply(fits, mean_effects)
  shared <- blankets(fits, means)
  Map(function(fit, fitted) {
    scatters <- unshrunk_scatters(fit)
    found <- blanket_correlations(shared, scatters)
    rows <- effect_rows(fit, fitted)
    # Pairs lowered the degrees of freedom only for the sake of the evidence that the groups share.
    pairing <- fit$spec$choices$pairing
    df <- pmax(fit$spec$df * (pairing$effect %||% 1) - found$given - 2, 0.1)
    inflation <- variance_inflation(rows)
    inflation <- if (is.null(pairing)) pmax(inflation, 1) else paired_inflation(inflation, pairing)
    list(
      z = atanh(found$values), within = inflation / df, rows = rows, df = mean(df), fitted = fitted,
      scatters = scatters, most = shared$most, is_allowed = !is_forbidden(fit),
      seen = seen_shares(fit)$both, shown = tcrossprod(shown_shares(fit$spec))[fit_pairs(fit)]
    )
  }, fits, means)
}

# The share of each variable's latent variance that its levels explain.
shown_shares <- function(spec) {
  shares <- rep(1, length(spec$variables))
  shares[spec$parts$amounts$columns] <- spec$parts$amounts$shown
  for (j in which(is_ranked(spec))) {
    levels <- proportions(table(spec$values[, j]))
    densities <- stats::dnorm(stats::qnorm(utils::head(cumsum(levels), -1L)))
    shares[j] <- sum(diff(c(0, densities, 0))^2 / levels)
  }
  shares
}

# Where a chain leaves an edge out, the latent cells agree with it, and understate what the levels
# or counts hide. That matters if they show less than this share, and is then counted directly.
dimly_shown <- 0.3

least_variances <- function(scores) (scores$shown < dimly_shown) * scores$within / scores$shown

# Of the difference between two groups' `pooled` scores.
gap_variances <- function(pooled, scores) {
  variances <- Map(function(x, own) pmax(x$variance, least_variances(own)), pooled, scores)
  variances[[1L]] + variances[[2L]]
}

# The upper triangles of a group's scatter matrices, as columns. A chain adds the prior's scale,
# which shrinks a small group more than a large one. At most one row's worth of that is left in.
unshrunk_scatters <- function(fit) {
  scatters <- fit$link$scatters
  if (is.null(scatters)) {
    scatter <- core_model(fit$spec)$posterior_scale
    scatters <- cbind(scatter[upper.tri(scatter, diag = TRUE)])
  }
  diagonal <- cumsum(seq_along(fit$spec$variables))
  squares <- scatters[diagonal, , drop = FALSE] - 1
  scatters[diagonal, ] <- squares + pmin(pmax(squares / fit$spec$df, least_ridge), 1)
  scatters
}

# By Rubin's rules, from one of so many parts of the scatter matrices.
pooled_scores <- function(scores, part = 1L, parts = 1L) {
  z <- scores$z
  if (ncol(z) >= 2L * parts) {
    z <- z[, ceiling(seq_len(ncol(z)) * parts / ncol(z)) == part, drop = FALSE]
  }
  means <- rowMeans(z)
  list(z = means, variance = scores$within + rowSums((z - means)^2) / max(ncol(z) - 1L, 1L))
}

# Standardised rows `x` whose correlations `r` are the effects of the edges, but for their sign. The
# residuals of two variables given all others have minus their partial correlation. Also the
# standardised `values` themselves, and the `precision` matrix that has the `fitted` effects.
effect_rows <- function(fit, fitted) {
  spec <- fit$spec
  terms <- family_terms(spec$family)
  mean_matrix <- unname(pair_matrix(fit, terms$effect_sign * fitted, 1))
  precision <- terms$as_precision(terms$with_unit_variances(mean_matrix))
  # The weights of t rows make them normal, and then the model's correlations serve.
  if (has_heavy_tails(spec)) {
    return(list(r = mean_matrix, precision = precision))
  }
  rows <- residual_rows(fit, seq_along(spec$variables))
  x <- values <- residual_maker(rows)(rows$x)
  if (terms$matrix == "precision") {
    x <- x %*% precision
    x <- x / rep(sqrt(colMeans(x^2)), each = nrow(x))
  }
  list(x = x, r = core_crossprod(x) / nrow(x), values = values, precision = precision)
}

# How many times as variable each correlation is as in normal rows, by the delta method on the
# fourth moments. Rating scales and long tails would otherwise pass for differences.
variance_inflation <- function(rows) {
  x <- rows$x
  r <- rows$r
  if (is.null(x)) {
    return(1)
  }
  squares <- core_crossprod(x^2) / nrow(x)
  cubes <- crossprod(x^3, x) / nrow(x)
  variances <- squares * (1 + r^2 / 2) - r * (cubes + t(cubes)) +
    r^2 * outer(diag(squares), diag(squares), `+`) / 4
  inflation <- (variances / (1 - r^2)^2)[upper.tri(r)]
  replace(inflation, is.na(inflation), 1)
}

# To first order, a weighted sum of the correlations `r` of these `pairs` is the mean of this
# quadratic form in the rows.
sum_form <- function(r, pairs, weights) {
  form <- symmetric_matrix(numeric(nrow(r)), pairs, weights / 2)
  diag(form) <- -rowSums(form * r)
  form
}

# The variance of such a sum, from one group's `scores`: `within` a scatter matrix, and `between`
# them. The sum is over these `rows` of `pairs`, which is all_pairs().
sum_variances <- function(scores, pairs, rows, weights) {
  pairs <- pairs[rows, , drop = FALSE]
  used <- unique(c(pairs))
  r <- scores$rows$r[used, used, drop = FALSE]
  form <- sum_form(r, matrix(match(pairs, used), ncol = 2L), weights)
  product <- form %*% r
  x <- scores$rows$x[, used, drop = FALSE]
  of_row <- max(
    2 * sum(product * t(product)), if (!is.null(x)) stats::var(rowSums((x %*% form) * x))
  )
  sums <- colSums(weights * tanh(scores$z[rows, , drop = FALSE]))
  c(within = of_row / scores$df, between = max(stats::var(sums), 0, na.rm = TRUE))
}

# The graph holds the latent cells closer than the data alone would, so Rubin's rules fall short by
# the next term of within / (1 - between / within).
whole_variance <- function(within, between) {
  within + between + ifelse(within > 0, between^2 / within, 0)
}

# Latent cells pull an estimate towards the `fitted` value, which is shrunk more in a smaller group.
# This undoes that pull, by moving at `most` so many times their distance further.
without_pull <- function(estimate, fitted, within, between, most = Inf) {
  estimate + pmin(between / within, most) * (estimate - fitted)
}

# The steps of the power method in error_loadings(). A few will do, as it starts near its answer.
loading_steps <- 4L
# Loadings are held below this, so that every edge keeps an error of its own.
greatest_loading <- 0.9

# The errors of correlations among correlated variables move together, and by chance would make many
# edges differ at once. These are each pair's loadings on the first principal component of the
# errors, among the edges that `either` group has.
error_loadings <- function(scores, either) {
  shares <- vapply(scores, function(own) 1 / own$df, 0)
  r <- (shares[1L] * scores[[1L]]$rows$r + shares[2L] * scores[[2L]]$rows$r) / sum(shares)
  pairs <- all_pairs(nrow(r))
  spreads <- pmax(1 - r[pairs]^2, 1e-8)
  direction <- sign(r[pairs]) * (either > 0.5)
  if (sum(direction != 0) < 2L) {
    return(0 * either)
  }
  for (step in seq_len(loading_steps)) {
    direction <- direction / sqrt(sum(direction^2))
    moved <- r %*% sum_form(r, pairs, direction / spreads) %*% r
    moved <- (2 * moved[pairs] - r[pairs] * (diag(moved)[pairs[, 1L]] + diag(moved)[pairs[, 2L]])) /
      spreads * (either > 0.5)
    eigenvalue <- sum(direction * moved)
    direction <- moved
  }
  loadings <- direction * sqrt(max(eigenvalue - 1, 0) / sum(direction^2))
  pmin(pmax(loadings, -greatest_loading), greatest_loading)
}

# The common component of the errors, and each edge's part in estimating it, are cut off at this
# many standard deviations. Anything larger is taken for a real difference.
chance_reach <- 3

# The `gaps` between two groups less what the common component explains of them, and their
# `variances`.
without_common_error <- function(gaps, variances, loadings) {
  held <- function(x) pmin(pmax(x, -chance_reach), chance_reach)
  precision <- 1 + sum(loadings^2 / (1 - loadings^2))
  common <- held(sum(loadings / (1 - loadings^2) * held(gaps / sqrt(variances))) / precision)
  list(
    gaps = gaps - common * loadings * sqrt(variances),
    variances = variances * (1 - loadings^2 * (1 - 1 / precision))
  )
}
