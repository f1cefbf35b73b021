#' Which variables form clusters?
#'
#' Finds the communities of many draws of the network, and counts how often each two variables share
#' one. The variables of a reported cluster are, on average, more probably together than apart. An
#' edge's weight is the geometric mean of its correlation and its partial correlation, and it is
#' left out if their signs differ.
#'
#' The probabilities say how far the data settle what the `method` finds. They do not show that
#' there are real clusters: every method also cuts a ring or a lattice into pieces. With `lags`,
#' temporal edges do not count.
#'
#' @inheritParams node_centrality
#' @param method A function from a weighted igraph graph to its communities, or to a vector with the
#'   community of each vertex. Another good choice is [igraph::cluster_walktrap], and
#'   [igraph::cluster_leiden] needs wrapping, to give it `objective_function = "modularity"`. The
#'   random numbers are the same on every call, and leave yours untouched.
#' @param draws A whole number: the most draws to use, evenly spread. The default gives Monte
#'   Carlo errors of up to about 0.05.
#' @param x A `node_clusters` object.
#' @inheritParams plot.ugraph
#' @inheritParams edge_probs
#' @return An object of class `node_clusters`, or for a fit with `groups` a list of one for each.
#'   It can be given as the `node_groups` of [node_centrality()] and of a plot. It holds:
#'
#' * `membership`: the number of each variable's cluster, from the largest down.
#' * `together`: a matrix of the probabilities that two variables share a community, and `mcse`,
#'   their Monte Carlo errors.
#' * `stability`: each variable's mean probability of being with the others of its cluster; `NA` if
#'   there are none.
#' * `counts`: a data frame of the `probability` of each number of `clusters` with at least two
#'   variables, and its `mcse`.
#' * `draws`: the number of draws that were used.
#'
#' `as.data.frame()` gives each `variable` with its `cluster` and `stability`. `plot()` shows
#' `together` as a heat map, and returns it invisibly.
#' @examples
#' clusters <- node_clusters(learn_graph(mtcars, iter = 500))
#' clusters
#' plot(clusters)
#' @order 1
#' @export
node_clusters <- function(fit, method = igraph::cluster_louvain, draws = 500) {
  if (!is.function(method)) refuse(method, "method", "a function, such as igraph::cluster_walktrap")
  most <- check_count(draws, "draws")
  marked_for_each_fit(fit, function(own) {
    summarise_communities(with_fixed_stream(community_draws(own, method, most)), own)
  })
}

# The community of each variable, with a column for each draw.
community_draws <- function(fit, method, most) {
  draws <- spread_draws(posterior_draws(fit), most)
  empty <- igraph::as.igraph(spec_graph(fit$spec))
  size <- nrow(draws$diagonals)
  communities_of <- function(products, pairs) {
    agrees <- products > 0
    if (!any(agrees)) {
      return(seq_len(size))
    }
    graph <- igraph::add_edges(empty, t(pair_ends(pairs[agrees])), weight = sqrt(products[agrees]))
    as_membership(tryCatch(method(graph), error = refuse_method), size)
  }
  products <- by_draw(effect_products(draws, fit$spec), draws)
  mapply(communities_of, products, by_draw(draws$pairs, draws))
}

# A list of the `values` on each draw's edges.
by_draw <- function(values, draws) {
  labels <- as.character(seq_len(draw_count(draws)))
  owners <- structure(draw_of_edges(draws), levels = labels, class = "factor")
  unname(split(values, owners))
}

# For each edge of the draws, its partial correlation times its correlation.
effect_products <- function(draws, spec) {
  if (is_wide(spec)) {
    return(edge_effects(draws, spec$family) * standardised_values(local_inverses(draws)))
  }
  squares <- part_or("squares", spec, square_draws)
  products_of <- function(draw, pairs) {
    ends <- pair_ends(pairs)
    spreads <- sqrt(diag(draw$covariance))
    draw$partial_correlation[ends] * draw$covariance[ends] /
      spreads[ends[, 1L]] / spreads[ends[, 2L]]
  }
  c(by_chunks(draws, function(chunk) {
    pairs <- by_draw(chunk$pairs, chunk)
    rbind(as.double(unlist(Map(products_of, squares(chunk, spec), pairs), use.names = FALSE)))
  }, mapped_chunk_numbers))
}

refuse_method <- function(error) {
  abort(
    "argument", "`method` failed on a draw: ", conditionMessage(error), "\nIt must take any ",
    "weighted graph, connected or not, as igraph::cluster_walktrap does."
  )
}

