# Covariates: from a formula to a model frame and a model matrix, for the data and for new rows.
#
# The *recipe* is what a fit keeps in order to do the same again. It is plain data:
#
#   terms                from bare_terms()
#   columns, units       the columns that it needs, and their key_units()
#   texts                those of them that are text
#   labels, coded        value labels, and the columns that those make into factors
#   levels, contrasts, classes    as in lm()
#   unmade               the variables that cannot be computed for new rows

max_covariate_terms <- 1000L

# NULL if there are none.
covariate_terms <- function(covariates) {
  if (is.null(covariates)) {
    return(NULL)
  }
  is_formula <- inherits(covariates, "formula")
  if (!is_formula || length(covariates) != 2L || "." %in% all.vars(covariates)) {
    abort(
      "argument", "`covariates` must be a one-sided formula that names its variables, such as ",
      "`~ age + sex`, not ", if (is_formula) deparse1(covariates) else describe(covariates), "."
    )
  }
  # terms() itself would take minutes over a product of many variables.
  if (most_terms(covariates[[2L]]) > 5 * max_covariate_terms) {
    abort("limit", "`covariates` has over ", with_commas(max_covariate_terms), " terms. Use fewer.")
  }
  terms <- attempt_covariates("data", stats::terms(covariates))
  if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
    abort("argument", "`covariates` must keep its intercept, and can have no offset.")
  }
  names <- free_names(attr(terms, "variables"))$variables
  if (length(attr(terms, "term.labels")) > 0L) structure(terms, names_used = names)
}

# An upper bound on the number of terms on the right side of a formula.
most_terms <- function(code) {
  operator <- function() if (is.call(code)) deparse1(code[[1L]]) else ""
  added <- 0
  while (operator() %in% c("+", "-", "/", "(")) {
    if (length(code) == 3L) added <- added + most_terms(code[[3L]])
    code <- code[[2L]]
  }
  added + switch(operator(),
    "*" = (most_terms(code[[2L]]) + 1) * (most_terms(code[[3L]]) + 1) - 1,
    ":" = most_terms(code[[2L]]) * most_terms(code[[3L]]),
    "^" = sum(choose(most_terms(code[[2L]]), 1:if (is_number(code[[3L]])) code[[3L]] else 1)),
    1
  )
}

# The `columns` that the terms use, with their value `labels`; the model `frame` of some `rows`; and
# where each column and variable is `known`. As in lm(), a column may come from the formula's
# environment, and the frame is of all rows.
read_covariates <- function(data, terms) {
  others <- setdiff(attr(terms, "names_used"), colnames(data))
  outside <- mget(others, environment(terms), ifnotfound = list(NULL), inherits = TRUE)
  is_column <- vapply(outside, function(x) !is.function(x) && NROW(x) == nrow(data), NA)
  bare <- as.character(Filter(is.name, as.list(attr(terms, "variables"))))
  needed <- setdiff(attr(terms, "names_used"), others[is_column | !others %in% bare])
  read <- c(
    named_columns(data, needed, "covariates", "data"), lapply(outside[is_column], read_column)
  )
  columns <- as_frame(lapply(read, covariate_values), nrow(data))
  labels <- without_null(lapply(read, function(x) x$labels[x$labels %in% x$values]))
  known <- lapply(Filter(is.atomic, columns), stats::complete.cases)
  frame_of <- function(rows) {
    frame <- model_frame(terms, some_rows(columns, rows), labels)
    list(frame = frame, rows = rows, defined = rows[stats::complete.cases(frame)])
  }
  unfound <- names(Filter(is.null, outside))
  found <- withCallingHandlers(best_frame(frame_of, known, nrow(data)), error = function(e) {
    if (length(unfound) > 0L) refuse_absent(unfound, data, "covariates", "data")
  })
  is_defined <- seq_len(nrow(data)) %in% found$defined
  is_explained <- is_defined | !Reduce(`&`, known, TRUE)
  defined <- lapply(found$frame, function(x) {
    is_explained | replace(is_defined, found$rows, stats::complete.cases(x))
  })
  c(found, list(
    columns = some_rows(columns, found$rows), labels = labels,
    known = c(lapply(known, `|`, is_defined), defined)
  ))
}

# A term can make good a missing value, as `is.na(x)` does. But poly() refuses one, and mean()
# spreads it, so the frame of the complete rows is taken if that has more.
best_frame <- function(frame_of, known, count) {
  complete <- which(Reduce(`&`, known, rep(TRUE, count)))
  if (length(complete) == count) {
    return(frame_of(complete))
  }
  frames <- lapply(list(seq_len(count), complete), function(rows) {
    tryCatch(frame_of(rows), wishgraph_error = identity)
  })
  best <- frames[[which.max(vapply(frames, function(x) length(x$defined), 0L))]]
  if (inherits(best, "error")) stop(best) else best
}

# Long integers that repeat are identifiers, and so categories.
covariate_values <- function(column, is_text = anyDuplicated(column$digits, NA) > 0L) {
  if (is_text && !is.null(column$digits)) column$digits else key_values(column)
}

model_frame <- function(terms, columns, labels, arg = "data") {
  frame <- attempt_covariates(arg, suppressWarnings(
    stats::model.frame(terms, labelled_columns(columns, labels), na.action = stats::na.pass)
  ))
  if (nrow(frame) != nrow(columns)) abort("data", "Covariates must match the rows of `", arg, "`.")
  for (j in which(vapply(frame, inherits, NA, "haven_labelled"))) {
    frame[[j]] <- structure(frame[[j]], labels = NULL, class = NULL)
  }
  frame[] <- lapply(frame, with_named_levels)
  frame
}

