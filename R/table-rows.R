# Which rows of a table can be used. Any loss of rows is announced.
#
# `keys` describes the rows of one group: their `places` in the user's table, each one's `subject`
# as a number among the `subjects`, any `time` and `weights`, and whether each key is `known`.

# Wholly empty rows hold no data, so they always go. The attribute "counts" says how many rows were
# given, and why the others went.
rows_to_use <- function(x, keys, roles, na) {
  gaps <- if (anyNA(x)) rowSums(is.na(x)) else numeric(nrow(x))
  if (any(gaps > 0)) check_gaps(x, gaps, na)
  used <- has_keys(keys, gaps == 0 | (gaps < ncol(x) & na == "integrate"), na, roles)
  is_empty <- gaps == ncol(x)
  counts <- c(given = nrow(x), empty = sum(is_empty), incomplete = sum(!is_empty & !used))
  weightless <- which(used & keys$weights == 0)
  used[weightless] <- FALSE
  if (sum(used) >= 2L) used <- linked_rows(keys, used, roles)
  counts[["alone"]] <- nrow(x) - sum(used, counts[-1L], length(weightless))
  if (length(weightless) > 0L) counts[["weightless"]] <- length(weightless)
  if (sum(used) < 2L) {
    abort("data", "`data` has ", count_of(sum(used), "row"), " to use, and at least 2 are needed.")
  }
  if (any(counts[-1L] > 0)) inform("rows", "`data`: ", rows_text(counts), ".")
  structure(used, counts = counts)
}

# `gaps` counts the missing values of each row.
check_gaps <- function(x, gaps, na) {
  is_missing <- is.na(x[gaps < ncol(x), , drop = FALSE])
  refuse_columns(
    colnames(x), colSums(!is_missing) == 0, "data", "has wholly missing columns", "Remove them."
  )
  refuse_columns(
    colnames(x), na == "fail" & colSums(is_missing) > 0, "data", "has missing values in",
    paste0(
      "Choose `na = \"omit\"` to use only the ", count_of(sum(gaps == 0), "complete row"), " of ",
      with_commas(nrow(x)), ". The Markov chain of learn_graph() can use them all."
    )
  )
}

rows_text <- function(counts) {
  reasons <- c(
    "wholly empty", "with missing values", "with too few neighbours in their series",
    "with a weight of zero"
  )
  left_out <- paste(with_commas(counts[-1L]), reasons)[which(counts[-1L] > 0)]
  paste0(
    "used ", with_commas(counts[["given"]] - sum(counts[-1L])), " of ",
    count_of(counts[["given"]], "row"),
    ", leaving out ", list_of(left_out)
  )
}

describe_rows <- function(counts) if (any(counts[-1L] > 0)) paste0("Rows: ", rows_text(counts), ".")

# Which of the `used` rows have all their keys. A key cannot be integrated out. But in a diary,
# where some are always missing, a covariate costs only its row.
has_keys <- function(keys, used, na, roles) {
  is_known <- Reduce(`&`, keys$known, TRUE)
  is_diary <- roles$models_people && na == "integrate" &&
    (roles$lags > 0L || !is.null(keys$subjects))
  if (is_diary) keys$known <- keys$known[names(keys$known) %in% unlist(roles$keys)]
  lacking <- which(used & !Reduce(`&`, keys$known, TRUE))
  if (length(lacking) > 0L && na != "omit") {
    has_gaps <- vapply(keys$known, function(is_known) !all(is_known[lacking]), NA)
    abort(
      "data", "`data` has missing values in ", list_of(unique(names(which(has_gaps)))), ", in ",
      rows_named(keys$places[lacking]), ". Covariates, subjects, times and weights are not ",
      "integrated out. Fill them in, remove those rows, or choose `na = \"omit\"` to use only the ",
      "complete rows."
    )
  }
  used & is_known
}

# Which of the `used` rows say something of the network: those whose subject has another row, and
# with lags those that have a past or are in one. With one lag, any other row of a subject still
# tells of their mean.
linked_rows <- function(keys, used, roles) {
  lags <- roles$lags
  keeps_all <- roles$models_people && lags == 1L && !is.null(keys$subjects)
  # People may miss either of two waves.
  if (!keeps_all || !has_two_waves(keys$subject)) {
    check_long_enough(keys, max(lags, !is.null(keys$subjects)) + 1L, roles)
  }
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
  if (keeps_all) used else seq_along(used) %in% windows
}

# A third wave that fewer than this share of the subjects reach cannot tell their means apart.
least_third_wave <- 1 / 3

has_two_waves <- function(subject) {
  counts <- tabulate(subject)
  sum(counts > 1L) > 1L && mean(counts[counts > 1L] > 2L) < least_third_wave
}

check_long_enough <- function(keys, least, roles) {
  counts <- tabulate(keys$subject)
  lags <- roles$lags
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
  column <- roles$keys$subject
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
