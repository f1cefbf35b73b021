# Reading a graph from each form that ugraph() takes.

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
#' matrix of weights are errors.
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
#' ugraph(~ a * b + b * c + c * d + d * a + e)
#' as.matrix(ugraph(cbind(1:3, 2:4), vertices = c("w", "x", "y", "z")))
#' @order 1
#' @export
ugraph <- function(x, vertices = NULL) UseMethod("ugraph")

#' @rdname ugraph
#' @export
ugraph.default <- function(x, vertices = NULL) {
  if (is.null(vertices)) as_graph(x, "x") else with_vertices(read_graph(x, "x"), vertices)
}

# The graph behind a `graph` argument.
as_graph <- function(x, arg = "graph") {
  graph <- read_graph(x, arg)
  if (graph$size == 0L) {
    abort("graph", "`", arg, "` has no vertices. Give them by `ugraph(x, vertices = )`.")
  }
  graph
}

max_vertices <- 1e6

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

# The graph in the order of a square matrix, and with its names if it has any.
graph_like <- function(x, graph, arg) {
  graph <- as_graph(graph)
  positions <- graph_positions(x, graph, arg)
  graph <- subgraph(graph, order(positions))
  if (!is.null(rownames(x))) graph$names <- rownames(x)
  graph
}

# The Cholesky factor of x; NULL unless x is positive definite and zero off the graph.
factor_on_graph <- function(x, graph, arg) {
  pattern <- as.matrix(graph_like(x, graph, arg)) + diag(nrow(x))
  if (all(abs(stats::cov2cor(x)[pattern == 0]) <= 1e-8)) tryCatch(chol(x), error = function(e) NULL)
}

read_graph <- function(x, arg) {
  check_given(x, arg)
  if (inherits(x, "ugraph")) {
    upgraded(x, arg)
  } else if (inherits(x, c("gaussian_fit", "skew_normal_fit"))) {
    upgraded(x, arg)$graph
  } else if (inherits(x, "esn")) {
    ugraph(upgraded(x, arg))
  } else if (inherits(x, "igraph")) {
    read_igraph(x, arg)
  } else if (inherits(x, "formula")) {
    read_formula(x, arg)
  } else if (is_edge_list(x)) {
    read_edge_list(x, arg)
  } else if (length(dim(x)) == 2L && nrow(x) == ncol(x)) {
    read_adjacency(as_square(x, arg), arg)
  } else {
    abort(
      "graph", "`", arg, "` must be a formula, a square adjacency matrix, a two-column edge list ",
      "or an igraph graph, not ", describe(x), ".",
      if (inherits(x, "graph_posterior")) " `best_graph()` chooses one graph from a posterior."
    )
  }
}

is_edge_list <- function(x) {
  (is.matrix(x) || is.data.frame(x)) && ncol(x) == 2L &&
    (nrow(x) != 2L || !is_adjacency_of_two(as.matrix(x)))
}

# Vertex numbers are whole and at least 1, and a list of only ones would hold nothing but loops.
is_adjacency_of_two <- function(x) {
  !is.character(x) && (!isTRUE(all(x >= 1 & x == round(x))) || all(x == 1))
}

graph_from_ends <- function(size, ends, names, arg) {
  if (size > max_vertices) {
    abort("limit", "`", arg, "` has more than ", with_commas(max_vertices), " vertices, the limit.")
  }
  loops <- ends[ends[, 1L] == ends[, 2L], 1L]
  if (length(loops) > 0L) {
    abort(
      "graph", "`", arg, "` has a loop at ", list_of(ids_of(names, unique(loops))),
      ". A variable cannot be its own neighbour: remove the loops."
    )
  }
  new_ugraph(size, ends, names)
}

read_igraph <- function(x, arg) {
  if (igraph::is_directed(x)) {
    abort(
      "graph", "`", arg, "` is directed, and these models need an undirected graph. If direction ",
      "does not matter, make it with `directed = FALSE` or `mode = \"undirected\"`."
    )
  }
  names <- igraph::vertex_attr(x, "name")
  if (!is.null(names)) names <- check_names(as.character(names), arg)
  graph_from_ends(igraph::vcount(x), igraph::as_edgelist(x, names = FALSE), names, arg)
}

