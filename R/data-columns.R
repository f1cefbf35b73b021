# The columns of a table, whatever class they come in.

refuse_columns <- function(x, bad, arg, fault, remedy) {
  if (any(bad)) {
    abort(
      "data", "`", arg, "` ", fault, ": ", list_of(ids_of(colnames(x), which(bad))), ". ", remedy
    )
  }
}

check_table <- function(data, arg) {
  if (inherits(data, "Matrix")) data <- as.matrix(data)
  if (!(is.data.frame(data) || (is.matrix(data) && is.atomic(data))) || ncol(data) == 0L) {
    refuse(data, arg, "a data frame or matrix with a column for each variable")
  }
  check_names(colnames(data), arg)
  if (is.table(data)) unclass(data) else data
}

# A numeric matrix with valid column names, or none.
as_measurements <- function(data, arg) {
  data <- check_table(data, arg)
  if (is.matrix(data) && is.numeric(data)) {
    return(matrix(as.double(data), nrow(data), ncol(data), dimnames = list(NULL, colnames(data))))
  }
  codes_of(plain_columns(data, arg, allow_ordinal = FALSE), colnames(data))
}

# The matrix of values, or of level numbers.
codes_of <- function(frame, names) {
  matrix(
    as.double(unlist(lapply(frame, as.double), use.names = FALSE)), nrow(frame), ncol(frame),
    dimnames = list(NULL, names)
  )
}

# A plain data frame of numbers and, if allowed, of logicals and factors whose levels have an order.
plain_columns <- function(data, arg, allow_ordinal) {
  frame <- as.data.frame(data)
  frame[] <- lapply(frame, without_labels)
  is_kind <- function(test) vapply(frame, function(column) NCOL(column) == 1L && test(column), NA)
  is_plain <- is_kind(function(column) is.numeric(column) || all(is.na(column)))
  is_text <- is_kind(function(column) is.character(column) || is.factor(column))
  has_commas <- is_text & is_kind(has_decimal_commas)
  refuse_columns(
    data, has_commas, arg, "has text that looks like numbers with decimal commas in",
    "Read the file with `dec = \",\"`, or with read.csv2()."
  )
  is_ordinal <- is_kind(
    function(column) is.logical(column) || is.ordered(column) || count_levels(column) %in% 1:2
  )
  refuse_columns(
    data, !is_plain & !is_ordinal & is_kind(is.factor), arg,
    "has unordered factors with more than two levels",
    "Make each an ordered factor if its levels have an order, or else remove it."
  )
  refuse_columns(
    data, !is_plain & !is_ordinal, arg, "has columns that are not numeric",
    text_remedy(frame[!is_plain & !is_ordinal])
  )
  refuse_columns(
    data, !is_plain & !allow_ordinal, arg, "has ordinal or binary columns, which are not numeric",
    "Only learn_graph() models those; convert them if their codes can pass as measurements."
  )
  frame
}

# Text among numbers is usually a row that was not split, or a code for a missing value.
text_remedy <- function(frame) {
  if (is.character(frame[[1L]]) && all(grepl("[;\t]", frame[[1L]]))) {
    return("Its rows hold semicolons or tabs: read the file with that `sep`.")
  }
  strays <- unique(unlist(lapply(Filter(is.character, frame), function(column) {
    is_stray <- !is.na(column) & is.na(suppressWarnings(as.numeric(column)))
    if (mean(is_stray) < 0.5) column[is_stray]
  })))
  if (length(strays) == 0L) {
    return(paste0("Convert text to numbers or to ordered factors, or remove it.", text_hint(frame)))
  }
  paste0(
    "Among the numbers stands ", list_of(encodeString(strays, quote = "\""), 4L),
    ". Correct that, or give it as `na.strings` when you read the file."
  )
}

# Text without any numbers usually labels the rows, or two groups.
text_hint <- function(frame) {
  text <- frame[[1L]]
  if (!is.character(text) || NCOL(text) > 1L || length(text) < 3L) {
    return(NULL)
  }
  name <- names(frame)[1L]
  if (!anyDuplicated(text)) {
    paste0(" If ", name, " labels the rows, give it as `row.names` when you read the file.")
  } else if (count_levels(factor(text)) == 2L) {
    paste0(" With factor(), learn_graph() takes ", name, " as binary.")
  }
}

count_levels <- function(column) if (is.factor(column)) nlevels(droplevels(column)) else 0L

has_decimal_commas <- function(column) {
  if (!is.character(column) && !is.factor(column)) {
    return(FALSE)
  }
  text <- trimws(unique(as.character(column[!is.na(column)])))
  is_numeral <- grepl("^[-+]?[0-9.]*,?[0-9]*([eE][-+]?[0-9]+)?$", text)
  all(is_numeral) && any(grepl(",", text, fixed = TRUE))
}

# Numbers as they come from SPSS, Stata and big files. Values that SPSS declares missing become NA.
without_labels <- function(column) {
  is_number <- is.numeric(column) || (inherits(column, "haven_labelled") && !is.character(column))
  if (!is_number || NCOL(column) > 1L) {
    return(column)
  }
  values <- as.double(if (inherits(column, "integer64")) column else unclass(column))
  range <- c(attr(column, "na_range"), Inf, -Inf)
  replace(
    values, values %in% attr(column, "na_values") | (values >= range[1L] & values <= range[2L]), NA
  )
}
