# Each pair's own estimate, which no choice of graph has shrunk: its partial correlation given a
# *blanket* of the probable neighbours of its ends. In a covariance graph, that is empty.

# A variable's neighbours are those whose edge has this probability in some group. The strongest are
# used, up to this number and this share of the smallest group's rows.
neighbour_probability <- 0.2
max_given <- c(count = 30, share = 1 / 3)

# Each variable's `neighbours`, the `most` variables to condition on, and how many are `given`.
# `means` are the mean_effects() of the `fits`.
blankets <- function(fits, means = lapply(fits, mean_effects)) {
  spec <- fits[[1L]]$spec
  largest <- function(values) pair_matrix(fits[[1L]], do.call(pmax, unname(values)))
  is_near <- largest(lapply(fits, pair_probabilities)) > neighbour_probability
  diag(is_near) <- FALSE
  sizes <- largest(lapply(means, abs))
  most <- floor(min(
    max_given[["count"]], max_given[["share"]] * vapply(fits, function(fit) fit$spec$df, 0)
  ))
  list(
    neighbours = lapply(seq_along(spec$variables), function(j) {
      utils::head(order(!is_near[, j], -sizes[, j]), sum(is_near[, j]))
    }),
    most = most, given = if (family_terms(spec$family)$matrix == "covariance") 0 else most
  )
}

# Each column of `scatters` is an upper triangle, and gets a column of `values`. Also returns how
# many variables each pair is `given`.
blanket_correlations <- function(blankets, scatters) {
  core(
    core_blanket_correlations(scatters, blankets$neighbours, blankets$given, default_threads()),
    arg = "fit"
  )
}

# For each pair, the share of the rows that have `both` its ends, though never quite none, and the
# geometric mean of the shares that have `each`.
seen_shares <- function(fit) {
  values <- if (has_cells(fit$spec)) fit$spec$values
  if (!anyNA(values)) {
    return(list(both = 1, each = 1))
  }
  shares <- core_crossprod(1 - is.na(values)) / nrow(values)
  pairs <- fit_pairs(fit)
  list(both = pmax(shares[pairs], 1e-8), each = sqrt(tcrossprod(diag(shares))[pairs]))
}