read_edge_list <- function(x, arg) {
  if (is.data.frame(x)) x <- do.call(cbind, lapply(x, as.vector))
  if (anyNA(x)) {
    abort("graph", "`", arg, "` has NA in edge ", list_of(which(rowSums(is.na(x)) > 0)), ".")
  }
  if (nrow(x) == 0L) {
    return(new_ugraph(0L, matrix(0L, 0L, 2L)))
  }
  if (is.character(x)) {
    names <- check_names(unique(c(t(x))), arg)
    return(graph_from_ends(length(names), matrix(match(x, names), ncol = 2L), names, arg))
  }
  if (!is.numeric(x) || !all(is.finite(x) & x >= 1 & x == round(x))) {
    abort("graph", "The edge list `", arg, "` must hold names, or whole vertex numbers from 1.")
  }
  graph_from_ends(max(x), unname(x), NULL, arg)
}

read_adjacency <- function(x, arg) {
  size <- nrow(x)
  names <- rownames(x)
  find <- if (isS4(x)) Matrix::which else which
  if (anyNA(x)) x <- without_blank_triangle(as.matrix(x), arg)
  cells <- find(x != 0) - 1
  ends <- cbind(cells %% size, cells %/% size) + 1
  at <- function(bad) list_of(unique(pair_labels(names, ends[bad, , drop = FALSE])), 4L)
  weighted <- x[ends] != 1
  if (any(weighted)) {
    abort(
      "graph", "`", arg, "` holds weights, at ", at(weighted), ", but an adjacency matrix holds ",
      "only 0 and 1. To keep every non-zero entry as an edge, pass `", arg, " != 0`."
    )
  }
  side <- sign(ends[, 2L] - ends[, 1L])
  one_way <- x[ends[, 2:1, drop = FALSE]] == 0
  if (any(one_way) && any(side > 0) && any(side < 0)) {
    abort(
      "graph", "`", arg, "` is not symmetric: it has ", at(one_way), " in one direction only. ",
      "Give one triangle, or pass `", arg, " | t(", arg, ")` if either direction means an edge."
    )
  }
  if (sum(side == 0) == size) ends <- ends[side != 0, , drop = FALSE]
  graph_from_ends(size, ends, names, arg)
}

without_blank_triangle <- function(x, arg) {
  blank <- is.na(x)
  diag(blank) <- FALSE
  if (any(blank) && !all(blank == upper.tri(x)) && !all(blank == lower.tri(x))) {
    abort(
      "graph", "`", arg, "` has NA at ", list_of(pair_labels(rownames(x), which(blank, TRUE)), 4L),
      ". Say by 0 or 1 whether each is an edge."
    )
  }
  x[is.na(x)] <- 0
  x
}

read_formula <- function(x, arg) {
  if (length(x) != 2L) {
    abort("graph", "The formula `", arg, "` must be one-sided, as in `~ a*b + b*c`.")
  }
  names <- all.vars(x)
  ends <- formula_edges(x[[2L]], names, arg)
  graph_from_ends(length(names), rbind(matrix(0L, 0L, 2L), ends), names, arg)
}

# Expanding a product into terms, as terms() does, would take exponential time. Only pairs matter.
formula_edges <- function(expression, names, arg) {
  joined <- function(left, right) {
    unname(as.matrix(expand.grid(match(all.vars(left), names), match(all.vars(right), names))))
  }
  distinct <- function(ends) ends[ends[, 1L] != ends[, 2L], , drop = FALSE]
  ends <- list()
  # Long sums nest on the left, so that side is walked by a loop rather than by recursion.
  while (!is.name(expression) || identical(expression, quote(.))) {
    operator <- formula_operator(expression, arg)
    left <- expression[[2L]]
    right <- expression[[length(expression)]]
    ends[[length(ends) + 1L]] <- switch(operator,
      "(" = NULL,
      "^" = distinct(joined(left, left)),
      "+" = formula_edges(right, names, arg),
      rbind(
        if (identical(left, right) && is.name(left)) joined(left, right),
        distinct(joined(left, right)), formula_edges(right, names, arg)
      )
    )
    expression <- left
  }
  do.call(rbind, ends)
}

formula_operator <- function(expression, arg) {
  operator <- if (is.call(expression)) deparse(expression[[1L]])[1L] else ""
  known <- operator == "(" || (operator %in% c("+", "*", ":", "^") && length(expression) == 3L)
  if (known && operator == "^") known <- is_number(expression[[3L]]) && expression[[3L]] >= 2
  if (!known) {
    abort(
      "graph", "The formula `", arg, "` has the term `", deparse(expression)[1L],
      "`. Use only names of variables, joined by `+`, `*` or `:`."
    )
  }
  operator
}
