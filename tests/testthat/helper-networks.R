# A short fit of every model and kind of row, and those that the release saved.
varied_fits <- local({
  fits <- NULL
  function() {
    if (is.null(fits)) {
      saved <- readRDS(testthat::test_path("releases", "0.1.0", "objects.rds"))
      kinds <- run_kinds()[c(
        "exact", "edge_by_edge", "latent_edge_by_edge", "covariance", "latent_all_covariance",
        "skew_edge_by_edge", "every_row"
      )]
      fits <<- with_seed(1, c(
        list(enumerated = learn_graph(trees, iter = 20)), lapply(kinds, function(run) run()),
        Filter(function(x) inherits(x, "graph_posterior"), saved)
      ))
    }
    fits
  }
})

# An array of draws by variable by variable.
matrix_draws <- function(fit, type) {
  posterior::draws_of(posterior::as_draws_rvars(fit, type = type)[[type]])
}

effect_type <- function(fit) {
  if (grepl("covariance", upgraded(fit)$spec$family)) "correlation" else "partial_correlation"
}

# The measures of one network, straight from their definitions.
plain_centralities <- function(weights, Sigma, sets) {
  diag(weights) <- 0
  bridges <- weights * outer(sets, sets, "!=")
  explained <- vapply(seq_along(sets), function(j) {
    drop(Sigma[j, -j] %*% solve(Sigma[-j, -j], Sigma[-j, j])) / Sigma[j, j]
  }, 0)
  unname(c(
    rowSums(abs(weights)), rowSums(weights), rowSums(weights != 0), explained,
    rowSums(abs(bridges)), rowSums(bridges)
  ))
}

# A row for each measure of each variable, and a column for each draw.
plain_centrality_draws <- function(fit, sets) {
  weights <- matrix_draws(fit, effect_type(fit))
  is_shrunk <- is_shrunk_by_margins("covariance", upgraded(fit)$spec)
  Sigma <- matrix_draws(fit, if (is_shrunk) "correlation" else "covariance")
  sapply(seq_len(nrow(weights)), function(d) plain_centralities(weights[d, , ], Sigma[d, , ], sets))
}

# A posterior that is all but certain of the precision matrix K.
certain_fit <- function(K) {
  quick_chain(cov_data(solve(K), 2e9), edge_prior = 1 * (K != 0), iter = 50, correction = "none")
}

# Three cliques of four in a ring of weak edges, of which one is negative.
three_cliques <- function() {
  sets <- rep(1:3, each = 4)
  K <- diag(1.25, 12) - 0.25 * outer(sets, sets, "==")
  K[cbind(c(4, 8, 12, 5, 9, 1), c(5, 9, 1, 4, 8, 12))] <- c(-0.1, 0.08, -0.06)
  with_names(K, letters[1:12])
}

# Every string that plotting code writes.
text_drawn <- function(code, ...) {
  path <- withr::local_tempfile()
  withr::with_pdf(path, code, compress = FALSE, useKerning = FALSE, ...)
  lines <- grep("\\) Tj$", iconv(readLines(path, warn = FALSE), "latin1", "UTF-8"), value = TRUE)
  gsub("\\\\(.)", "\\1", sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines))
}
