# Whether a slab suits the data.
#
# A slab takes the edges to be independent. Where one relation makes many of them, as at a hub or
# with a sum, it pulls them all down together, and adds false ones to make up for that. The sign is
# a precision that falls short of what the flat slab or a regression finds.

# A hub has at least this many edges, and so many times as many as the median variable.
hub_degree <- c(least = 5, times = 2.5)
# The shortfall from the flat slab that is allowed at a hub, in standard errors. A dense graph of
# weak edges has other reasons for one, and needs the slab most.
distortion_limits <- c(sparse = 1, dense = 4)
# A graph is taken as such if the flat slab's surveys give its smallest size this chance.
dense_chance <- 0.9
# The flat slab may itself miss a sum. With this many rows for each variable a regression finds it,
# and the precision must not fall short of that by both so many errors and such a factor.
regression_check <- c(rows = 5, errors = 3, factor = 1.25)

is_hub <- function(draws) {
  size <- nrow(draws$diagonals)
  degrees <- tabulate(all_pairs(size)[draws$pairs, ], size) / draw_count(draws)
  degrees >= max(hub_degree[["least"]], hub_degree[["times"]] * stats::median(degrees))
}

regressed_shares <- function(spec) pmin(residual_variances(spec) * spec$df / diag(spec$scatter), 1)

# The slab's own `residual_shares` are those of the flat one.
is_distorted <- function(spec, slab, precisions, hubs, is_dense) {
  error <- sqrt(2 / spec$df)
  at_hubs <- -log(precisions * slab$residual_shares)[hubs]
  limit <- max(regression_check[["errors"]] * error, log(regression_check[["factor"]]))
  can_regress <- spec$df >= regression_check[["rows"]] * length(precisions)
  any(at_hubs > distortion_limits[[1L + is_dense]] * error) ||
    (can_regress && any(-log(precisions * regressed_shares(spec)) > limit))
}
