# The *keys* of a table are the columns that describe its rows and are not variables: covariates,
# the subject, the time and the group. This file reads them, and chooses the rows that can be used.

max_lags <- 50L

# NULL for independent normal rows about one mean.
row_request <- function(covariates = NULL, subject = NULL, time = NULL, lags = 0,
                        tails = "normal", groups = NULL) {
  request <- list(
    terms = if (!is.null(covariates)) covariate_terms(covariates),
    subject = check_column_name(subject, "subject"), time = check_column_name(time, "time"),
    lags = check_count(lags, "lags", least = 0L, most = max_lags),
    tails = check_choice(tails, "tails", c("normal", "t"))
  )
  request$groups <- check_column_name(groups, "groups")
  if (!is.null(groups) && groups %in% c(all.vars(request$terms), subject, time)) {
    abort(
      "argument", "`groups` names ", groups, ", which is also a covariate, the subject or the ",
      "time. Each group has means of its own already."
    )
  }
  if (length(attr(request$terms, "term.labels")) == 0L) request$terms <- NULL
  if (!is.null(time) && identical(subject, time)) {
    abort("argument", "`subject` and `time` both name ", time, ". Give each its own column.")
  }
  if (!is.null(time) && request$lags == 0L) {
    warn(
      "ignored", "Without `lags`, `time` only orders the rows for the checks, and they are still ",
      "taken as independent. Add `lags = 1` to let each row depend on the one before."
    )
  }
  if (length(row_arguments(request)) > 0L) request
}

check_column_name <- function(x, arg) {
  if (!is.null(x) && !(is.character(x) && length(x) == 1L && !is.na(x))) {
    refuse(x, arg, "NULL, or the name of one column of `data`")
  }
  x
}

# Those that were used, as a message would name them.
row_arguments <- function(request) {
  labels <- c(
    covariates = "`covariates`", subject = "`subject`", time = "`time`", lags = "`lags`",
    tails = "`tails = \"t\"`", groups = "`groups`"
  )
  labels[c(
    !is.null(request$terms), !is.null(request$subject), !is.null(request$time),
    isTRUE(request$lags > 0L), identical(request$tails, "t"), !is.null(request$groups)
  )]
}

# The `request`, the keys' `frame`, each row's `subject` as a number among the `subjects`, and its
# `times`. If the request is for one group's rows, `is_member` marks them. `arg` names the table.
read_keys <- function(data, request, arg = "data") {
  if (is.null(request)) {
    return(NULL)
  }
  if (inherits(data, "Matrix")) data <- as.matrix(data)
  if (!is.data.frame(data) && !is.matrix(data)) check_table(data, arg)
  columns <- key_columns(request, data, arg)
  frame <- without_integer64(as.data.frame(data)[columns])
  frame[] <- lapply(frame, plain_key)
  keys <- list(request = request, frame = frame, subject = rep(1L, nrow(frame)))
  if (!is.null(request$subject)) {
    labels <- frame[[request$subject]]
    if (!is.atomic(labels) || NCOL(labels) > 1L) {
      abort(
        "data", "The `subject` column, ", request$subject, ", must hold one label for each row."
      )
    }
    if (is.factor(labels)) labels <- as.character(labels)
    keys$subjects <- sorted_labels(labels)
    keys$subject <- match(labels, keys$subjects)
  }
  if (!is.null(request$time)) keys$times <- as_times(frame[[request$time]], request$time)
  if (!is.null(request$own_label)) {
    keys$is_member <- group_of_rows(keys) %in% request$own_label
    keys$subject[!keys$is_member] <- NA
  }
  keys
}

# A blank is a missing value, which is how read.csv() leaves one in a column of text.
plain_key <- function(x) {
  if (is.character(x) || is.factor(x)) x[grepl("^ *$", x, useBytes = TRUE)] <- NA
  if (inherits(x, "POSIXlt")) as.POSIXct(x) else x
}

# In the same order in every locale.
sorted_labels <- function(x) {
  x <- unique(x[!is.na(x)])
  x[order(if (is.character(x)) enc2utf8(x) else x, method = "radix")]
}

