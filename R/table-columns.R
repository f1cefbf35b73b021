# The columns of a table, whatever class they come in. Every role reads them through read_column().

# A data frame with no other attribute. Its columns may be matrices or data frames.
as_frame <- function(columns, rows) {
  structure(columns, class = "data.frame", row.names = .set_row_names(rows))
}

check_table <- function(data, arg) {
  if (inherits(data, "Matrix")) data <- as.matrix(data)
  if (!is.data.frame(data) && !(is.matrix(data) && is.atomic(data))) {
    refuse(data, arg, "a data frame or matrix with a column for each variable")
  }
  data
}

# The columns at these positions, as read_column() gives them.
table_columns <- function(data, at) {
  cells <- unclass(data)
  columns <- lapply(at, function(j) {
    if (is.data.frame(data)) cells[[j]] else `oldClass<-`(cells[, j], integer64_class(data))
  })
  stats::setNames(lapply(columns, read_column), default_names(colnames(data), ncol(data))[at])
}

integer64_class <- function(x) if (inherits(x, "integer64")) "integer64"

# From here on, whole numbers no longer print with all their digits.
least_long_number <- 1e15

# A column's `values`, in which those that SPSS declares missing are NA; its value `labels`, as
# haven or foreign store them; and the `digits` of integers that are too long for a double.
read_column <- function(x) {
  is_plain <- any(is.numeric(x), is.character(x), is.logical(x), inherits(x, "haven_labelled"))
  if (!is_plain || NCOL(x) > 1L) {
    if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
    return(list(values = if (is.factor(x)) plain_factor(x) else x))
  }
  values <- as.vector(unclass(without_integer64(x)))
  declared <- declared_missing(values, x)
  if (length(declared) > 0L) values[declared] <- NA
  labels <- c(attr(x, "labels", exact = TRUE), attr(x, "value.labels", exact = TRUE))
  is_long <- inherits(x, "integer64") && any(abs(values) >= least_long_number, na.rm = TRUE)
  list(
    values = values, digits = if (is_long) bit64::as.character.integer64(x),
    labels = if (!is.null(names(labels))) {
      stats::setNames(suppressWarnings(as.vector(labels, mode(values))), names(labels))
    }
  )
}

plain_factor <- function(x) {
  class <- c(if (is.ordered(x)) "ordered", "factor")
  structure(as.integer(x), levels = levels(x), class = class, contrasts = attr(x, "contrasts"))
}

declared_missing <- function(values, column) {
  range <- attr(column, "na_range")
  codes <- attr(column, "na_values")
  c(
    if (!is.null(codes)) which(values %in% codes),
    if (!is.null(range)) which(values >= range[1L] & values <= range[2L])
  )
}

# A blank is how read.csv() leaves a missing value in a column of text.
is_blank <- function(text) grepl("^ *$", text, useBytes = TRUE)

# The level that addNA() makes, under a name.
with_named_levels <- function(x) {
  if (anyNA(levels(x))) levels(x) <- make.unique(replace(levels(x), is.na(levels(x)), "NA"))
  x
}

# As a key has it: a blank is missing, and the level of addNA() is one like any other.
key_values <- function(column) {
  x <- with_named_levels(column$values)
  if (is.factor(x)) x[is_blank(levels(x))[x]] <- NA
  if (is.character(x)) x[is_blank(x)] <- NA
  x
}

# As a variable has it: both are missing, unless they are all that a box left unticked holds.
variable_values <- function(column) {
  x <- column$values
  if (!is.factor(x)) {
    return(if (is.integer(x) && !is.object(x)) x + 0 else x)
  }
  is_gap <- (is.na(levels(x)) | is_blank(levels(x)))[x]
  x <- with_named_levels(x)
  if (count_levels(x[!is_gap]) > 1L) x[is_gap] <- NA
  x
}

count_levels <- function(x) if (is.factor(x)) sum(tabulate(x) > 0L) else 0L

# NA for a column that cannot be a variable.
column_kind <- function(x) {
  if (NCOL(x) > 1L) {
    NA_character_
  } else if (is.numeric(x) || all(is.na(x))) {
    "continuous"
  } else if (is.logical(x) || count_levels(x) %in% 1:2) {
    "binary"
  } else {
    if (is.ordered(x)) "ordinal" else NA_character_
  }
}

# The variables at these positions: a matrix of their `values`, with the numbers of any levels, and
# their `kinds`. Unless the table is a numeric matrix, also their `columns` and value `labels`.
read_variables <- function(data, arg, at = seq_len(ncol(data)), takes_ordinal = FALSE) {
  names <- colnames(data)[at]
  if (is.matrix(data) && is.numeric(data) && is.null(integer64_class(data))) {
    values <- as.double(if (length(at) < ncol(data)) unclass(data)[, at] else unclass(data))
    variables <- list(kinds = rep("continuous", length(at)))
  } else {
    read <- table_columns(data, at)
    columns <- as_frame(lapply(read, variable_values), nrow(data))
    kinds <- unname(vapply(columns, column_kind, ""))
    if (anyNA(kinds)) refuse_text(columns[is.na(kinds)], arg)
    refuse_columns(
      names, kinds != "continuous" & !takes_ordinal, arg,
      "has ordinal or binary columns, which are not numeric",
      "Only learn_graph() models those; convert them if their codes can pass as measurements."
    )
    values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
    labels <- unname(lapply(read, `[[`, "labels"))
    variables <- list(kinds = kinds, columns = columns, labels = labels)
  }
  dim(values) <- c(nrow(data), length(at))
  colnames(values) <- check_names(names, arg)
  c(variables, list(values = values))
}

as_measurements <- function(data, arg) read_variables(check_table(data, arg), arg)$values

reader_remedy <- "read the file again with the right `sep`, `dec`, `skip` or `na.strings`"

# Each column comes with its first values that are not numbers.
refuse_text <- function(columns, arg) {
  shown <- vapply(columns, function(x) {
    text <- if (is.character(x) || is.factor(x)) encodeString(as.character(unique(x[!is.na(x)])))
    strays <- text[!is_blank(text) & is.na(suppressWarnings(as.numeric(text)))]
    if (length(strays) == 0L) {
      return(if (is.null(text)) class(x)[1L] else "numbers stored as text")
    }
    toString(dQuote(strtrim(utils::head(strays, 3L), 30L), FALSE))
  }, "")
  fault <- "columns that are not numeric"
  if (all(vapply(columns, is.factor, NA))) fault <- "unordered factors with more than two levels"
  abort(
    "data", "`", arg, "` has ", fault, ": ", list_of(paste0(names(columns), " (", shown, ")")),
    ". If they should be numbers, ", reader_remedy, ". Otherwise remove them, make each a factor ",
    "that is ordered or has two levels, or name them in `covariates`, or as the `subject`, `time` ",
    "or `groups` of learn_graph()."
  )
}

some_rows <- function(x, rows) if (length(rows) < NROW(x)) x[rows, , drop = FALSE] else x
