# The *slab*: the learned prior on the effect of an edge, in a concentration graph that is too large
# to enumerate. docs/methods.md defines it.
#
# Its shape travels with the effect size, as that number's attribute "mixture": a matrix with a row
# for each size, from the smallest up. The columns are the size as a `multiple` of the effect size,
# its `share` of the edges, and the share of those that are `agreeing` with their suggested sign.
# What belongs to one table is in the prior's `slab`: the `keys` that suggest the signs, and the
# `residual_shares` that turn the precision matrix into effects.

# The standard deviation about each size, over that size. Sizes a factor of 2 apart then overlap
# without a gap, and hardly any effect is near zero, where it could not be told from no edge.
slab_spread <- 0.35
largest_slab_size <- 0.6
# The smallest size is this many standard errors, but no more than the second number.
smallest_slab_size <- c(errors = 1, most = 0.15)
# Sizes are about a factor of 2 apart, or closer where that would leave fewer steps.
least_slab_steps <- 3

# Beside the slab, the matrix has a Wishart factor that keeps it away from singular ones.
slab_delta <- 1

# Its D, in residual variances. Small effects come in dense graphs, whose precisions would otherwise
# be too large; that was tuned on held-out rows. But such a ridge distorts the strong edges of a
# variable that the others predict well, and so it fades as their `residual_shares` fall below a
# half.
slab_ridges <- function(effect_size, residual_shares) {
  added <- min((largest_effect_size / c(effect_size))^2 - 1, 8.5)
  1.5 + max(added, 0) * pmin(2 * residual_shares, 1)^2
}

can_have_slab <- function(spec) {
  spec$family == "concentration" && length(spec$variables) > max_enumeration_size &&
    !spec$prior_only
}

has_slab <- function(spec) !is.null(spec$prior$slab)

slab_sizes <- function(df) {
  least <- min(smallest_slab_size[["errors"]] / sqrt(df), smallest_slab_size[["most"]])
  steps <- max(round(log2(largest_slab_size / least)), least_slab_steps)
  least * (largest_slab_size / least)^(0:steps / steps)
}

# The root mean square of the `edges` that were found of each size, and of one more of the largest
# effect size. It stays within the range of the argument, and has the mixture of the `shares`.
slab_effect_size <- function(sizes, edges, shares, agreeing) {
  squares <- sum(edges * sizes^2) * (1 + slab_spread^2) + largest_effect_size^2
  typical <- signif(sqrt(squares / (sum(edges) + 1)), 2L)
  typical <- min(max(typical, least_effect_size), largest_effect_size)
  structure(typical, mixture = cbind(multiple = sizes / typical, share = shares, agreeing))
}

is_mixture <- function(x) {
  is.matrix(x) && is.numeric(x) && identical(colnames(x), c("multiple", "share", "agreeing")) &&
    isTRUE(all(nrow(x) > 0L, x > 0, x[, 1L] < 1e3, x[, -1L] <= 1, !is.unsorted(x[, 1L])))
}

# The Slab of src/priors/slab.h.
core_slab <- function(spec) {
  if (!has_slab(spec)) {
    return(list())
  }
  mixture <- attr(spec$prior$effect_size, "mixture")
  sizes <- c(spec$prior$effect_size) * mixture[, "multiple"]
  c(spec$prior$slab, list(
    sizes = sizes, spreads = slab_spread * sizes, weights = proportions(mixture[, "share"]),
    lean = 2 * mixture[1L, "agreeing"] - 1
  ))
}

# In most real tables, some variables could be reversed so that nearly every edge is positive. The
# strongest plain correlations that form no cycle say which. Each variable's key is the number of
# its tree, with a minus sign if it is reversed, and its `parents` entry is the one that it follows.
suggested_signs <- function(scatter, df) {
  scores <- fisher_scores(stats::cov2cor(scatter), df + 1)
  strengths <- abs(scores) * is_plain_score(abs(scores), plain_chance)
  size <- nrow(scores)
  keys <- best <- parents <- numeric(size)
  for (step in seq_len(size)) {
    j <- which.max(replace(best, keys != 0, -1))
    keys[j] <- if (best[j] > 0) keys[parents[j]] * sign(scores[parents[j], j]) else j
    is_nearer <- keys == 0 & strengths[, j] > best
    best[is_nearer] <- strengths[is_nearer, j]
    parents[is_nearer] <- j
  }
  list(keys = keys, parents = parents)
}

# The size that this share of the edges stay below.
slab_quantile <- function(spec, share) {
  slab <- core_slab(spec)
  below <- function(x) sum(slab$weights * stats::pnorm(x, slab$sizes, slab$spreads)) - share
  min(stats::uniroot(below, c(0, 4) * max(slab$sizes), tol = 1e-6)$root, 1)
}

slab_text <- function(spec) {
  ends <- signif(vapply(c(0.1, 0.9), slab_quantile, 0, spec = spec), 1L)
  paste("with most from", ends[1L], "to", ends[2L])
}
