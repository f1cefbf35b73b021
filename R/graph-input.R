# Reading a graph from each form that ugraph() takes.

read_graph <- function(x, arg) {
  check_given(x, arg)
  if (inherits(x, "ugraph")) {
    check_format(x, arg)
  } else if (is_fit(x) || inherits(x, "esn")) {
    ugraph(check_format(x, arg))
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
