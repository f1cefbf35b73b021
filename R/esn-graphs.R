#' The graphs of skew-normal distributions
#'
#' In an [esn()], the variables with a non-zero `alpha` always form a complete set, though those
#' with skewed margins need not. One graph has many patterns of parameters, and `skew_patterns()`
#' lists and counts those in which some `alpha` is not zero.
#'
#' `selection_graph()` gives the graph of the distribution from that of its generating normal
#' vector: the neighbours of the hidden variable become complete, and it is removed.
#'
#' `skew_factorisation()` splits the likelihood into one skew-normal factor and Gaussian
#' regressions, whose parameters vary independently. With `gaussian`, the factors can also start
#' from a Gaussian set, if those marks single out one skew-normal regression on Gaussian variables.
#'
#' @param graph A graph, in any form that [ugraph()] takes.
#' @param most A whole number: how many patterns to list. All are counted, which is limited to
#'   graphs with about 30 million complete sets.
#' @param hidden A string or a whole number: the hidden vertex.
#' @param clique A character or numeric vector: the complete set to start from. Without
#'   `gaussian`, it is the set on which `alpha` is not zero.
#' @param gaussian `NULL`, or a character or numeric vector: the variables that are marginally
#'   Gaussian, as for [marked_graph()].
#' @return `skew_patterns()` returns a list of `count` and `patterns`. Each pattern has `alpha`, the
#'   vertices where that is not zero, and `precision`, the graph of the inverse of `Omega`.
#'
#'   `selection_graph()` returns a [ugraph]. `skew_factorisation()` returns a list of factors, each
#'   with its `variables` and those that are `given`. The first is the skew-normal one, unless the
#'   attribute `"skewed"` gives the number of another.
#' @inherit esn references
#' @examples
#' skew_patterns(~ a * b + b * c)
#' selection_graph(~ h * (a + b) + b * c, hidden = "h")
#' skew_factorisation(cbind(1:4, 2:5), clique = 2:3)
#' @export
skew_patterns <- function(graph, most = 1000) {
  graph <- as_graph(graph)
  most <- check_count(most, "most", least = 0L, most = 1e5)
  cliques <- maximal_cliques(graph)
  if (sum(2^lengths(cliques)) > 2^25) {
    abort("limit", "`graph` has too many complete sets to count: the limit is about 30 million.")
  }
  network <- igraph::as.igraph(graph)
  counts <- igraph::clique_size_counts(network)
  patterns <- list()
  for (size in seq_along(counts)) {
    if (length(patterns) >= most) break
    for (set in igraph::cliques(network, size, size)) {
      patterns <- c(patterns, patterns_on(sort(as.integer(set)), graph, most - length(patterns)))
    }
  }
  new_object(
    "skew_patterns", count = sum(counts * 2^choose(seq_along(counts), 2L)), patterns = patterns
  )
}

# Within the skewed set, the inverse of Omega may have any zeros.
patterns_on <- function(set, graph, most) {
  inside <- which(is_within(graph$edges, set))
  lapply(seq_len(min(2^length(inside), most)) - 1, function(code) {
    dropped <- inside[code %/% 2^(seq_along(inside) - 1) %% 2 == 1]
    kept <- graph$edges[setdiff(seq_len(nrow(graph$edges)), dropped), , drop = FALSE]
    list(alpha = vertex_ids(graph, set), precision = new_ugraph(graph$size, kept, graph$names))
  })
}

#' @rdname wishgraph-printing
#' @export
print.skew_patterns <- function(x, ...) {
  say(format(x$count, big.mark = ","), " patterns of non-zero parameters give this graph")
  for (pattern in utils::head(x$patterns, 20L)) {
    say(
      "alpha on ", toString(pattern$alpha), "; precision: ", toString(pattern$precision),
      indent = 2L
    )
  }
  if (length(x$patterns) > 20L) say("... and more in $patterns.")
  invisible(x)
}

#' @rdname skew_patterns
#' @export
selection_graph <- function(graph, hidden = 1) {
  graph <- as_graph(graph)
  vertex <- select_variables(hidden, "hidden", graph$names, graph$size)
  if (length(vertex) != 1L || graph$size < 2L) refuse(hidden, "hidden", "one vertex among several")
  edges <- rbind(graph$edges, pairs_of(neighbour_lists(graph)[[vertex]]))
  subgraph(new_ugraph(graph$size, edges, graph$names), seq_len(graph$size)[-vertex])
}

#' @rdname skew_patterns
#' @export
skew_factorisation <- function(graph, clique, gaussian = NULL) {
  graph <- as_graph(graph)
  factors <- factors_from(read_clique(clique, graph), graph)
  factors <- lapply(factors, lapply, vertex_ids, graph = graph)
  skewed <- if (is.null(gaussian)) 1L else skewed_factor(factors, admissible_marks(graph, gaussian))
  structure(factors, skewed = if (skewed > 1L) skewed, class = "skew_factorisation")
}

factors_from <- function(clique, graph) {
  remaining <- core(core_prime_components(graph))$components
  factors <- list(list(variables = clique, given = integer()))
  seen <- clique
  # Growing a spanning tree by the largest overlaps gives a perfect sequence that starts at the
  # clique.
  overlaps <- vapply(remaining, function(set) sum(set %in% clique), 0L)
  firsts <- vapply(remaining, min, 0L)
  for (step in seq_along(remaining)) {
    best <- order(-overlaps, firsts)[1L]
    set <- remaining[[best]]
    if (!all(set %in% seen)) {
      factors <- c(
        factors, list(list(variables = setdiff(set, seen), given = intersect(set, seen)))
      )
    }
    seen <- union(seen, set)
    overlaps <- ifelse(
      overlaps < 0L, -1L, pmax(overlaps, vapply(remaining, function(other) sum(other %in% set), 0L))
    )
    overlaps[best] <- -1L
  }
  factors
}

# The factor that holds the non-zero alpha. If it is given Gaussian variables only, its threshold
# does not depend on them, and so it shares no parameter with the factors before it.
skewed_factor <- function(factors, marked) {
  holders <- vapply(marked$cliques, function(set) {
    Position(function(factor) all(set %in% unlist(factor)), factors)
  }, 0L)
  first <- min(holders)
  if (first > 1L && (any(holders != first) || !all(factors[[first]]$given %in% marked$gaussian))) {
    abort(
      "inadmissible", "With these `gaussian` marks, the factors that start from `clique` have no ",
      "single skew-normal one that is given only Gaussian variables. Start from ",
      list_of(paste0("{", vapply(marked$cliques, toString, ""), "}"), last = "or"), "."
    )
  }
  first
}

#' @rdname wishgraph-printing
#' @export
format.skew_factorisation <- function(x, ...) {
  terms <- vapply(x, function(factor) {
    given <- if (length(factor$given) > 0L) paste0("|", paste(factor$given, collapse = ","))
    paste0("L(", paste(factor$variables, collapse = ","), given, ")")
  }, "")
  paste(terms[terms != "L()"], collapse = " ")
}

#' @rdname wishgraph-printing
#' @export
print.skew_factorisation <- function(x, ...) {
  say(format(x))
  skewed <- attr(x, "skewed")
  if (!is.null(skewed)) {
    say("Only ", format.skew_factorisation(x[skewed]), " is not Gaussian.")
  } else if (length(x[[1L]]$variables) > 0L) {
    say("Only the first factor is not Gaussian.")
  }
  invisible(x)
}
