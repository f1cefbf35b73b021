# Correlations on part of the rows, and the evidence that each holds by itself.

# Fisher's z of each correlation over its standard error, for independent normal rows.
fisher_scores <- function(r, counts) {
  atanh(pmin(pmax(r, -1 + 1e-12), 1 - 1e-12)) * sqrt(pmax(counts - 3, 0))
}

# The same for each pair of columns, on the rows that have both. A pair that has no correlation
# there gets zero.
pairwise_scores <- function(values) {
  r <- suppressWarnings(stats::cor(values, use = "pairwise.complete.obs"))
  fisher_scores(replace(r, is.na(r), 0), core_crossprod(1 - is.na(values)))
}

# sums_by_subtraction() and sums_afresh() leave out `cells`, a list of rows for each of the centred
# `columns`. Both give the `products` and `totals` with zeros in those cells, the rows `x` that they
# used, and the `cells` as rows of `x`.

# Touches only the rows with such cells, but loses digits if those hold most of the scatter.
sums_by_subtraction <- function(centred, columns, cells, scatter) {
  rows <- unique(unlist(cells))
  given <- x <- centred[rows, columns, drop = FALSE]
  places <- cbind(match(unlist(cells), rows), rep(seq_along(cells), lengths(cells)))
  x[places] <- 0
  list(
    products = scatter - core_crossprod(given) + core_crossprod(x), totals = colSums(x - given),
    x = x, cells = split(places[, 1L], factor(places[, 2L], seq_along(cells)))
  )
}

# Missing values stand at the mean, as they do in the scatter matrix.
sums_afresh <- function(data, columns, cells) {
  x <- data$centred[, columns]
  for (j in which(lengths(cells) > 0L)) {
    unused <- c(cells[[j]], which(is.na(data$values[, columns[j]])))
    x[, j] <- replace(x[, j] - mean(x[-unused, j]), unused, 0)
  }
  list(products = core_crossprod(x), totals = 0, x = x, cells = cells)
}

# For each pair of columns, on those of the `n` rows in which neither has one of its cells.
correlations_without <- function(sums, n) {
  lost <- lengths(sums$cells)
  # Entry (i, j) is what column i has in the rows that column j keeps.
  kept <- function(whole, power) {
    whole - sapply(sums$cells, function(rows) colSums(power(sums$x[rows, , drop = FALSE])))
  }
  totals <- kept(sums$totals, identity)
  is_lost <- matrix(FALSE, nrow(sums$x), length(lost))
  is_lost[cbind(unlist(sums$cells), rep(seq_along(lost), lost))] <- TRUE
  both <- sapply(sums$cells, function(rows) colSums(is_lost[rows, , drop = FALSE]))
  counts <- n - outer(lost, lost, `+`) + both
  spreads <- sqrt(pmax(kept(diag(sums$products), function(x) x^2) - totals^2 / counts, 0))
  r <- (sums$products - totals * t(totals) / counts) / spreads / t(spreads)
  unname(replace(r, !is.finite(r), NA))
}

# The size of each pair's score. Stored cells are not the residuals of any means, lags or weights.
correlation_scores <- function(spec) {
  abs(if (has_cells(spec) && !has_modelled_rows(spec)) {
    pairwise_scores(spec$values) / sqrt(design_effect_of(spec))
  } else {
    fisher_scores(stats::cov2cor(spec$scatter), spec$df + 1)
  })
}

# Luck alone would take any pair of so many variables as far with at most this chance.
least_plain_score <- function(size, chance) -stats::qnorm(chance / 2 / choose(size, 2L))

is_plain_score <- function(scores, chance) {
  scores > least_plain_score(nrow(scores), chance) & diag(nrow(scores)) == 0
}

# The chance that luck makes any pair's correlation plain. A warning on sound data should be rare.
dropped_chance <- 1e-3

plain_correlations <- function(spec) is_plain_score(correlation_scores(spec), dropped_chance)

# A correlation is plain if any of the pairs would reach it by luck with at most this chance. It is
# faint if its own Bayes factor is below about 1, which is where z^2 < 1 + log(n).
plain_chance <- 0.01

# In a homogeneous graph, one end of every edge has all the neighbours of the other. A plain
# correlation breaks that if each end has a plain one with a variable that is faint for the other
# end. The posterior must then add one of those faint edges, or drop one of the three plain ones.
homogeneous_clashes <- function(spec, is_open) {
  scores <- correlation_scores(spec)
  is_open <- is_open & diag(nrow(scores)) == 0
  plain <- is_open & is_plain_score(scores, plain_chance)
  faint <- is_open & !plain & scores^2 < 1 + log(spec$n / design_effect_of(spec))
  has_own <- plain %*% faint > 0
  list(plain = plain, faint = faint, clashes = plain & has_own & t(has_own))
}
