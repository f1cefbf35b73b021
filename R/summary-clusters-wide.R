# The clusters of a wide table's fit, without a matrix of all pairs. `communities` has a column for
# each draw.

# The fields of a `node_clusters` but for its counts. `together` is known only for the fit's pairs.
sparse_consensus <- function(communities, fit) {
  pairs <- fit_pairs(fit)
  shared <- with_errors(function(index) {
    counts <- 0
    for (d in index) counts <- counts + (communities[pairs[, 1L], d] == communities[pairs[, 2L], d])
    list(estimate = counts / length(index))
  }, ncol(communities))
  closest <- utils::head(order(-shared$estimate), sum(is_selected(shared$estimate)))
  membership <- joined_clusters(communities, pairs[closest, , drop = FALSE])
  list(
    membership = membership, together = pair_matrix(fit, shared$estimate, 1),
    mcse = pair_matrix(fit, shared$mcse), stability = mate_shares(communities, membership)
  )
}

# Two clusters are compared by so many members of each.
compared_members <- 8L

# Each of the `pairs` in turn joins the clusters of its ends, if their members are more often
# together than not.
joined_clusters <- function(communities, pairs) {
  labels <- t(communities)
  clusters <- seq_len(nrow(communities))
  members <- as.list(clusters)
  for (k in seq_len(nrow(pairs))) {
    ends <- clusters[pairs[k, ]]
    if (ends[1L] == ends[2L]) next
    some <- lapply(members[ends], function(own) own[spaced(length(own), compared_members)])
    first <- labels[, rep(some[[1L]], length(some[[2L]]))]
    if (!is_selected(mean(first == labels[, rep(some[[2L]], each = length(some[[1L]]))]))) next
    clusters[members[[ends[2L]]]] <- ends[1L]
    members[[ends[1L]]] <- unlist(members[ends])
  }
  match(clusters, order(-tabulate(clusters)))
}

# For each variable, the mean share of the others of its cluster that are in its community.
mate_shares <- function(communities, membership) {
  mates <- 0
  for (d in seq_len(ncol(communities))) {
    cells <- membership + as.double(length(membership)) * communities[, d]
    firsts <- match(cells, cells)
    mates <- mates + tabulate(firsts)[firsts] - 1
  }
  others <- tabulate(membership)[membership] - 1
  ifelse(others > 0, mates / others / ncol(communities), NA)
}
