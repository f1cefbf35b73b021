# Covariates: from a formula to a model frame and a model matrix, for the data and for new rows.
#
# The *recipe* is what a fit keeps in order to do the same again. It is plain data:
#
#   formula, variables   the formula's right side, and the call that computes its variables
#   helpers              the user's functions that those need, from captured_names()
#   columns, units       the columns that it needs, and their key_units()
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
  terms <- stats::terms(covariates)
  if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
    abort("argument", "`covariates` must keep its intercept, and can have no offset.")
  }
  if (length(attr(terms, "term.labels")) > 0L) terms
}

# The `terms`, the `columns` that they use with their value `labels`, and where each is `known`. As
# in lm(), a column may come from the formula's environment.
read_covariates <- function(data, terms) {
  variables <- attr(terms, "variables")
  own <- intersect(all.vars(terms), colnames(data))
  others <- setdiff(free_names(variables)$variables, own)
  outside <- mget(others, environment(terms), ifnotfound = list(NULL), inherits = TRUE)
  is_column <- vapply(outside, function(x) !is.function(x) && NROW(x) == nrow(data), NA)
  bare <- intersect(as.character(Filter(is.name, as.list(variables))), others[!is_column])
  read <- c(
    named_columns(data, c(own, bare), "covariates", "data"), lapply(outside[is_column], read_column)
  )
  covariates <- list(
    terms = terms, columns = as_frame(lapply(read, covariate_values), nrow(data)),
    labels = without_null(lapply(read, `[[`, "labels"))
  )
  unfound <- names(Filter(is.null, outside))
  covariates$known <- withCallingHandlers(known_rows(covariates), wishgraph_error = function(e) {
    if (length(unfound) > 0L) refuse_absent(unfound, data, "covariates", "data")
  })
  covariates
}

# For each column and each variable, the rows that do not lack it. As in lm(), a term can make good
# a missing value, as `is.na(x)` does. But poly() refuses them, so it sees the complete rows too.
known_rows <- function(covariates) {
  columns <- covariates$columns
  frame_of <- function(rows) {
    suppressWarnings(model_frame(covariates, columns[rows, , drop = FALSE]))
  }
  known <- lapply(columns, stats::complete.cases)
  is_complete <- Reduce(`&`, known, rep(TRUE, nrow(columns)))
  defined <- lapply(frame_of(is_complete), function(x) {
    replace(!is_complete, is_complete, stats::complete.cases(x))
  })
  is_made_good <- FALSE
  if (!all(is_complete)) {
    is_made_good <- tryCatch(stats::complete.cases(frame_of(TRUE)), error = function(e) FALSE)
  }
  c(lapply(known, `|`, is_made_good), defined)
}

# Long integers that repeat are identifiers, and so categories.
covariate_values <- function(column, is_text = anyDuplicated(column$digits) > 0L) {
  if (is_text && !is.null(column$digits)) column$digits else key_values(column)
}

# `covariates` has the `terms` and the `labels`.
model_frame <- function(covariates, columns, arg = "data") {
  frame <- attempt_covariates(arg, stats::model.frame(
    covariates$terms, labelled_columns(columns, covariates$labels),
    na.action = stats::na.pass
  ))
  if (nrow(frame) != nrow(columns)) abort("data", "Covariates must match the rows of `", arg, "`.")
  for (name in names(Filter(function(x) inherits(x, "haven_labelled"), frame))) {
    frame[[name]] <- structure(frame[[name]], labels = NULL, class = NULL)
  }
  frame
}

attempt_covariates <- function(arg, code) {
  tryCatch(code, error = function(e) {
    abort("data", "The covariates cannot be taken from `", arg, "`: ", conditionMessage(e))
  })
}

# The model `frame` of the rows that are `used`, in all groups together, and its `recipe`.
covariate_frame <- function(covariates, used) {
  columns <- covariates$columns[used, , drop = FALSE]
  frame <- model_frame(covariates, columns)
  terms <- attr(frame, "terms")
  variables <- with_constants(attr(terms, "predvars"), names(columns), environment(terms))
  variables <- bare_code(variables)
  recipe <- list(
    formula = bare_code(terms[[2L]]), variables = variables,
    helpers = captured_names(variables, environment(terms), names(columns)),
    columns = names(columns), units = key_units(columns), labels = covariates$labels,
    coded = coded_columns(frame, covariates$labels)
  )
  recipe$unmade <- unmade_variables(recipe, columns, frame)
  frame <- with_categories(frame, recipe)
  recipe$classes <- vapply(frame, stats::.MFclass, "")
  frame[] <- lapply(frame, function(x) if (is.character(x)) factor(x) else x)
  check_covariate_levels(frame, columns)
  list(frame = frame, recipe = recipe)
}

# The code with a value in place of each part that uses no column, such as the degree of a
# polynomial, or the mean of other data. So a fit keeps that mean, and not those data.
with_constants <- function(code, columns, env) {
  if (!any(free_names(code)$variables %in% columns)) {
    value <- tryCatch(eval(code, env), error = function(e) NULL)
    return(if (is.atomic(value) && !is.null(value)) value else code)
  }
  if (is.call(code) && !deparse1(code[[1L]]) %in% c("function", "$", "@", "with")) {
    code[-1L] <- lapply(as.list(code)[-1L], with_constants, columns, env)
  }
  code
}

# Codes are categories if at least half of them have labels, and no term uses them as amounts.
coded_columns <- function(frame, labels) {
  variables <- as.list(attr(attr(frame, "terms"), "variables"))[-1L]
  is_amount <- vapply(variables, is.call, NA) & vapply(frame, is.numeric, NA)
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
