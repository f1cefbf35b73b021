# Correlations, and the evidence that each holds by itself.

# Fisher's z of each correlation over its standard error, for independent normal rows.
fisher_scores <- function(r, counts) {
  atanh(pmin(pmax(r, -1 + 1e-12), 1 - 1e-12)) * sqrt(pmax(counts - 3, 0))
}

# The correlation `r` of each pair of columns on the rows that have both, with its `z` and those
# `counts`. A pair that has no correlation there gets zero.
pairwise_scores <- function(values) {
  is_seen <- !is.na(values)
  counts <- core_crossprod(is_seen + 0)
  r <- suppressWarnings(stats::cor(values, use = "pairwise.complete.obs"))
  r[is.na(r)] <- 0
  list(r = r, z = fisher_scores(r, counts), counts = counts)
}
