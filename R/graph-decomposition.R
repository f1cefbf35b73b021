#' Decomposing a graph
#'
#' A graph is *decomposable* (or chordal) if every cycle of four or more vertices has a chord. Any
#' graph splits along complete sets of vertices into *prime components*, which cannot be split
#' further; it is decomposable exactly when they are all complete. Densities and constants factor
#' over these components, so the cost of a graph is that of its incomplete components.
#'
#' @param graph A graph, in any form that [ugraph()] takes.
#' @param onto A character or numeric vector: the names or numbers of some vertices.
#' @return Vertices are given by name, or by number if the graph has no names.
#'
#' * `is_decomposable()`: `TRUE` or `FALSE`.
#' * `prime_components()`: a list of `components`, `separators` and `complete`, each with one
#'   element for each component. The components form a perfect sequence. A separator is what a
#'   component shares with those before it, so the first is empty.
#' * `perfect_order()`: the vertices in a perfect elimination order, in which the neighbours that
#'   come *after* each vertex are all adjacent. It is the graph's own order if that is perfect. A
#'   graph that is not decomposable has none, and the error shows a cycle without a chord.
#' * `chordal_cover()`: a decomposable [ugraph] that holds every edge of `graph`. No added edge can
#'   be spared, though another cover may have fewer.
#' * `is_collapsible()`: whether each connected piece outside `onto` has a complete boundary. The
#'   marginal model on `onto` is then the graphical model of its subgraph.
#' @inherit learn_graph references
#' @examples
#' house <- ugraph(~ a * b * roof + b * c + c * d + d * a)
#' prime_components(house)
#' is_decomposable(house)
#' is_collapsible(house, onto = c("a", "c"))
#' perfect_order(chordal_cover(house))
#' @export
prime_components <- function(graph) {
  graph <- as_graph(graph)
  parts <- core(core_prime_components(graph))
  parts$components <- lapply(parts$components, vertex_ids, graph = graph)
  parts$separators <- lapply(parts$separators, vertex_ids, graph = graph)
  parts
}

#' @rdname prime_components
#' @export
is_decomposable <- function(graph) length(core(core_chordless_cycle(as_graph(graph)))) == 0L

#' @rdname prime_components
#' @export
perfect_order <- function(graph) {
  graph <- as_graph(graph)
  check_decomposable(graph, "it has no perfect order")
  vertex_ids(graph, core(core_elimination_order(graph)))
}

check_decomposable <- function(graph, consequence, other_remedy = NULL, arg = "graph") {
  cycle <- core(core_chordless_cycle(graph))
  if (length(cycle) > 0L) {
    abort(
      "not_decomposable", "`", arg, "` is not decomposable, so ", consequence, ": the cycle ",
      "through ", list_of(vertex_ids(graph, cycle), 20L), " has no chord. `chordal_cover()` adds ",
      "the chords that it needs", other_remedy, "."
    )
  }
}

#' @rdname prime_components
#' @export
chordal_cover <- function(graph) {
  graph <- as_graph(graph)
  edges <- rbind(graph$edges, core(core_chordal_fill_in(graph)))
  with_model_of(graph, new_ugraph(graph$size, edges, graph$names))
}

#' @rdname prime_components
#' @export
is_collapsible <- function(graph, onto) {
  graph <- as_graph(graph)
  onto <- select_variables(onto, "onto", graph$names, graph$size)
  length(core(core_collapsibility_gap(graph, onto))) == 0L
}
