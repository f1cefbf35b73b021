# The *keys* of a table are the columns that describe its rows and are not variables.

max_lags <- 50L

# Which columns have which role: the `terms` of the covariates, and by role the names of the other
# `keys`. A row needs so many `lags` before it. A call that `models_people` allows for how they
# differ and for the course that they share; the textbook model does not. The variables may all be
# said to be counts: `are_counts`.
new_roles <- function(covariates = NULL, keys = list(), lags = 0) {
  keys <- without_null(keys)
  for (role in names(keys)) check_key_names(keys[[role]], role)
  if (length(keys$time) == 2L) keys[c("day", "time")] <- as.list(unname(keys$time))
  terms <- covariate_terms(covariates)
  times <- c(keys$time, keys$day)
  if (isTRUE(keys$groups %in% c(attr(terms, "names_used"), keys$subject, times))) {
    abort(
      "argument", "`groups` names ", keys$groups, ", which is also a covariate, the subject or ",
      "the time. Each group has means of its own already."
    )
  }
  if (isTRUE(keys$subject %in% times)) {
    abort(
      "argument", "`subject` and `time` both name ", keys$subject, ". Give each its own column."
    )
  }
  if (isTRUE(keys$weights %in% c(keys$subject, times, keys$groups))) {
    abort("argument", "`weights` names ", keys$weights, ", which has another role too.")
  }
  list(
    terms = terms, keys = keys, lags = check_count(lags, "lags", least = 0L, most = max_lags),
    models_people = FALSE, are_counts = FALSE
  )
}

check_key_names <- function(names, role) {
  is_time <- role == "time"
  has_length <- length(names) %in% c(1L, 1L + is_time)
  if (!is.character(names) || !has_length || anyDuplicated(c(NA, names))) {
    refuse(names, role, paste0(
      "NULL, or the name of one column of `data`", if (is_time) ", or of a day and a time within it"
    ))
  }
}

# The named columns, which the argument `role` needs.
named_columns <- function(data, names, role, arg) {
  absent <- setdiff(names, colnames(data))
  if (length(absent) > 0L) refuse_absent(absent, data, role, arg)
  check_names(colnames(data)[colnames(data) %in% names], arg)
  table_columns(data, match(names, colnames(data)))
}

refuse_absent <- function(absent, data, role, arg) {
  names <- colnames(data)
  abort(
    c("names", "data"), "`", role, "` needs ", list_of(absent), ", and `", arg, "` has no ",
    "such column. ",
    if (is.null(names)) "Name its columns." else paste0("It has ", list_of(names, 12L), "."),
    if (arg == "data") paste0(" If those are not its columns, ", reader_remedy, ".")
  )
}

# One value for each row.
read_key <- function(data, name, role, arg = "data") {
  column <- named_columns(data, name, role, arg)[[1L]]
  x <- key_values(column)
  if (!mode(x) %in% c("logical", "numeric", "character") || NCOL(x) > 1L) {
    abort("data", "The `", role, "` column, ", name, ", must hold one value for each row.")
  }
  switch(role,
    time = check_times(x, paste0("The `time` column, ", name, ",")),
    weights = check_weights(x, name), subject = , groups = as_labels(x, column, name, role, arg), x
  )
}

as_labels <- function(x, column, name, role, arg) {
  if (is.null(column$digits) && is.numeric(x)) check_whole_digits(x, 2^53, name, arg)
  x <- column$digits %||% x
  if (role == "groups") x <- as_categories(x, column$labels)
  if (role == "subject" && is.factor(x)) as.character(x) else x
}

check_weights <- function(x, name) {
  what <- paste0("The `weights` column, ", name, ",")
  if (!is.numeric(x)) abort("data", what, " must hold numbers, not ", class(x)[1L], " values.")
  wrong <- which(x < 0 | is.infinite(x))
  if (length(wrong) > 0L) {
    abort("data", what, " is negative or infinite in ", rows_named(wrong), ".")
  }
  as.double(x)
}

# Labels that were read as numbers may have merged, and nothing shows which.
check_whole_digits <- function(x, limit, name, arg) {
  if (any(is.finite(x) & abs(x) >= limit)) {
    abort(
      "data", "In `", arg, "`, ", name, " has labels of over 15 digits that were read as numbers, ",
      "which lose their last digits. Read that column as text, as with `colClasses = c(", name,
      " = \"character\")`."
    )
  }
}

# In the same order in every locale.
sorted_labels <- function(x) {
  x <- unique(x[!is.na(x)])
  x[order(if (is.character(x)) enc2utf8(x) else x, method = "radix")]
}

# Whole numbers get all their digits, so that they match the same labels as text.
label_text <- function(x) {
  text <- as.character(x)
  if (is.double(x) && !is.object(x)) ifelse((x %% 1) %in% 0, sprintf("%.0f", x), text) else text
}

# A factor whose levels are the `codes`, under any value `labels`.
as_categories <- function(x, labels = NULL, codes = sorted_labels(x)) {
  text <- as.character(label_text(codes))
  text[codes %in% labels] <- names(labels)[match(codes, labels, 0L)]
  factor(match(x, codes), seq_along(codes), make.unique(text))
}

# The index of a ts, zoo or xts object, if it holds times; or NULL.
index_times <- function(data) {
  if (inherits(data, "zoo")) {
    if (inherits(data, "xts")) loadNamespace("xts")
    index <- zoo::index(data)
    if (inherits(index, c("yearmon", "yearqtr"))) index <- as.double(index)
    if (is_time(index)) index
  } else if (stats::is.ts(data)) {
    as.double(stats::time(data))
  }
}

is_time <- function(x) is.numeric(x) || !is.null(time_unit(x))

check_times <- function(x, what) {
  if (!is_time(x)) {
    abort(
      "data", what, " must hold numbers, dates or date-times, not ", class(x)[1L],
      " values. Convert it with as.numeric(), as.Date() or as.POSIXct(), or a time of day with ",
      "`as.difftime(x, \"%H:%M\")`."
    )
  }
  if (any(is.infinite(x))) abort("data", what, " has infinite values.")
  x
}

# What the numbers behind a column count, if they count time.
time_unit <- function(column) {
  if (inherits(column, "difftime")) {
    units(column)
  } else if (inherits(column, c("Date", "POSIXt"))) {
    if (inherits(column, "Date")) "days" else "secs"
  }
}

# The `columns` of `newdata` must count what the data's did.
check_new_units <- function(columns, units) {
  refuse_columns(
    names(columns), key_units(columns) != units, "newdata",
    "has dates or times of another class or unit than the data had, in", "Convert them."
  )
}

# The `variables` must be known. The error names the `columns` behind them, where those are not.
check_new_known <- function(variables, columns = variables) {
  lacking <- if (anyNA(columns, TRUE)) columns else variables
  refuse_columns(
    names(lacking), anyNA(variables, TRUE) & vapply(lacking, anyNA, NA), "newdata",
    "has missing values in",
    "Covariates, subjects and times must be known: fill them in, or remove those rows."
  )
}

key_units <- function(columns) vapply(columns, function(x) time_unit(x) %||% "", "")
