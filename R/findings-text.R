# The words for each finding: what was seen, its effect, and the remedy.

finding_text <- function(finding, table) {
  names <- default_names(table$names, table$size)
  columns <- list_of(names[finding$columns])
  first <- finding$columns[1L]
  switch(finding$cause,
    totals = paste0(
      "In `data`, ", labelled_rows(finding$rows, table), " holds the totals of the other rows, ",
      "which would give false edges. Remove it with `data[-", finding$rows, ", ]`.", as_is_text()
    ),
    transposed = paste0(
      "`data` looks transposed: its ", with_commas(table$n), " rows look like variables, and its ",
      with_commas(table$size), " columns like observations. Give `t(data)`.", as_is_text()
    ),
    codes = paste0(
      "In `data`, ", columns, if (length(finding$columns) == 1L) " holds " else " hold ",
      list_of(finding$details$codes, 4L), " apart from the other values, in ",
      rows_named(finding$rows), ". That looks like a code for a missing value, and would give ",
      "false edges. Make it NA, as with `", column_code(table, first), "[",
      column_code(table, first), " == ", finding$details$codes[1L], "] <- NA`.",
      as_is_text(table, first)
    ),
    far_cells = , far_rows = swaying_text(finding, table, names),
    copies = paste0(
      "In `data`, some of ", columns, " duplicate others or are sums of them. That identity would ",
      "take the place of their edges. Remove the derived columns, as with `",
      removal_code(table, max(finding$columns)), "`.", as_is_text(table, max(finding$columns))
    ),
    constant_sum = paste0(
      "In `data`, ", columns, " sum to a constant or nearly so, as shares or percentages do. That ",
      "alone would give them certain edges. In learn_graph(), give three or more such columns the ",
      "margin \"shares\". Or use the logs of their ratios to one of them, such as ",
      "`log(shares[-1] / shares[[1]])`.", as_is_text()
    ),
    derived = paste0(
      "In `data`, ", names[first], " is a sum or a mean of ", list_of(names[finding$columns[-1L]]),
      ", or nearly so. That identity would take the place of their edges. Remove the column that ",
      "was computed from the others, as with `", removal_code(table, first), "`.",
      as_is_text(table, first)
    ),
    identifier = , nominal = paste("In `data`:", note_text(finding, names)),
    level_order = paste0(
      "In `data`, the levels of ", columns, " are in alphabetical order, which ordered() uses ",
      "unless told otherwise: ",
      paste(utils::head(levels(table$columns[[first]]), 7L), collapse = " < "), ". The data ",
      "contradict that order, and a wrong one gives false edges. Give the true one, as in ",
      "`ordered(", column_code(table, first), ", levels = c(...))`.", as_is_text(table, first)
    ),
    few_values = paste0(
      "`data`: ", columns, if (length(finding$columns) == 1L) " has" else " have", " only ",
      paste(unique(range(table$profile$levels[finding$columns])), collapse = " to "),
      " distinct values, and will be taken as Gaussian. That weakens edges, and can add false ",
      "ones. learn_graph() allows for ordinal and binary data, and so does a search."
    )
  )
}

column_code <- function(table, j) {
  column <- if (is.null(table$names)) j else encodeString(table$names[j], quote = "\"")
  paste0("data[, ", column, "]")
}

removal_code <- function(table, j) {
  if (is.null(table$names)) {
    paste0("data[, -", j, "]")
  } else {
    paste0("data[, colnames(data) != ", encodeString(table$names[j], quote = "\""), "]")
  }
}

# The way past a refusal. Only a data frame can hold one column in I().
as_is_text <- function(table = NULL, j = NULL) {
  if (is.null(table$columns) || is.null(table$names)) {
    return(" If the table is right as it stands, give `I(data)`.")
  }
  column <- paste0("data[[", encodeString(table$names[j], quote = "\""), "]]")
  paste0(" If the column is right as it stands, say so with `", column, " <- I(", column, ")`.")
}

note_remedies <- c(
  identifier = "remove it, or give it as `subject` or `time`",
  nominal = "remove it, or make a 0/1 column of one category",
  trend = "put the time or the batch in `covariates`",
  course = "put the time in `covariates`, as a factor"
)

# A line of the printout.
note_text <- function(finding, names) {
  columns <- list_of(names[finding$columns])
  paste0(switch(finding$kind,
    identifier = paste(
      columns, "may be an identifier or a count of the rows, whose edges come from their order.",
      "If so, "
    ),
    nominal = paste(
      "The labelled codes of", columns, "seem to have no order, so their edges depend on how they",
      "were numbered. If so, "
    ),
    trend = paste0(
      "One pattern runs along the rows, most of all in ", columns, ". Sorting does that, and is ",
      "harmless. If it is a trend or a batch, it makes edges of its own: "
    ),
    course = paste0(
      "The subjects still rise and fall together, most of all in ", columns, ". A cycle or a ",
      "shared event makes edges of its own. To remove those, "
    )
  ), note_remedies[[finding$kind]], ".")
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
    " Check these rows, and set any wrong value to NA. If the values are real, transform the ",
    "columns, or use learn_graph(), which allows for them.", as_is_text()
  )
}
