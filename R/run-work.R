# What a sweep costs, in nanoseconds on a typical core.

# Of one update of the rows.
latent_work <- function(spec) {
  size <- length(spec$variables)
  ranked <- sum(is_ranked(spec))
  if (is_wide(spec)) {
    return(needs_rows(spec) * spec$n * (10 * size + 20 * ranked))
  }
  rows <- if (has_cells(spec)) sum(ranked > 0L | !stats::complete.cases(spec$values)) else 0
  if (!has_modelled_rows(spec)) {
    return(if (rows == 0) 0 else rows * (10 * ranked + 0.1 * size^2) + 0.2 * size^3)
  }
  slots <- lags_of(spec) + 1
  width <- slots * (size + covariate_count(spec))
  rows <- if (has_heavy_tails(spec)) spec$n else min(spec$n, slots * rows)
  rows * (20 + 0.1 * width^2 + 4 * width + 20 * slots * ranked) +
    length(spec$parts$means$counts) * size * slots * (25 + size) +
    (slots - 1) * size^2 * (250 + slots * size + 200 * covariate_count(spec)) +
    0.2 * size^3 + 5000
}

part_work <- function(spec) sum(joined_parts("work", spec, spec))

# What dense graphs add, where the data show beforehand that they will be dense.
dense_work <- function(spec) {
  terms <- family_terms(spec$family)
  size <- length(spec$variables)
  degree <- if (terms$shows_density) sum(plain_correlations(spec)) / size else 0
  terms$sweep_work(size, degree) - terms$sweep_work(size, 0)
}

# With many rows their update costs far more than the graph's, so a sweep updates the graph until it
# has taken this share as long, but at most so often. Weights and means move the scatter matrix less
# than latent cells do. Between those updates, the core's TiedRows refresh some of their cells.
graph_shares <- list(
  latent = c(share = 1 / 3, most = 4), modelled = c(share = 1, most = 4),
  tied = c(share = 1.15, most = 16)
)
typical_degree <- 6

has_tied_rows <- function(spec) any(is_ranked(spec)) && !has_modelled_rows(spec) && !is_wide(spec)

graph_sweeps <- function(spec) {
  work <- sweep_work(spec, min(length(spec$variables) - 1, typical_degree))
  kind <- if (has_tied_rows(spec)) "tied" else if (has_cells(spec)) "latent" else "modelled"
  limits <- graph_shares[[kind]]
  as.integer(min(max(round(limits[["share"]] * cell_work(spec) / work), 1), limits[["most"]]))
}

# What the rows cost in a sweep, in whole updates. A refresh costs about this share of one.
refresh_share <- 0.15

row_updates <- function(spec, graph_sweeps) {
  1 + has_tied_rows(spec) * refresh_share * (graph_sweeps - 1)
}

# A group's sweep takes about this many times as long, since its edges are drawn with the others'.
linked_sweep_cost <- 1.6

# Likewise under a slab, whose odds are sums.
slab_sweep_cost <- 2

sweep_cost <- function(spec) linked_sweep_cost^is_group(spec) * slab_sweep_cost^has_slab(spec)

# Of the chain's own sweep on graphs of this mean degree, and of the latent cells.
sweep_work <- function(spec, degree) {
  size <- length(spec$variables)
  own <- family_terms(spec$family)$sweep_work(size, degree) * sweep_cost(spec)
  (if (is_wide(spec)) size * typical_local_work else own) + (!spec$prior_only) * part_work(spec)
}
cell_work <- function(spec) if (spec$prior_only) 0 else latent_work(spec)
