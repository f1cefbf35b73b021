#' Undirected graphs
#'
#' `ugraph()` makes a graph from any of the usual descriptions. Every `graph` argument in the
#' package takes the same forms, so you seldom need to call it yourself.
#'
#' @section Forms of `x`:
#' * **A one-sided formula.** In `~ a*b + b*c*d + e`, the variables of each product are all joined,
#'   and `e` stands alone. `:` means the same as `*`; brackets and `^2` work as in [lm()].
#' * **An adjacency matrix** of 0 and 1 or of logicals, dense or from the Matrix package. One
#'   triangle is enough, with the other all zero or all `NA`. The diagonal may be all 0 or all 1.
#' * **An edge list**: a matrix or data frame with two columns, of names or of vertex numbers. A
#'   2 x 2 matrix of only 0 and 1 is read as an adjacency matrix.
#' * **An undirected igraph graph.** Weights and other attributes are ignored.
#' * **A maximum-likelihood fit** or an [esn()], for its graph. For the result of [learn_graph()],
#'   choose one with [best_graph()].
#'
#' An edge that is given twice counts once. A directed graph, a loop, an asymmetric matrix and a
#' matrix of weights are errors, since each could mean several things.
#'
#' @param x A formula, matrix, data frame, igraph graph, fit, [esn()] or `ugraph`; see below. For
#'   the conversions, a `ugraph`.
#' @param vertices `NULL`, a character vector, or one whole number. If `x` has names, these are all
#'   the vertices in the order you want, which may add isolated ones. If it has none, they name its
#'   vertices, or give their number.
#' @param ... Unused; an unknown argument is an error.
#' @return `ugraph()` returns an object of class `ugraph`, with the fields `size`, `names` (`NULL`
#'   if the vertices have only numbers) and `edges` (a two-column matrix of vertex numbers).
#'   A graph that comes from a covariance model also has `model = "covariance"`, which changes only
#'   how it is shown. `as.matrix()` returns its adjacency matrix, and [igraph::as.igraph()] converts
#'   it.
#' @seealso [plot.ugraph()], [prime_components()]
#' @examples
#' g <- ugraph(~ a * b + b * c + c * d + d * a + e)
#' g
#' as.matrix(g)
#' ugraph(cbind(1:3, 2:4), vertices = c("w", "x", "y", "z"))
#' ugraph(abs(cor(swiss)) > 0.6)
#' igraph::degree(igraph::as.igraph(ugraph(select_graph(swiss))))
#' @order 1
#' @export
ugraph <- function(x, vertices = NULL) UseMethod("ugraph")

#' @rdname ugraph
#' @export
ugraph.default <- function(x, vertices = NULL) {
  if (is.null(vertices)) as_graph(x, "x") else with_vertices(read_graph(x, "x"), vertices)
}

#' @rdname ugraph
#' @export
ugraph.gaussian_fit <- function(x, vertices = NULL) ugraph(check_format(x, "x")$graph, vertices)

#' @rdname ugraph
#' @export
ugraph.skew_normal_fit <- ugraph.gaussian_fit

# The graph behind a `graph` argument.
as_graph <- function(x, arg = "graph") {
  graph <- read_graph(x, arg)
  if (graph$size == 0L) {
    abort("graph", "`", arg, "` has no vertices. Give them by `ugraph(x, vertices = )`.")
  }
  graph
}

max_vertices <- 1e6

# `ends` is a two-column matrix of vertex numbers, in any order and perhaps with repeats.
new_ugraph <- function(size, ends, names = NULL) {
  keys <- unique(edge_keys(ends, size))
  if (is.unsorted(keys)) keys <- sort.int(keys)
  edges <- matrix(as.integer(c(keys %/% size, keys %% size) + 1), ncol = 2L)
  new_object("ugraph", size = as.integer(size), names = names, edges = edges)
}

# One number for each pair, the same in both directions.
edge_keys <- function(ends, size) {
  (pmin.int(ends[, 1L], ends[, 2L]) - 1) * size + pmax.int(ends[, 1L], ends[, 2L]) - 1
}

