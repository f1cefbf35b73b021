#' Warnings on doubtful data
#'
#' Unless told otherwise, every model here takes the rows to be independent draws from one
#' distribution. Data that plainly are not can give probability 1 to an edge that is not there. So
#' every function that fits a model to `data` checks them first, or what its
#' [covariates, subjects and lags][wishgraph-rows] leave of them. A warning names the rows or
#' columns, the effect and the remedy. No value is ever changed or dropped.
#'
#' * `wishgraph_warning_outliers`: a few values that make or break edges, such as outliers, a row of
#'   totals, or codes like -99. With `tails = "t"`, the rows' weights take its place.
#' * `wishgraph_warning_dependent_rows`: rows that resemble their neighbours enough to give false
#'   edges, as in a time series or repeated measures.
#' * `wishgraph_warning_collinear`: columns that copy others, sum others, or nearly sum to a
#'   constant.
#' * `wishgraph_warning_identifier`: a column that numbers the rows or the subjects.
#' * `wishgraph_warning_level_order`: an ordered factor whose levels were left in alphabetical
#'   order.
#' * `wishgraph_warning_nominal`: labelled codes, from SPSS or Stata, whose labels suggest no order.
#' * `wishgraph_message_few_values`: a message that numbers with few values were taken as Gaussian.
#'
#' If you have looked and the data are right, silence that one class, as in the example.
#'
#' Under 2% of clean data sets get a warning. Silence proves nothing, though: the checks do not look
#' for curved relations or for a mixture of groups, and cannot see dependence between rows that have
#' been shuffled. Rows that were merely sorted by one score are harmless, and get no warning; nor
#' does one trend that all columns share, which looks the same. Of [cov_data()], only the
#' covariances can be checked. After a fit, [check_fit()] looks more closely.
#'
#' @examples
#' with_totals <- rbind(swiss, Total = colSums(swiss))
#' tryCatch(select_graph(with_totals), warning = conditionMessage)
#' fit <- suppressWarnings(select_graph(with_totals), classes = "wishgraph_warning_outliers")
#' @name wishgraph-data-checks
NULL

# Returns the kinds of doubt that were raised.
warn_about_data <- function(data) raise_data_doubts(data_doubts(data))

raise_data_doubts <- function(doubts) {
  is_message <- names(doubts) == "few_values"
  if (any(is_message)) inform("few_values", doubts[is_message])
  warn_each(doubts[!is_message])
  names(doubts)[!is_message]
}

# Texts, named by the class of their condition. `data` is from read_data(), with its `scatter`
# unless the caller has no need of the whole matrix. Its `centred` values may be residuals.
data_doubts <- function(data) {
  joint <- joint_moments(data)
  if (is.null(data$values)) {
    return(c(collinear = collinear_text(data, joint)))
  }
  codes <- lapply(seq_len(data$size), coded_cells, data = data)
  outliers <- outliers_text(data, joint, codes)
  # Values that hold nearly all of the variance make columns look like copies of one another.
  is_swamped <- !is.null(outliers) &&
    any(lengths(codes) > 0L, data$squares / data$df > (10 * data$profile$spread)^2)
  c(
    outliers = outliers, collinear = if (!is_swamped) collinear_text(data, joint),
    dependent_rows = dependent_rows_text(data), identifier = identifier_text(data),
    level_order = level_order_text(data), nominal = nominal_text(data),
    few_values = few_values_text(data)
  )
}

doubt_labels <- c(
  outliers = "outlying values", collinear = "collinear columns", dependent_rows = "dependent rows",
  identifier = "an identifier", level_order = "alphabetical levels", nominal = "nominal codes"
)

describe_doubts <- function(kinds) {
  if (length(kinds) > 0L) {
    paste0("Doubtful data: ", list_of(doubt_labels[kinds]), "; see ?\"wishgraph-data-checks\".")
  }
}

# Beyond this many columns, a matrix of them all is formed only if the fit needs it anyway.
max_joint_size <- 200L

# The `correlations`, `spreads` and `df` of the complete `rows`, and whether an inverse exists and
# is affordable. NULL if there are no such correlations.
joint_moments <- function(data) {
  joint <- list(scatter = data$scatter, df = data$df, means = data$means)
  if (!is.null(data$latent)) {
    joint$rows <- which(stats::complete.cases(data$values))
    values <- (if (is.null(data$design)) data$values else data$centred)[joint$rows, , drop = FALSE]
    joint$df <- min(nrow(values) - 1, data$df)
    joint$means <- colMeans(values)
    joint$scatter <- core_crossprod(values - rep(joint$means, each = nrow(values)))
  } else if (is.null(joint$scatter) && data$size <= max_joint_size) {
    joint$scatter <- scatter_matrix(data)
  }
  if (is.null(joint$scatter) || joint$df <= 1 || !all(diag(joint$scatter) > 0)) {
    return(NULL)
  }
  joint$spreads <- sqrt(diag(joint$scatter) / joint$df)
  joint$correlations <- unname(stats::cov2cor(joint$scatter))
  joint$is_invertible <- joint$df >= data$size && data$size <= max_joint_size
  joint
}

column_names <- function(data, columns = seq_len(data$size)) {
  default_names(data$names, data$size)[columns]
}

# "rows 3 and 7", by their place in the user's table, with their names if they have any.
named_rows <- function(data, rows, most = 6L) {
  places <- data$places[rows]
  labels <- places
  if (is.character(data$row_names)) {
    names <- data$row_names[places]
    labels <- ifelse(names == places, places, paste0(places, " (\"", names, "\")"))
  }
  paste(if (length(rows) == 1L) "row" else "rows", list_of(labels, most))
}
