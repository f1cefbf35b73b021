#' Errors and warnings on doubtful data
#'
#' Every function that fits a model checks `data` first. No value is ever changed or dropped.
#'
#' @section Errors:
#' Some faults give probability 1 to edges that are not there, and only you can put them right. The
#' error names the rows or columns, and gives a line of code for each way on. If the data are right
#' as they stand, wrap the column or the whole table in [I()].
#'
#' * `wishgraph_error_codes`: a usual code for a missing value, such as -99, or 9 among ratings from
#'   1 to 5.
#' * `wishgraph_error_collinear`: a column that copies others, or is their sum or mean; or columns
#'   that sum to a constant, unless [learn_graph()] takes them as [shares][wishgraph-biology]. Of
#'   [cov_data()], only this can be checked.
#' * `wishgraph_error_totals`: a row of totals.
#' * `wishgraph_error_level_order`: an ordered factor whose levels are in alphabetical order, if the
#'   other columns contradict that order.
#' * `wishgraph_error_transposed`: a table whose rows look like variables.
#'
#' @section Notes and warnings:
#' [learn_graph()] [allows for][wishgraph-choices] outliers, ties and dependent rows. Its printout
#' and [check_fit()] note an identifier, nominal codes, a trend, or times at which all subjects move
#' together. The functions that fit one graph raise these instead, and you can silence each class as
#' in the example:
#'
#' * `wishgraph_warning_outliers`: a few values that sway the estimates. Tests allow for that. If
#'   one row holds nearly all of a column's variance, it is an error, `wishgraph_error_outliers`.
#' * `wishgraph_warning_identifier`: a column that numbers the rows or the subjects.
#' * `wishgraph_warning_nominal`: labelled codes whose order the other columns contradict.
#' * `wishgraph_message_few_values`: a message that numbers with few values were taken as Gaussian.
#'
#' Under 2% of clean data sets get a warning. Silence proves nothing, though: the checks do not look
#' for curved relations or for a mixture of groups. After a fit, [check_fit()] looks more closely.
#'
#' @examples
#' try(learn_graph(rbind(swiss, Total = colSums(swiss))))
#' fit <- suppressWarnings(select_graph(state.x77), classes = "wishgraph_warning_outliers")
#' @name wishgraph-data-checks
NULL

# A *finding* is something that the data show, as data: its `kind`, which is the class of its
# condition; its `cause`; the `columns` and the `rows` of the user's table; and its `size`. Any
# `details` serve only for its words.

# The first thing that only the user can put right, or NULL.
find_fault <- function(data, joint) {
  if (is.null(data$values)) {
    return(find_collinear(data, joint))
  }
  find_transposed(data, joint) %||% find_totals(data) %||% find_codes(data) %||%
    find_unplanned_levels(data) %||% find_collinear(data, without_gross_rows(joint, data))
}

# Raises what the sample shows, and returns what a fit keeps of that. A caller that `has_remedies`
# chooses a model for rows that are not normal and independent, and prints the rest.
report_findings <- function(sample, has_remedies = FALSE) {
  if (sample$table$as_is$table) {
    return(invisible())
  }
  data <- checked_data(sample)
  joint <- joint_moments(data)
  fault <- find_fault(data, joint)
  if (!is.null(fault)) abort(c(fault$kind, "data"), finding_text(fault, sample$table))
  if (is.null(data$values)) {
    return(invisible())
  }
  findings <- without_null(list(find_identifiers(data), find_nominal_codes(data)))
  if (!has_remedies) {
    outliers <- find_outliers(data, joint)
    if (is_gross(outliers, data)) abort(c("outliers", "data"), finding_text(outliers, sample$table))
    for (finding in without_null(c(list(find_few_values(data), outliers), findings))) {
      raise <- if (finding$kind == "few_values") inform else warn
      raise(finding$kind, finding_text(finding, sample$table))
    }
  }
  invisible(findings)
}

# Findings that are true of the table, but may not be what was meant.
noted_kinds <- c("identifier", "nominal", "trend", "course")

noted_findings <- function(spec) {
  Filter(function(found) found$kind %in% noted_kinds && !is.null(found$columns), spec$findings)
}

# A fit may have been saved with findings that were only warned of.
describe_findings <- function(spec) {
  noted <- noted_findings(spec)
  others <- setdiff(vapply(spec$findings, `[[`, "", "kind"), vapply(noted, `[[`, "", "kind"))
  c(
    vapply(noted, note_text, "", spec$variables),
    if (length(others) > 0L) {
      kinds <- list_of(chartr("_", " ", others))
      paste0("Doubtful data: ", kinds, "; see ?\"wishgraph-data-checks\".")
    }
  )
}