with_vertices <- function(graph, vertices) {
  names <- NULL
  if (is.numeric(vertices) && length(vertices) == 1L && is.null(graph$names)) {
    size <- check_count(vertices, "vertices", most = max_vertices)
  } else {
    if (!is.atomic(vertices) || length(vertices) == 0L) refuse(vertices, "vertices", "names")
    names <- check_names(as.character(vertices), "vertices")
    size <- length(names)
  }
  positions <- if (is.null(graph$names)) seq_len(graph$size) else match(graph$names, names)
  left_out <- is.na(positions) | positions > size
  if (any(left_out)) {
    abort(
      "names", "`vertices` must hold every vertex of the graph, but lacks ",
      list_of(vertex_ids(graph, which(left_out))), "."
    )
  }
  if (identical(names, as.character(seq_len(size))) && is.numeric(vertices)) names <- NULL
  with_model_of(graph, new_ugraph(size, matrix(positions[graph$edges], ncol = 2L), names))
}

vertex_ids <- function(graph, positions = seq_len(graph$size)) ids_of(graph$names, positions)

# A row for each of `pairs`, with its ends and the columns in `...`.
pair_table <- function(graph, pairs, ...) {
  data.frame(from = vertex_ids(graph, pairs[, 1L]), to = vertex_ids(graph, pairs[, 2L]), ...)
}

degrees_of <- function(graph) tabulate(graph$edges, graph$size)

missing_edge_count <- function(graph) choose(graph$size, 2L) - nrow(graph$edges)

neighbour_lists <- function(graph) {
  unname(split(c(graph$edges[, 2:1]), factor(graph$edges, seq_len(graph$size))))
}

# The diagonal and then the edges, as a two-column matrix.
free_entries <- function(graph) rbind(matrix(seq_len(graph$size), graph$size, 2L), graph$edges)

# The graph on the vertices at `positions`, in that order.
subgraph <- function(graph, positions) {
  ends <- matrix(match(graph$edges, positions), ncol = 2L)
  kept <- !is.na(ends[, 1L] + ends[, 2L])
  new_ugraph(length(positions), ends[kept, , drop = FALSE], graph$names[positions])
}

# Where each vertex stands among the rows of a matrix.
graph_positions <- function(x, graph, arg) {
  match_variables(rownames(x), nrow(x), arg, graph$names, graph$size, "the graph")
}

# The graph in the order of a square matrix, and with its names if it has any.
graph_like <- function(x, graph, arg) {
  graph <- as_graph(graph)
  positions <- graph_positions(x, graph, arg)
  graph <- subgraph(graph, order(positions))
  if (!is.null(rownames(x))) graph$names <- rownames(x)
  graph
}

graph_size_text <- function(graph) {
  paste(count_of(graph$size, "vertex", "vertices"), "and", count_of(nrow(graph$edges), "edge"))
}

#' @rdname wishgraph-printing
#' @export
toString.ugraph <- function(x, most = 30L, ...) {
  labels <- pair_labels(x$names, utils::head(x$edges, most), if (is.null(x$model)) "--" else "<->")
  if (nrow(x$edges) > most) labels <- c(labels, "...")
  if (length(labels) == 0L) "no edges" else paste(labels, collapse = ", ")
}

#' @rdname wishgraph-printing
#' @export
print.ugraph <- function(x, ...) {
  say(if (is.null(x$model)) "Undirected" else "Covariance", " graph with ", graph_size_text(x))
  if (nrow(x$edges) > 0L) say(toString(x), indent = 2L)
  isolated <- setdiff(seq_len(x$size), x$edges)
  if (length(isolated) > 0L) say("Isolated: ", list_of(vertex_ids(x, isolated), 20L), indent = 2L)
  invisible(x)
}

#' @rdname ugraph
#' @export
as.matrix.ugraph <- function(x, ...) {
  check_dots_empty(...)
  symmetric_matrix(numeric(x$size), x$edges, 1, x$names)
}

#' @rdname ugraph
#' @method as.igraph ugraph
#' @exportS3Method igraph::as.igraph ugraph
as.igraph.ugraph <- function(x, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  graph <- igraph::add_edges(igraph::make_empty_graph(x$size, directed = FALSE), t(x$edges))
  if (is.null(x$names)) graph else igraph::set_vertex_attr(graph, "name", value = x$names)
}
