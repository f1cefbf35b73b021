# The *design* says how the rows differ from independent normal ones about one mean. It has
#
#   request            from row_request(), with its `terms` as the model frame left them
#   levels, contrasts  of the covariates
#   is_row_wise, key_units    for checking new data
#   subjects, counts   the subjects' labels, if there are any, and their numbers of rows
#   to_coefficients, covariate_means    from covariate_basis()
#   means, slopes      a first fit: of each subject less the data's centre, and on the basis
#   spreads            the standard deviation of each variable about that fit
#   subject, basis     for each row that was used; the basis has no column of ones
#   series             of those rows; see R/row-series.R
#   places, table_rows    those rows' numbers in the user's table, and its length
#
# Without `subject`, all rows belong to one subject.

row_design <- function(keys, used) {
  request <- keys$request
  series <- read_series(keys, used)
  series$rows <- cumsum(used)[series$rows]
  subject <- keys$subject[used]
  # The core shares work between neighbouring subjects whose series have the same shape.
  shape <- function(is_counted) tabulate(subject[series$rows][is_counted], max(subject))
  order <- order(shape(series$depth >= request$lags), shape(series$depth == request$lags))
  order <- order[order %in% subject]
  subject <- match(subject, order)
  covariates <- NULL
  if (!is.null(request$terms)) {
    terms <- list(terms = self_contained(request$terms, names(keys$frame)))
    covariates <- design_for(terms, keys$frame[used, , drop = FALSE], "data")
    check_covariate_matrix(covariates$matrix, sum(used) - length(order))
    request$terms <- structure(covariates$terms, columns = attr(terms$terms, "columns"))
    covariates$is_row_wise <- is_row_wise(covariates, keys$frame[used, , drop = FALSE])
  }
  basis <- covariate_basis(covariates$matrix, sum(used), subject)
  list(
    request = request, levels = covariates$levels, contrasts = covariates$contrasts,
    is_row_wise = covariates$is_row_wise, key_units = key_units(keys$frame),
    subjects = keys$subjects[order], counts = tabulate(subject),
    to_coefficients = basis$to_coefficients, covariate_means = basis$means, subject = subject,
    basis = basis$basis[, -1L, drop = FALSE], series = series, places = which(used),
    table_rows = length(used)
  )
}

check_covariate_matrix <- function(x, df) {
  refuse_columns(
    x, colSums(is.na(x)) > 0, "covariates", "has terms that are missing or undefined in some rows",
    "Correct the formula, or remove those rows."
  )
  if (ncol(x) >= df || ncol(x) > max_covariate_terms) {
    abort(
      if (ncol(x) >= df) "data" else "limit", "`covariates` has ", count_of(ncol(x), "term"),
      ", and `data` allows at most ", with_commas(min(df - 1, max_covariate_terms)),
      ". Use fewer. A covariate that is text counts as a factor, with a term for each value."
    )
  }
}

lags_of <- function(design) if (is.null(design)) 0L else design$request$lags
has_heavy_tails <- function(design) identical(design$request$tails, "t")
has_subjects <- function(design) !is.null(design$subjects)
covariate_count <- function(design) if (is.null(design)) 0L else nrow(design$to_coefficients) - 1L
has_row_means <- function(design) has_subjects(design) || covariate_count(design) > 0L

# `x` is a model, or data from read_data(). Whether its rows give one scatter matrix for good.
has_fixed_scatter <- function(x) {
  is.null(x$latent) && lags_of(x$design) == 0L && !has_heavy_tails(x$design)
}

# Whether the chain draws the rows' parameters, in src/rows/modelled_rows.h.
has_modelled_rows <- function(x) {
  lags_of(x$design) > 0L || has_heavy_tails(x$design) ||
    (!is.null(x$latent) && has_row_means(x$design))
}

# The subjects' means have a flat prior, but for two cases that need a normal one. With ranks, a
# subject may hold only the highest of a column, and so have an infinite mean. With lags, short
# series would say too little of their arrows.
has_normal_means <- function(x) {
  has_subjects(x$design) && (any(x$latent$ranked) || lags_of(x$design) > 0L)
}

# The part of each row that the subjects' `means` and the `slopes` explain. `rows` has their
# `subject` and `basis`.
fitted_rows <- function(rows, means, slopes) {
  fitted <- means[rows$subject, , drop = FALSE]
  if (NROW(slopes) > 0L) fitted + rows$basis %*% slopes else fitted
}

max_lagged_size <- 200L
max_past_size <- 400L

check_row_mixture <- function(type, data, prior_only) {
  design <- data$design
  used <- row_arguments(design$request)
  refuse_mixture <- function(arguments, other, ...) {
    if (any(arguments %in% names(used))) {
      abort(
        "argument", list_of(used[names(used) %in% arguments]), " cannot be combined with ", other,
        ". ", ...
      )
    }
  }
  model_terms(type)$check_rows(refuse_mixture, data)
  if (isTRUE(prior_only)) {
    refuse_mixture(c("lags", "tails", "groups"), "`prior_only`", "Leave one of them out.")
  }
}

check_lag_limit <- function(size, lags) {
  if (lags > 0L && (size > max_lagged_size || lags * size > max_past_size)) {
    abort(
      "limit", "`lags` takes up to ", max_lagged_size, " variables, and up to ", max_past_size,
      " variables times lags, but `data` has ", with_commas(size), " with `lags = ", lags,
      "`. Select fewer variables, or lower `lags`."
    )
  }
}

describe_design <- function(design) {
  request <- design$request
  c(
    describe_membership(request),
    if (!is.null(request$terms)) {
      paste0(
        "Adjusted for ", list_of(attr(request$terms, "term.labels")), " (",
        count_of(covariate_count(design), "term"), "); see ",
        "coef(fit, type = \"covariates\")."
      )
    },
    if (has_subjects(design)) {
      paste0(
        "Within subjects: ", count_of(length(design$counts), "subject"), " (", request$subject,
        ") with ", paste(with_commas(unique(range(design$counts))), collapse = " to "),
        " rows, each with a mean of their own."
      )
    },
    if (lags_of(design) > 0L) {
      steps <- interval_text(design$series$steps, design$series$unit)
      order <- paste("by", request$time, "in steps of", steps)
      if (is.null(request$time)) order <- "in the order of the rows"
      paste0("Lags: ", request$lags, ", ", order, "; ", past_text(design), ".")
    }
  )
}

# A fit keeps its rows for check_fit(), loo() and simulate(), but not beyond this many of them, or
# this many values and covariates: 8 MB. It then keeps those that check_fit() would use.
max_kept_rows <- 50000
max_kept_values <- 1e6

fits_in_object <- function(rows, columns) rows <= max_kept_rows && rows * columns <= max_kept_values

# The design of some of the rows, which are given in the order of the series.
design_of_rows <- function(design, rows) {
  if (is.null(design)) {
    return(NULL)
  }
  design$series$depth <- design$series$depth[match(rows, design$series$rows)]
  design$series$rows <- seq_along(rows)
  design$subject <- design$subject[rows]
  design$places <- design$places[rows]
  design$basis <- design$basis[rows, , drop = FALSE]
  design
}

has_all_rows <- function(model) {
  max(NROW(model$centred), NROW(model$latent$values), length(model$design$subject)) == model$n
}
