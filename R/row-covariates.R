# Covariates: from a formula to a model matrix, and from that to an orthonormal basis.

max_covariate_terms <- 1000L

covariate_terms <- function(covariates) {
  is_one_sided <- inherits(covariates, "formula") && length(covariates) == 2L
  if (!is_one_sided || "." %in% all.vars(covariates)) {
    abort(
      "argument", "`covariates` must be a one-sided formula that names its variables, such as ",
      "`~ age + sex`, not ",
      if (inherits(covariates, "formula")) deparse1(covariates) else describe(covariates), "."
    )
  }
  terms <- stats::terms(covariates)
  if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
    abort("argument", "`covariates` must keep its intercept, and can have no offset.")
  }
  terms
}

# The names in a formula that must be columns. The others are constants, such as the degree of a
# polynomial or the knots of a spline.
covariate_columns <- function(terms, columns, rows) {
  if (!is.null(attr(terms, "columns"))) {
    return(attr(terms, "columns"))
  }
  bare <- as.character(Filter(is.name, as.list(attr(terms, "variables"))[-1L]))
  Filter(function(name) {
    value <- get0(name, environment(terms))
    name %in% c(columns, bare) || is.null(value) || !is.atomic(value) || NROW(value) == rows
  }, all.vars(terms))
}

# A formula's environment can hold a whole workspace, which would be saved with the fit. So the
# terms keep only what they use of it, and the names of their `columns`.
self_contained <- function(terms, columns) {
  columns <- intersect(all.vars(terms), columns)
  source <- environment(terms)
  own <- Filter(function(name) {
    !identical(get0(name, source), get0(name, baseenv()))
  }, setdiff(all.names(terms), columns))
  environment(terms) <- if (length(own) == 0L) {
    baseenv()
  } else {
    list2env(mget(own, source, inherits = TRUE), parent = baseenv())
  }
  structure(terms, columns = columns)
}

# The model matrix without its intercept, and what is needed to make it again for new data.
design_for <- function(design, data, arg) {
  attempt <- function(code) {
    tryCatch(code, error = function(e) {
      abort("data", "The covariates cannot be taken from `", arg, "`: ", conditionMessage(e))
    })
  }
  frame <- attempt(stats::model.frame(
    design$terms, as.data.frame(without_integer64(data)),
    na.action = stats::na.pass, xlev = design$levels, drop.unused.levels = is.null(design$levels)
  ))
  terms <- stats::terms(frame)
  levels <- stats::.getXlevels(terms, frame)
  # The terms of fit_skew_normal() name no columns. It skips these checks, so that it accepts
  # whatever release 0.1.0 accepted.
  if (!is.null(attr(design$terms, "columns"))) {
    attempt(stats::.checkMFClasses(attr(design$terms, "dataClasses"), frame))
    check_covariate_levels(levels)
  }
  whole <- attempt(stats::model.matrix(design$terms, frame, contrasts.arg = design$contrasts))
  x <- whole[, -1L, drop = FALSE]
  if (nrow(x) != NROW(data)) abort("data", "Covariates must match the rows of `", arg, "`.")
  refuse_columns(x, colSums(is.infinite(x)) > 0, arg, "has infinite covariates", "Correct them.")
  list(matrix = x, terms = terms, levels = levels, contrasts = attr(whole, "contrasts"))
}

# Whether a row's terms are the same when it comes alone. Those of `x - mean(x)` are not.
is_row_wise <- function(covariates, frame) {
  all(vapply(c(1L, nrow(frame)), function(i) {
    alone <- tryCatch(
      suppressWarnings(design_for(covariates, frame[c(i, i), , drop = FALSE], "data")$matrix[1L, ]),
      wishgraph_error = function(e) NULL
    )
    isTRUE(all.equal(alone, covariates$matrix[i, ], check.attributes = FALSE))
  }, NA))
}

check_covariate_levels <- function(levels) {
  refuse_factors <- function(kind, bad, fault) {
    if (any(bad)) abort(kind, "In `covariates`, ", list_of(names(levels)[bad]), fault)
  }
  refuse_factors("data", lengths(levels) < 2L, " is constant. Remove it.")
  refuse_factors("limit", lengths(levels) > max_covariate_terms, paste0(
    " has over ", with_commas(max_covariate_terms), " levels. If they are subjects, use ",
    "`learn_graph(subject = )`. If they are numbers that were read as text, convert them."
  ))
}

# `basis` spans the columns of `x` less their `means` in each subject, and has the identity as its
# mean squares and products. It starts with a column of ones. `to_coefficients` takes a regression
# on it back to the covariates themselves, and is upper triangular.
covariate_basis <- function(x, n, subject = rep(1L, n)) {
  names <- list(c("(Intercept)", colnames(x)), NULL)
  counts <- tabulate(subject)
  if (length(x) == 0L) {
    return(list(
      basis = matrix(1, n), to_coefficients = matrix(1, dimnames = names),
      means = matrix(0, length(counts), 0L)
    ))
  }
  centre <- colMeans(x)
  centred <- x - rep(centre, each = n)
  offsets <- unname(rowsum(centred, subject)) / counts * (length(counts) > 1L)
  within <- centred - offsets[subject, , drop = FALSE]
  refuse_columns(
    x, colSums(within^2) < 1e-14 * colSums(centred^2), "covariates",
    "has terms that are constant within every subject, and so collinear with the subjects' means",
    "Those means already adjust for them: remove them."
  )
  decomposition <- qr(within)
  redundant <- seq_len(ncol(x)) %in% decomposition$pivot[seq_len(ncol(x)) > decomposition$rank]
  refuse_columns(x, redundant, "covariates", "has constant or collinear terms", "Remove them.")
  slopes <- sqrt(n) * backsolve(qr.R(decomposition), diag(ncol(x)))
  list(
    basis = cbind(1, sqrt(n) * qr.Q(decomposition)),
    to_coefficients = structure(
      rbind(c(1, -centre %*% slopes), cbind(0, slopes)), dimnames = names
    ),
    means = offsets + rep(centre, each = length(counts))
  )
}
