# Checks of simple arguments. Each names the argument in its error.

check_dots_empty <- function(...) {
  if (...length() == 0L) {
    return(invisible())
  }
  given <- ...names()
  if (is.null(given)) given <- character(...length())
  given <- ifelse(is.na(given) | !nzchar(given), "one without a name", paste0("`", given, "`"))
  abort("argument", "Unknown argument: ", list_of(given), ". Check the spelling in the help page.")
}

# For `...` that only passes options on to `to`.
check_known_dots <- function(to, ...) {
  dots <- list(...)
  do.call(
    check_dots_empty, dots[!rep_len(c(names(dots), ""), length(dots)) %in% names(formals(to))]
  )
}

# For the arguments of a plot that this `type` has no use for, which must then be NULL.
check_unused <- function(type, ...) {
  given <- names(without_null(list(...)))
  if (length(given) > 0L) {
    abort(
      "argument", "`type = \"", type, "\"` has no use for ", list_of(paste0("`", given, "`")),
      ". Leave that out, or choose another type."
    )
  }
}

# For a method of as.data.frame(). data.frame() passes this one argument on to every method.
check_frame_dots <- function(...) {
  check_known_dots(function(stringsAsFactors) NULL, ...) # nolint: object_name_linter.
}

# missing() follows an argument back through every call that passed it on as it was.
check_given <- function(x, arg) {
  if (missing(x)) abort("argument", "`", arg, "` is missing, and has no default.")
}

is_number <- function(x) is.numeric(x) && length(x) == 1L && is.finite(x)

refuse <- function(x, arg, wanted) {
  abort("argument", "`", arg, "` must be ", wanted, ", not ", describe(x), ".")
}

check_positive <- function(x, arg) {
  if (!is_number(x) || x <= 0) refuse(x, arg, "one finite number above 0")
  as.double(x)
}

check_count <- function(x, arg, least = 1L, most = .Machine$integer.max) {
  check_given(x, arg)
  if (!is_number(x) || x != round(x) || x < least || x > most) {
    refuse(x, arg, paste("one whole number from", least, "to", with_commas(most)))
  }
  as.integer(x)
}

check_scale_rule <- function(x, arg) {
  if (!identical(x, "variances")) refuse(x, arg, "NULL, \"variances\" or a matrix")
}

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) refuse(x, arg, "TRUE or FALSE")
  isTRUE(x)
}

# Several choices in their order, as in a default, mean the first.
check_choice <- function(x, arg, choices) {
  if (length(x) > 1L && identical(x, choices[seq_along(x)])) {
    return(choices[1L])
  }
  found <- if (is.character(x) && length(x) == 1L) pmatch(x, choices) else NA
  if (is.na(found)) refuse(x, arg, list_of(dQuote(choices, FALSE), length(choices), "or"))
  choices[found]
}

check_probability <- function(x, arg) {
  if (!is_number(x) || x < 0 || x > 1) refuse(x, arg, "one number from 0 to 1")
  as.double(x)
}

default_threads <- function() check_threads(getOption("wishgraph.threads", 2))

check_threads <- function(threads) check_count(threads, "threads", most = 1024L)

# Beyond this delta or alpha, the terms of a log constant are so large that their rounding shows.
max_shape <- 1e10

check_delta <- function(delta) {
  if (!is_number(delta) || delta <= 0 || delta > max_shape) {
    refuse(delta, "delta", paste("one number above 0 and at most", max_shape))
  }
  as.double(delta)
}

check_class <- function(x, arg, class, maker) {
  check_given(x, arg)
  if (!inherits(x, class)) refuse(x, arg, paste("the result of", maker))
  x
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x

without_null <- function(x) Filter(Negate(is.null), x)

# `format_version` is the first format with this layout; see R/upgrade.R.
new_object <- function(class, ..., format_version = 1L) {
  structure(list(..., format_version = format_version), class = class)
}

# The most numbers in one result: 4 GB.
max_result_size <- 5e8

check_result_size <- function(size, what, remedy) {
  if (size > max_result_size) {
    abort(
      "limit", what, " would take ", with_commas(signif(8 * size / 1e9, 3L)),
      " GB, and the limit is ", 8 * max_result_size / 1e9, " GB. ", remedy
    )
  }
}

check_variable_limit <- function(size, most) {
  if (size > most) {
    abort(
      "limit", "`data` has ", with_commas(size), " variables, and the limit here is ",
      with_commas(most), ". Select the variables of most interest."
    )
  }
}

at_most <- function(most) function(size) check_variable_limit(size, most)
