#' Warnings on doubtful data
#'
#' Rows that are not independent draws from one distribution can give probability 1 to an edge that
#' is not there. So every function that fits a model checks `data` first. A warning names the rows
#' or columns, the effect and the remedy. No value is ever changed or dropped.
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
#' fit <- suppressWarnings(select_graph(with_totals), classes = "wishgraph_warning_outliers")
#' @name wishgraph-data-checks
NULL

# A *finding* is something that the data show, as data: its `kind`, which is the class of its
# condition; its `cause`; the `columns` and the `rows` of the user's table; and its `size`. Any
# `details` serve only for its words.
new_findings <- function(sample) {
  data <- checked_data(sample)
  joint <- joint_moments(data)
  if (is.null(data$values)) {
    return(without_null(list(find_collinear(data, joint))))
  }
  codes <- lapply(seq_len(data$size), coded_cells, data = data)
  outliers <- find_outliers(data, joint, codes)
  # Values that hold nearly all of the variance make columns look like copies of one another.
  is_swamped <- !is.null(outliers) &&
    any(lengths(codes) > 0L, data$squares / data$df > (10 * data$profile$spread)^2)
  without_null(list(
    find_few_values(data), outliers, if (!is_swamped) find_collinear(data, joint),
    find_dependent_rows(data), find_identifiers(data), find_unplanned_levels(data),
    find_nominal_codes(data)
  ))
}

# What becomes of a finding.
finding_outcome <- function(finding) if (finding$kind == "few_values") "message" else "warning"

# Finds what the sample shows and raises it. Returns the findings as a fit keeps them.
report_findings <- function(sample) {
  invisible(lapply(new_findings(sample), function(finding) {
    raise <- switch(finding_outcome(finding), message = inform, warning = warn)
    raise(finding$kind, finding_text(finding, sample$table))
    finding[names(finding) != "details"]
  }))
}

doubt_labels <- c(
  outliers = "outlying values", collinear = "collinear columns", dependent_rows = "dependent rows",
  identifier = "an identifier", level_order = "alphabetical levels", nominal = "nominal codes"
)

describe_findings <- function(findings) {
  doubts <- Filter(function(finding) finding_outcome(finding) == "warning", findings)
  if (length(doubts) > 0L) {
    labels <- doubt_labels[vapply(doubts, `[[`, "", "kind")]
    paste0("Doubtful data: ", list_of(labels), "; see ?\"wishgraph-data-checks\".")
  }
}
