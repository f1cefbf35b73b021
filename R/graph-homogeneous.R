#' Homogeneous graphs and their Hasse diagrams
#'
#' A graph is *homogeneous* if it has neither a path nor a cycle on four vertices as an induced
#' subgraph. It is then described by a forest, its *Hasse diagram*: each node holds *twins*, which
#' have the same neighbours, and a vertex is joined to exactly its twins, its ancestors and its
#' descendants. A *Hasse order* lists every vertex before its ancestors. In such an order,
#' [cov_wishart()] has closed forms and exact draws.
#'
#' @inheritParams prime_components
#' @inheritParams plot.ugraph
#' @param x A `hasse_diagram`.
#' @param type A string: `"tree"` for the diagram, with arrows from parents to children; or `"dag"`
#'   for the directed acyclic graph of the same covariance model, whose edges follow a Hasse order.
#' @return `is_homogeneous()` returns `TRUE` or `FALSE`.
#'
#'   `hasse_diagram()` returns an object with the fields `nodes` (a list of sets of twins, with
#'   parents before children), `parent` (each node's parent, `NA` for a root) and `order` (a Hasse
#'   order; the graph's own if that is one). `plot()` invisibly returns the positions of the nodes,
#'   and [igraph::as.igraph()] returns a directed graph. The vertices of the `"dag"` stand in the
#'   Hasse order if they have names, and otherwise keep their numbers.
#' @references Khare and Rajaratnam (2011): see [cov_wishart()].
#' @examples
#' genes <- ugraph(~ GAL2 * (GAL11 * GAL4 + GAL3 * (GAL80 + GAL1 * GAL7 * GAL10)))
#' is_homogeneous(genes)
#' plot(hasse_diagram(genes))
#' @export
hasse_diagram <- function(graph) {
  graph <- as_graph(graph)
  order <- hasse_order(graph)
  if (is.null(order)) {
    abort(
      "not_homogeneous", "`graph` is not homogeneous, so it has no Hasse diagram: ",
      list_of(vertex_ids(graph, forbidden_four(graph))), " form a path or a cycle without a chord."
    )
  }
  parents <- core(core_hasse_parents(subgraph(graph, order)))
  degrees <- degrees_of(graph)[order]
  node <- integer(graph$size)
  parent <- integer()
  for (v in rev(seq_len(graph$size))) {
    above <- parents[v]
    if (above > 0L && degrees[above] == degrees[v]) {
      node[v] <- node[above]
    } else {
      node[v] <- length(parent) + 1L
      parent[node[v]] <- if (above > 0L) node[above] else NA
    }
  }
  ids <- vertex_ids(graph, order)
  new_object("hasse_diagram", nodes = unname(split(ids, node)), parent = parent, order = ids)
}

#' @rdname hasse_diagram
#' @export
is_homogeneous <- function(graph) !is.null(hasse_order(as_graph(graph)))

is_hasse_order <- function(graph, order) !is.null(core(core_hasse_parents(subgraph(graph, order))))

# NULL if the graph is not homogeneous.
hasse_order <- function(graph) {
  for (order in list(seq_len(graph$size), order(degrees_of(graph)))) {
    if (is_hasse_order(graph, order)) {
      return(order)
    }
  }
  NULL
}

# An edge whose ends each have a neighbour that the other lacks, with those two neighbours.
forbidden_four <- function(graph) {
  neighbours <- neighbour_lists(graph)
  for (e in seq_len(nrow(graph$edges))) {
    ends <- graph$edges[e, ]
    first <- setdiff(neighbours[[ends[1L]]], c(ends, neighbours[[ends[2L]]]))
    last <- setdiff(neighbours[[ends[2L]]], c(ends, neighbours[[ends[1L]]]))
    if (length(first) > 0L && length(last) > 0L) {
      return(c(first[1L], ends, last[1L]))
    }
  }
}

# The nodes from each root down, one branch after another, with their depths.
hasse_walk <- function(diagram) {
  stack <- which(is.na(diagram$parent))
  depth <- integer(length(diagram$parent))
  visited <- integer()
  while (length(stack) > 0L) {
    children <- which(diagram$parent == stack[1L])
    depth[children] <- depth[stack[1L]] + 1L
    visited <- c(visited, stack[1L])
    stack <- c(rev(children), stack[-1L])
  }
  list(nodes = visited, depth = depth)
}

#' @rdname wishgraph-printing
#' @export
print.hasse_diagram <- function(x, ...) {
  say(
    "Hasse diagram with ", count_of(length(x$order), "vertex", "vertices"), " in ",
    count_of(length(x$nodes), "node")
  )
  walk <- hasse_walk(x)
  lines <- paste0(strrep("  ", 1L + walk$depth), vapply(x$nodes, toString, ""))
  writeLines(lines[walk$nodes])
  invisible(x)
}

#' @rdname hasse_diagram
#' @method as.igraph hasse_diagram
#' @exportS3Method igraph::as.igraph hasse_diagram
as.igraph.hasse_diagram <- function(x, ..., type = "tree") { # nolint: object_name_linter.
  check_dots_empty(...)
  shown <- hasse_arrows(x, type)
  graph <- igraph::add_edges(igraph::make_empty_graph(length(shown$labels)), t(shown$arrows))
  if (is.character(shown$labels)) igraph::V(graph)$name <- shown$labels
  graph
}

# The `labels` of the tree or the DAG, and its `arrows` as pairs of positions among them.
hasse_arrows <- function(diagram, type) {
  upgraded(diagram, "x")
  if (check_choice(type, "type", c("tree", "dag")) == "tree") {
    children <- which(!is.na(diagram$parent))
    arrows <- cbind(diagram$parent[children], children)
    return(list(is_tree = TRUE, labels = vapply(diagram$nodes, toString, ""), arrows = arrows))
  }
  is_named <- is.character(diagram$order)
  labels <- if (is_named) diagram$order else sort(diagram$order)
  arrows <- lines <- vector("list", length(diagram$nodes))
  for (node in seq_along(diagram$nodes)) {
    twins <- match(diagram$nodes[[node]], labels)
    above <- if (!is.na(diagram$parent[node])) lines[[diagram$parent[node]]]
    # The node's vertices and all their ancestors, in the Hasse order.
    line <- lines[[node]] <- c(twins, above)
    counts <- length(line) - seq_along(twins)
    arrows[[node]] <- cbind(rep(twins, counts), line[sequence(counts, seq_along(twins) + 1L)])
  }
  arrows <- do.call(rbind, arrows)
  skeleton <- new_ugraph(length(labels), arrows, if (is_named) labels)
  list(is_tree = FALSE, labels = labels, arrows = arrows, skeleton = skeleton)
}
