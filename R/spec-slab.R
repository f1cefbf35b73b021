# The *slab*: the learned prior on the effect of an edge, in a concentration graph that is too large
# to enumerate. docs/methods.md defines it.
#
# Its shape travels with the effect size, as that number's attribute "mixture": a matrix with a row
# for each size, from the smallest up. The columns are the size as a `multiple` of the effect size,
# the `spread` about it as a multiple of the size, its `share` of the edges, and the share of those
# that are `agreeing` with their suggested sign. What belongs to one table is in the prior's `slab`:
# the `keys` that suggest the signs, and the `residual_shares` that turn the precision matrix into
# effects. That of a large table also says whether its graph `is_dense`.

# Sizes are about this factor apart, from one standard error, or the least if that is smaller, up to
# the largest.
slab_step <- 1.55
slab_range <- c(least = 0.15, largest = 0.6)
# The standard deviation about a size is a standard error, but within these multiples of the size.
# The first leaves no gap between the sizes. Under the second, which the largest size has, hardly
# any effect is near zero, where it could not be told from no edge.
slab_spreads <- c(0.22, 0.35)
# A size with a smaller share is left out, unless it is the largest.
least_slab_share <- 0.001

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

# The `sizes`, and their `spreads` as multiples of them. In a wide table, edges that fall short of
# the luckiest score could seldom be found, and would only fill the graph.
slab_grid <- function(df, spec) {
  least <- min(1 / sqrt(df), slab_range[["least"]])
  if (is_wide(spec)) {
    least <- luckiest_score(length(spec$variables)) / sqrt(df)
    least <- min(least, slab_range[["largest"]] / slab_step)
  }
  steps <- round(log(slab_range[["largest"]] / least, slab_step))
  sizes <- least * (slab_range[["largest"]] / least)^(0:steps / steps)
  spreads <- pmin(pmax(1 / sqrt(df) / sizes, slab_spreads[1L]), slab_spreads[2L])
  list(sizes = sizes, spreads = replace(spreads, steps + 1, slab_spreads[2L]))
}

# The root mean square of so many `edges`, whose `squares` have that sum, and of one more of the
# largest effect size. It stays within the range of the argument.
typical_size <- function(squares, edges) {
  typical <- signif(sqrt((squares + largest_effect_size^2) / (edges + 1)), 2L)
  min(max(typical, least_effect_size), largest_effect_size)
}

# The `typical` size, with the mixture of the `shares`.
slab_effect_size <- function(grid, typical, shares, agreeing) {
  mixture <- cbind(multiple = grid$sizes / typical, spread = grid$spreads, share = shares, agreeing)
  is_kept <- shares >= least_slab_share | seq_along(shares) == length(shares)
  structure(typical, mixture = mixture[is_kept, , drop = FALSE])
}

mixture_columns <- c("multiple", "spread", "share", "agreeing")

is_mixture <- function(x) {
  is.matrix(x) && is.numeric(x) && identical(colnames(x), mixture_columns) &&
    isTRUE(all(nrow(x) > 0L, x > 1e-6, x[, 1L] < 1e3, x[, -1L] <= 1, !is.unsorted(x[, 1L])))
}

# The Slab of src/priors/slab.h.
core_slab <- function(spec) {
  if (!has_slab(spec)) {
    return(list())
  }
  mixture <- attr(spec$prior$effect_size, "mixture")
  sizes <- c(spec$prior$effect_size) * mixture[, "multiple"]
  c(spec$prior$slab, list(
    sizes = sizes, spreads = mixture[, "spread"] * sizes,
    weights = proportions(mixture[, "share"]),
    lean = 2 * mixture[1L, "agreeing"] - 1
  ))
}

# In most real tables, some variables could be reversed so that nearly every edge is positive. The
# strongest plain correlations that form no cycle say which. Each variable's key is the number of
# its tree, with a minus sign if it is reversed, and its `parents` entry is the one that it follows.
suggested_signs <- function(specs) {
  size <- length(specs[[1L]]$variables)
  scores_of <- plain_scores(specs)
  keys <- signs <- best <- parents <- numeric(size)
  for (step in seq_len(size)) {
    j <- which.max(replace(best, keys != 0, -1))
    keys[j] <- if (best[j] > 0) keys[parents[j]] * signs[j] else j
    own <- scores_of(j)
    is_nearer <- keys[own$others] == 0 & abs(own$scores) > best[own$others]
    nearer <- own$others[is_nearer]
    best[nearer] <- abs(own$scores[is_nearer])
    signs[nearer] <- sign(own$scores[is_nearer])
    parents[nearer] <- j
  }
  list(keys = keys, parents = parents)
}

# A function that gives the `others` with which a variable has a plain correlation, over all groups,
# and the `scores` of those.
plain_scores <- function(specs) {
  spec <- specs[[1L]]
  size <- length(spec$variables)
  df <- sum(vapply(specs, `[[`, 0, "df"))
  r <- spec$closest$correlations %||%
    stats::cov2cor(Reduce(`+`, lapply(specs, function(own) own$df * stats::cov2cor(own$scatter))))
  scores <- fisher_scores(r, df + 1)
  plain <- which(abs(scores) > least_plain_score(size, plain_chance), arr.ind = TRUE)
  others <- if (is_wide(spec)) spec$closest$variables[plain] else plain[, 1L]
  scores <- rep(scores[plain], 2L)
  places <- split(seq_along(scores), factor(c(plain[, 2L], others), seq_len(size)))
  others <- c(others, plain[, 2L])
  function(j) list(others = others[places[[j]]], scores = scores[places[[j]]])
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
