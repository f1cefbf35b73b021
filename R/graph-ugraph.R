# The class ugraph: its constructor, what is read off it, and its conversions.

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

# The row of `among` that has each of `pairs`, in either direction; NA if there is none.
match_pairs <- function(pairs, among, size) match(edge_keys(pairs, size), edge_keys(among, size))

# Whether both ends of each pair are in `set`.
is_within <- function(pairs, set) pairs[, 1L] %in% set & pairs[, 2L] %in% set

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

# A square matrix in the graph's order, and with its names if it has any.
in_graph_order <- function(x, graph, arg) {
  positions <- graph_positions(x, graph, arg)
  with_names(x[positions, positions, drop = FALSE], graph$names)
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
