# Whether a recipe gives each row its own covariates, whichever rows come with it.

# Those variables of the `frame` that the recipe does not give again, from all rows and from some.
unmade_variables <- function(recipe, columns, frame) {
  env <- remade_names(recipe$terms$helpers)
  is_made <- Map(function(code, whole) {
    own <- columns[intersect(all.vars(code), names(columns))]
    # An error on a few rows gives no wrong number, as with relevel() to a level that they lack.
    agrees <- function(rows, if_error = TRUE) {
      some <- labelled_columns(own[rows, , drop = FALSE], recipe$labels)
      part <- tryCatch(suppressWarnings(eval(code, some, env)), error = function(e) NULL)
      expected <- if (is.matrix(whole)) whole[rows, ] else whole[rows]
      if (is.null(part)) if_error else isTRUE(all.equal(plain_cells(part), plain_cells(expected)))
    }
    is.name(code) || agrees(TRUE, FALSE) && all(vapply(telling_rows(own, whole), agrees, NA))
  }, as.list(recipe$terms$predvars)[-1L], frame)
  names(frame)[!unlist(is_made)]
}

plain_cells <- function(x) {
  if (is.factor(x)) as.character(with_named_levels(x)) else as.vector(unclass(x))
}

# Sets of rows whose means, quantiles and levels differ from those of all: each end and each half,
# in the order of the rows and of every column. poly() takes a single value for its degree, so an
# end comes twice.
telling_rows <- function(columns, variable) {
  keys <- Filter(function(x) is.atomic(x) && is.null(dim(x)), c(columns, list(variable)))
  orders <- c(list(seq_len(nrow(columns))), lapply(keys, function(x) order(xtfrm(x))))
  unlist(recursive = FALSE, lapply(c(orders, lapply(orders, rev)), function(rows) {
    list(rows[c(1L, 1L)], sort(rows[seq_len(ceiling(length(rows) / 2))]))
  }))
}

# With their value labels, so that a formula can call haven::as_factor().
labelled_columns <- function(columns, labels) {
  for (name in intersect(names(labels), names(Filter(Negate(is.object), columns)))) {
    columns[[name]] <- structure(columns[[name]], labels = labels[[name]], class = "haven_labelled")
  }
  columns
}
