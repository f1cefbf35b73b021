# Whether a few hidden factors would explain many of the edges of a fit that has none.

# A graph needs so many edges for each variable, since a hub alone is a factor. Up to so many
# factors are tried: the last must have this multiple of the next eigenvalue, and all must explain
# this share of the edges. An edge is explained if its correlation is then below so many errors.
factor_signs <- c(edges = 1.25, count = 6, gap = 1.4, share = 1 / 3, errors = 2)
factoring_rounds <- 15L
least_factored_size <- 8L

# NULL, or the number of `factors`, and how many of the probable `edges` are `explained`.
suspected_factors <- function(fit) {
  spec <- fit$spec
  size <- length(spec$variables)
  edges <- fit_pairs(fit)[is_selected(pair_probabilities(fit)), , drop = FALSE]
  is_open <- all(
    spec$family == "concentration", !has_factors(spec), lags_of(spec) == 0L, !is.null(spec$values),
    !spec$prior_only, size >= least_factored_size, nrow(edges) >= factor_signs[["edges"]] * size
  )
  if (!is_open) {
    return(NULL)
  }
  r <- correlations_of(spec)
  most <- min(factor_signs[["count"]], size %/% 4L)
  axes <- leading_axes(r$times, matrix(fixed_noise(size * (most + 2L)), size))
  has_gap <- axes$values[seq_len(most)] > factor_signs[["gap"]] * axes$values[1L + seq_len(most)]
  count <- max(which(has_gap), 0L)
  if (count == 0L) {
    return(NULL)
  }
  loadings <- factor_loadings(r$times, axes$vectors[, seq_len(count), drop = FALSE])
  variances <- pmax(1 - rowSums(loadings^2), least_ridge)
  shared <- loadings[edges[, 1L], , drop = FALSE] * loadings[edges[, 2L], , drop = FALSE]
  left <- r$at(edges) - rowSums(shared)
  scores <- abs(left) * sqrt(spec$df / variances[edges[, 1L]] / variances[edges[, 2L]])
  explained <- sum(scores < factor_signs[["errors"]])
  if (explained >= factor_signs[["share"]] * nrow(edges)) {
    list(factors = count, edges = nrow(edges), explained = explained)
  }
}

# The first eigenvalues and eigenvectors of the matrix by which times() multiplies, by subspace
# iteration from these `vectors`.
leading_axes <- function(times, vectors, rounds = factoring_rounds) {
  for (round in seq_len(rounds)) vectors <- qr.Q(qr(times(vectors)))
  inner <- eigen(crossprod(vectors, times(vectors)), symmetric = TRUE)
  list(values = inner$values, vectors = vectors %*% inner$vectors)
}

# By iterated principal axes.
factor_loadings <- function(times, vectors) {
  unshared <- 0
  for (round in seq_len(factoring_rounds)) {
    axes <- leading_axes(function(x) times(x) - unshared * x, vectors, 1L)
    vectors <- axes$vectors
    loadings <- vectors * rep(sqrt(pmax(axes$values, 0)), each = nrow(vectors))
    unshared <- pmax(1 - rowSums(loadings^2), 0)
  }
  loadings
}

hidden_remedy <- "`hidden = \"auto\"` gives the graph that is left"

describe_suspected_factors <- function(fit) {
  found <- suspected_factors(fit)
  if (!is.null(found)) {
    paste0(
      count_of(found$factors, "hidden factor"), ", such as a batch or a common trait, would ",
      "explain about ", with_commas(found$explained), " of the ", with_commas(found$edges),
      " probable edges. If that is not what you ask about, ", hidden_remedy, "."
    )
  }
}

suspected_factors_check <- function(fit) {
  found <- suspected_factors(fit)
  if (!is.null(found)) {
    data.frame(
      check = "hidden factors", variables = "all", observed = NA, lower = NA, upper = NA,
      flagged = TRUE, remedy = hidden_remedy
    )
  }
}
