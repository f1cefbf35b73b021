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
  data <- without_integer64(data)
  if (is.data.frame(data) || is.matrix(data)) check_file_layout(data, arg)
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

nominal_remedy <- paste(
  "To adjust for a nominal column, put it in `covariates`, or give it to learn_graph() as",
  "`subject`. To compare its networks, give it as `groups`."
)

# A plain data frame of numbers and, if allowed, of logicals and factors whose levels have an order.
plain_columns <- function(data, arg, allow_ordinal) {
  frame <- as.data.frame(data)
  frame[] <- lapply(frame, without_labels)
  is_kind <- function(test) vapply(frame, function(column) NCOL(column) == 1L && test(column), NA)
  is_plain <- is_kind(function(column) is.numeric(column) || all(is.na(column)))
  check_number_formats(frame, arg)
  is_ordinal <- is_kind(
    function(column) is.logical(column) || is.ordered(column) || count_levels(column) %in% 1:2
  )
  refuse_columns(
    data, !is_plain & !is_ordinal & is_kind(is.factor), arg,
    "has unordered factors with more than two levels",
    paste(
      "Make each an ordered factor if its levels have an order, or else remove it.", nominal_remedy
    )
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

count_levels <- function(column) if (is.factor(column)) nlevels(droplevels(column)) else 0L

# Numbers as they come from SPSS and Stata. Values that SPSS declares missing become NA.
without_labels <- function(column) {
  is_number <- is.numeric(column) || (inherits(column, "haven_labelled") && !is.character(column))
  if (!is_number || NCOL(column) > 1L) {
    return(column)
  }
  values <- as.double(unclass(column))
  if (is.null(attr(column, "na_values")) && is.null(attr(column, "na_range"))) {
    return(values)
  }
  range <- c(attr(column, "na_range"), Inf, -Inf)
  replace(
    values, values %in% attr(column, "na_values") | (values >= range[1L] & values <= range[2L]), NA
  )
}

# For each column, its labelled values as haven or foreign store them, or NULL.
value_labels <- function(data) {
  lapply(if (is.data.frame(data)) unname(data), function(column) {
    labels <- c(attr(column, "labels", exact = TRUE), attr(column, "value.labels", exact = TRUE))
    if (!is.null(names(labels)) && is.numeric(unclass(column)) && !is.factor(column)) {
      stats::setNames(suppressWarnings(as.double(labels)), names(labels))
    }
  })
}

# Package bit64 keeps the bits of a whole number in a double, which only its own methods read. They
# are absent when a table comes from readRDS(), so the bits are decoded here.
without_integer64 <- function(x) {
  if (is.data.frame(x)) {
    is_wide <- vapply(x, inherits, NA, "integer64")
    if (any(is_wide)) {
      x <- as.data.frame(x)
      x[is_wide] <- lapply(x[is_wide], without_integer64)
    }
  } else if (inherits(x, "integer64")) {
    x <- unclass(x)
    bytes <- writeBin(as.vector(x), raw(), endian = "little")
    words <- matrix(readBin(bytes, "integer", 4L * length(x), 2L, FALSE, "little"), 4L)
    high <- (words[4L, ] - 2^16 * (words[4L, ] >= 2^15)) * 2^16 + words[3L, ]
    low <- words[2L, ] * 2^16 + words[1L, ]
    # The least number stands for NA.
    x[] <- ifelse(high == -2^31 & low == 0, NA, high * 2^32 + low)
  }
  x
}