as_membership <- function(found, size) {
  if (inherits(found, "communities")) found <- igraph::membership(found)
  if (!is.atomic(found) || length(found) != size || anyNA(found)) {
    abort(
      "argument", "`method` must return igraph's communities, or a community for each of the ",
      size, " variables, and returned ", describe(found), "."
    )
  }
  match(unclass(found), unique(unclass(found)))
}

summarise_communities <- function(communities, fit) {
  found <- (if (is_wide(fit$spec)) sparse_consensus else dense_consensus)(communities, fit)
  named <- function(x) stats::setNames(x, fit$spec$variables)
  new_object(
    "node_clusters",
    membership = named(found$membership), together = found$together, mcse = found$mcse,
    stability = named(1 * found$stability), counts = cluster_counts(communities),
    draws = ncol(communities)
  )
}

dense_consensus <- function(communities, fit) {
  pairs <- fit_pairs(fit)
  shared <- with_errors(function(index) {
    above <- core(core_shares_above(communities[, index, drop = FALSE], default_threads()))
    list(estimate = pmax(1 - (above + t(above))[pairs], 0))
  }, ncol(communities))
  together <- pair_matrix(fit, shared$estimate, 1)
  membership <- consensus_clusters(together)
  is_mate <- outer(membership, membership, "==") & !diag(length(membership))
  stability <- ifelse(rowSums(is_mate) > 0, rowSums(together * is_mate) / rowSums(is_mate), NA)
  list(
    membership = membership, together = together, mcse = pair_matrix(fit, shared$mcse),
    stability = stability
  )
}

# Each join lowers the expected number of pairs that are wrongly put together or apart.
consensus_clusters <- function(together) {
  tree <- linkage_tree(together)
  clusters <- stats::cutree(tree, nrow(together) - sum(is_selected(1 - tree$height)))
  match(clusters, order(-tabulate(clusters)))
}

cluster_counts <- function(communities) {
  counts <- apply(communities, 2L, function(x) sum(tabulate(x) > 1L))
  seen <- sort(unique(counts))
  shares <- summarise_with_errors(outer(seen, counts, "==") + 0, 0.95)
  data.frame(clusters = seen, probability = shares$estimate, mcse = unname(shares$mcse))
}

max_printed_clusters <- 20L

#' @rdname wishgraph-printing
#' @export
print.node_clusters <- function(x, ...) {
  is_alone <- is.na(x$stability)
  members <- split(which(!is_alone), x$membership[!is_alone])
  say(
    count_of(length(members), "cluster"), " among ", count_of(length(is_alone), "variable"),
    ", from the communities of ", count_of(x$draws, "draw")
  )
  likely <- utils::head(x$counts[order(-x$counts$probability), ], 3L)
  say(
    "Number in a draw (probability): ",
    toString(sprintf("%d (%.2f)", likely$clusters, likely$probability))
  )
  for (k in utils::head(seq_along(members), max_printed_clusters)) {
    shares <- x$stability[members[[k]]]
    say(k, ": ", list_of(sprintf("%s (%.2f)", names(shares), shares), 12L))
  }
  if (length(members) > max_printed_clusters) say("... and more; see $membership.")
  if (any(is_alone)) say("Alone: ", list_of(names(which(is_alone)), 12L))
  if (length(members) > 0L) {
    say(
      "In brackets: the mean probability of being with the others of the cluster. Its Monte Carlo ",
      if (anyNA(x$mcse)) {
        "error is unknown, since there are too few draws."
      } else {
        sprintf("error is at most %.2g.", max(x$mcse))
      }
    )
  }
  invisible(x)
}

#' @rdname node_clusters
#' @export
plot.node_clusters <- function(x, main = NULL, ..., labels = NULL) {
  check_dots_empty(...)
  upgraded(x, "x")
  if (!is.matrix(x$together)) {
    refuse_wide(
      length(x$membership), "This plot", "Give the clusters as `node_groups` in a plot of the fit."
    )
  }
  labels <- read_labels(labels, list(variables = names(x$membership), is_named = TRUE))
  order <- clustered_order(x$together, x$membership)
  paint_probabilities(
    x$together[order, order], labels[order], main %||% "Probability of sharing a cluster",
    cluster_factor(x)[order]
  )
  invisible(x$together)
}

#' @rdname node_clusters
#' @export
as.data.frame.node_clusters <- function(x, row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  check_frame_dots(...)
  upgraded(x, "x")
  data.frame(
    variable = names(x$membership), cluster = unname(x$membership), stability = unname(x$stability)
  )
}