attempt_covariates <- function(arg, code) {
  tryCatch(code, error = function(e) {
    abort("data", "The covariates cannot be taken from `", arg, "`: ", conditionMessage(e))
  })
}

# The model `frame` of the rows that are `used`, in all groups together, and its `recipe`.
covariate_frame <- function(covariates, used) {
  columns <- covariates$columns
  frame <- some_rows(covariates$frame, match(used, covariates$rows))
  recipe <- list(
    terms = bare_terms(attr(frame, "terms"), names(columns)), columns = names(columns),
    units = key_units(columns), texts = names(Filter(is.character, columns)),
    labels = covariates$labels, coded = coded_columns(frame, covariates$labels)
  )
  recipe$unmade <- unmade_variables(recipe, columns, covariates$frame)
  frame <- with_categories(frame, recipe)
  recipe$classes <- vapply(frame, stats::.MFclass, "")
  frame[] <- lapply(frame, function(x) if (is.character(x)) factor(x) else x)
  check_covariate_levels(frame, columns)
  list(frame = frame, recipe = recipe)
}

# Codes are categories if at least half of them have labels, and no term uses them as amounts.
coded_columns <- function(frame, labels) {
  variables <- as.list(attr(attr(frame, "terms"), "variables"))[-1L]
  is_computed <- function(code) is.call(code) && !any(c("==", "!=", "%in%") %in% all.names(code))
  is_amount <- vapply(variables, is_computed, NA) & vapply(frame, is.numeric, NA)
  amounts <- unlist(lapply(variables[is_amount], all.vars))
  Filter(
    function(name) mean(unique(frame[[name]]) %in% labels[[name]]) >= 0.5,
    setdiff(intersect(names(frame), names(labels)), amounts)
  )
}

with_categories <- function(frame, recipe) {
  for (name in recipe$coded) frame[[name]] <- as_categories(frame[[name]], recipe$labels[[name]])
  frame
}

check_covariate_levels <- function(frame, columns) {
  counts <- vapply(Filter(is.factor, frame), count_levels, 0L)
  refuse_factors <- function(kind, bad, fault) {
    if (any(bad)) abort(kind, "In `covariates`, ", list_of(names(counts)[bad]), fault)
  }
  variables <- stats::setNames(as.list(attr(attr(frame, "terms"), "variables"))[-1L], names(frame))
  for (name in names(counts)) {
    if (!any(grepl("^-?[0-9.]+e[+]|^-?[0-9]{16}", levels(frame[[name]])))) next
    sources <- Filter(is.numeric, columns[intersect(all.vars(variables[[name]]), names(columns))])
    Map(check_whole_digits, sources, least_long_number, names(sources), "data")
  }
  refuse_factors("data", counts < 2L, " is constant. Remove it.")
  refuse_factors("limit", counts > max_covariate_terms, paste0(
    " has over ", with_commas(max_covariate_terms), " levels. If they are subjects, use ",
    "`learn_graph(subject = )`. If they are numbers that were read as text, convert them."
  ))
}

# The model `matrix` of some `rows` of covariate_frame(), without its intercept; the term of each
# column; and their `recipe`. The rows allow fewer than `df` columns.
covariates_of_rows <- function(covariates, rows, df) {
  frame <- covariates$frame[rows, , drop = FALSE]
  # A level that these rows lack stays where contrasts need it, and gives a collinear column.
  frame[] <- lapply(frame, function(x) {
    if (count_levels(x) > 1L && is.null(attr(x, "contrasts"))) droplevels(x) else x
  })
  check_covariate_count(frame, df)
  x <- model_matrix(frame, NULL, "data")
  recipe <- c(covariates$recipe, list(
    levels = lapply(Filter(is.factor, frame), levels), contrasts = attr(x, "contrasts")
  ))
  terms <- attr(attr(frame, "terms"), "term.labels")
  list(matrix = x[, -1L, drop = FALSE], terms = terms[attr(x, "assign")], recipe = recipe)
}

# Counted before the matrix is made. A factor in a term has a column for each contrast, or for each
# level where the term without it is absent.
check_covariate_count <- function(frame, df) {
  widths <- vapply(frame, function(x) if (is.logical(x)) 2 else max(nlevels(x), NCOL(x)), 0)
  has_contrasts <- vapply(frame, function(x) is.factor(x) || is.logical(x), NA)
  codes <- attr(attr(frame, "terms"), "factors")
  count <- sum(apply((widths - has_contrasts * (codes == 1L))^(codes > 0L), 2L, prod))
  if (count >= df || count > max_covariate_terms) {
    abort(
      if (count > max_covariate_terms) "limit" else "data", "`covariates` has ",
      count_of(count, "term"), ", and `data` allows at most ",
      with_commas(min(df - 1, max_covariate_terms)),
      ". Use fewer. A covariate that is text counts as a factor, with a term for each value."
    )
  }
  check_result_size(count * nrow(frame), "The covariates", "Use fewer terms or rows.")
}

model_matrix <- function(frame, contrasts, arg) {
  x <- attempt_covariates(arg, stats::model.matrix(attr(frame, "terms"), frame, contrasts))
  refuse_columns(
    colnames(x), !is.finite(colSums(x)), arg, "has infinite covariates", "Correct them."
  )
  x
}
