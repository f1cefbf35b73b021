# The words for each finding: what was seen, its effect, and the remedy.

finding_text <- function(finding, table) {
  names <- default_names(table$names, table$size)
  columns <- list_of(names[finding$columns])
  first <- finding$columns[1L]
  switch(finding$cause,
    totals = paste0(
      "In `data`, ", labelled_rows(finding$rows, table), " holds the totals of the other rows. It ",
      "makes the variables look strongly related, and so gives false edges. Remove it."
    ),
    codes = , far_cells = , far_rows = swaying_text(finding, table, names),
    copies = paste0(
      "In `data`, some of ", columns, " duplicate others or are sums of them. The result is still ",
      "defined, but that identity can dominate their edges. Consider removing the derived columns."
    ),
    constant_sum = paste0(
      "In `data`, ", columns, " nearly sum to a constant, as shares or percentages do. That alone ",
      "gives them strong negative partial correlations, and certain edges. Use the logs of their ",
      "ratios to one of them, or the amounts behind the shares."
    ),
    derived = paste0(
      "In `data`, ", names[first], " is nearly a sum or an average of ",
      list_of(names[finding$columns[-1L]]), ". That identity can dominate their edges. Remove the ",
      "column that was computed from the others."
    ),
    dependent_rows = dependent_rows_text(finding, table$roles, names),
    identifier = paste0(
      "In `data`, ", columns, " may be an identifier or a count of the rows, not a measurement. ",
      "As a variable, such a column gets edges from the order of the rows, and alters the other ",
      "edges. Remove it, or give it to learn_graph() as `subject` or `time`."
    ),
    level_order = paste0(
      "In `data`, the levels of ", columns, " are in alphabetical order, which ordered() uses ",
      "unless told otherwise: ",
      paste(utils::head(levels(table$columns[[first]]), 7L), collapse = " < "), ". A wrong order ",
      "hides edges and makes others. Unless this one is right, give the true one, as in ",
      "`ordered(x, levels = c(...))`."
    ),
    nominal = paste0(
      "In `data`, the numbers in ", columns, " are labelled codes that seem to have no order (",
      list_of(paste(table$labels[[first]], "=", names(table$labels[[first]])), 4L), "). Taken as ",
      "amounts, their edges depend on how they were numbered. Remove such a column, or make a 0/1 ",
      "column of one category. If the codes have an order, use `ordered(haven::as_factor(x))`."
    ),
    few_values = paste0(
      "`data`: ", columns, if (length(finding$columns) == 1L) " has" else " have", " only ",
      paste(unique(range(table$profile$levels[finding$columns])), collapse = " to "),
      " distinct values, and will be taken as Gaussian. That weakens edges, and can add false ",
      "ones. For ordinal or binary data, use learn_graph() with `margins = \"rank\"`, or with ",
      "those columns as ordered factors."
    )
  )
}

# With their names, if they have any.
labelled_rows <- function(rows, table) {
  names <- text_row_names(table)[rows] %||% rows
  rows_named(ifelse(names == rows, rows, paste0(rows, " (\"", names, "\")")))
}

swaying_text <- function(finding, table, names) {
  effects <- vapply(finding$details$effects, function(effect) {
    sprintf(
      " %s have a %s of %.2f, but of %.2f without %s.", list_of(names[effect$pair]), effect$measure,
      effect$with, effect$without, labelled_rows(effect$rows, table)
    )
  }, "")
  more <- finding$size - length(effects)
  paste0(
    "In `data`, ",
    if (finding$cause == "far_rows") {
      "a few rows lie far from the pattern of the others, and"
    } else {
      "extreme values"
    },
    " make or break edges.", paste(effects, collapse = ""),
    if (more > 0L) paste0(" The same goes for ", count_of(more, "more pair"), "."),
    if (finding$cause == "codes") {
      paste0(
        " Values such as ", list_of(finding$details$codes, 3L),
        " look like codes: make missing values NA."
      )
    } else {
      paste(
        " Check these rows, and set any wrong value to NA. If the values are real, transform the",
        "columns, or use learn_graph() with `tails = \"t\"` or `margins = \"rank\"`."
      )
    }
  )
}

dependent_rows_text <- function(finding, roles, names) {
  details <- finding$details
  paste0(
    "The rows of `data` depend on their neighbours, as in a time series or repeated measures: the ",
    "autocorrelation", if (details$lag > 1L) paste(" at lag", details$lag), " is ",
    list_of(sprintf("%.2f in %s", details$own, names[finding$columns]), 4L), ". For some edges, ",
    "the ", with_commas(details$n), " rows are worth only about ",
    with_commas(signif(details$n / finding$size, 2L)), " independent ones, so false edges can ",
    "look certain. ",
    if (roles$lags > 0L) {
      "Raise `lags`, or put a trend or a season among the `covariates`."
    } else if (!is.null(roles$keys$subject)) {
      "Add `lags = 1`, with `time` unless each subject's rows are in order."
    } else {
      "Use learn_graph() with `lags = 1` for a series, and with `subject` for repeated measures."
    }
  )
}