# What the numbers in each key count, if they count time.
key_units <- function(frame) vapply(frame, function(x) c(time_unit(x), "")[1L], "")

key_columns <- function(request, data, arg) {
  check_names(colnames(data), arg)
  wanted <- list(
    covariates = covariate_columns(request$terms, colnames(data), nrow(data)),
    subject = request$subject, time = request$time, groups = request$groups
  )
  for (name in names(wanted)) {
    absent <- setdiff(wanted[[name]], colnames(data))
    if (length(absent) == 0L) next
    check_file_layout(data, arg)
    abort(
      "names", "`", name, "` needs ", list_of(absent), ", and `", arg, "` has no such column. ",
      if (is.null(colnames(data))) "Name its columns." else "It has ", list_of(colnames(data), 12L),
      if (!is.null(colnames(data))) "."
    )
  }
  unique(as.character(unlist(wanted)))
}

without_keys <- function(data, keys) {
  if (length(keys$frame) == 0L) {
    return(data)
  }
  is_variable <- !colnames(data) %in% names(keys$frame)
  if (!any(is_variable)) {
    abort(
      "data", "Every column of `data` is a covariate, the subject or the time. Leave some as ",
      "variables."
    )
  }
  if (is.data.frame(data)) as.data.frame(data)[is_variable] else data[, is_variable, drop = FALSE]
}

# Which of the `used` rows have all their keys. A key cannot be integrated out.
has_keys <- function(keys, used, na) {
  is_known <- rep(TRUE, length(used))
  if (length(keys$frame) > 0L) is_known <- stats::complete.cases(keys$frame)
  lacking <- which(used & !is_known)
  if (length(lacking) > 0L && na != "omit") {
    has_gaps <- vapply(keys$frame[lacking, , drop = FALSE], anyNA, NA)
    abort(
      "data", "`data` has missing values in ", list_of(names(keys$frame)[has_gaps]), ", in ",
      if (length(lacking) == 1L) "row " else "rows ", list_of(lacking, 6L), ". Covariates, ",
      "subjects and times are not integrated out. Fill them in, remove those rows, or choose ",
      "`na = \"omit\"` to use only the complete rows."
    )
  }
  used & is_known
}

# Which of the `used` rows say something of the network: those whose subject has another row, and
# with lags those that have a past or are in one.
linked_rows <- function(keys, used) {
  lags <- keys$request$lags
  check_long_enough(keys, max(lags, !is.null(keys$subjects)) + 1L)
  if (lags == 0L) {
    return(used & tabulate(keys$subject[used], max(keys$subject, na.rm = TRUE))[keys$subject] > 1L)
  }
  windows <- series_windows(read_series(keys, used), lags)
  if (nrow(windows) == 0L) {
    abort(
      "data", "No row of `data` has the ", count_of(lags, "row"), " before it without a gap, so ",
      "every series is too short for `lags = ", lags, "`. Check `time`, or lower `lags`."
    )
  }
  seq_along(used) %in% windows
}

check_long_enough <- function(keys, least) {
  counts <- tabulate(keys$subject)
  lags <- keys$request$lags
  short <- which(counts > 0L & counts < least)
  if (length(short) == 0L) {
    return(invisible())
  }
  if (is.null(keys$subjects)) {
    abort(
      "data", "`data` has ", count_of(counts, "row"), ", so the series is too short for `lags = ",
      lags, "`. Lower `lags`."
    )
  }
  column <- keys$request$subject
  abort(
    "data", "In `data`, ", count_of(length(short), "subject"), " of ",
    with_commas(sum(counts > 0L)),
    if (length(short) == 1L) " has" else " have",
    if (least == 2L) " only one row" else paste0(" too few rows for `lags = ", lags, "`"), ": ",
    column, " = ", list_of(keys$subjects[short]), ". Such a subject says nothing of the network ",
    "within subjects. Keep the others with `data[ave(seq_len(nrow(data)), data[[\"", column,
    "\"]], FUN = length) >= ", least, ", ]`."
  )
}
