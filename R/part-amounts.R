# Shares or counts. The part is the table's `amounts`; see R/table-amounts.R.

amounts_part <- function() {
  list(
    arguments = function(request) if (!is.null(request$amounts)) c(amounts = request$amounts),
    new = function(table, request) table$amounts, needs_rows = TRUE, is_modelled = TRUE,
    to_core = amounts_to_core, describe = describe_amounts,
    request = function(spec) spec$parts$amounts[c("kind", "columns", "reads", "zeros")],
    work = function(spec) {
      spec$n * (hidden_work(spec, 1) + 150 * sum(is_counted(spec))) +
        60 * NROW(spec$parts$amounts$zeros)
    },
    # The edges follow the latent cells and the levels, which move slowly.
    goal = list(se = 0.02, cheap_se = 0.005),
    loo_fault = function(spec) paste0("cannot take ", spec$parts$amounts$kind, "."),
    locate = function(setting, spec, ...) {
      abort(
        "argument", "predict() cannot take ", spec$parts$amounts$kind, ", which are known only up ",
        "to each row's level. simulate() can."
      )
    },
    simulator = amounts_simulator
  )
}

amounts_to_core <- function(rows, spec) {
  part <- spec$parts$amounts
  spread <- function(x, otherwise) {
    whole <- matrix(otherwise, spec$n, length(spec$variables))
    whole[, part$columns] <- x
    whole
  }
  rows$level_direction <- (seq_along(spec$variables) %in% part$columns) / units_of(spec)
  if (!is.null(part$zeros)) {
    rows$censored <- spread(replace(0 * rows$values[, part$columns], part$zeros, 1), 0)
    rows$censored[is.na(rows$censored)] <- 0
  }
  if (part$kind == "counts") {
    rows$counted <- is_counted(spec)
    rows$reads <- spread(part$reads, NA_real_)
    rows$log_bases <- log(rows$reads + 0.5) - rows$values
  }
  rows
}

describe_amounts <- function(spec, ...) {
  part <- spec$parts$amounts
  is_whole <- length(part$columns) == length(spec$variables)
  which <- if (is_whole) "all columns" else list_of(spec$variables[part$columns], 6L)
  if (!is.null(part$restored)) which <- paste0(which, ", whose ", part$restored, " were won back")
  if (part$kind == "counts") {
    totals <- paste(with_commas(unique(range(part$totals))), collapse = " to ")
    return(sprintf(
      paste(
        "Counts: %s, with totals of %s and %.0f%% zeros. The edges are between the logs of the",
        "amounts behind them, and each row's depth is free."
      ),
      which, totals, 100 * mean(part$reads == 0, na.rm = TRUE)
    ))
  }
  zeros <- nrow(part$zeros)
  form <- if (is.na(part$base)) ", as log-ratios" else if (part$base != 1) ", as logarithms"
  paste0(
    "Shares: ", which, form, ". The edges are between the logs of the amounts behind them, and ",
    "each row's total is free.",
    if (!is.null(part$zeros)) {
      sprintf(" Taken as below the least share of their row: %s.", count_of(zeros, "zero"))
    }
  )
}

# The values of variable `j` that these `logs` of the table's `rows` stand for.
from_logs <- function(logs, rows, j, spec) {
  part <- spec$parts$amounts
  if (!j %in% part$columns) {
    return(logs)
  }
  x <- in_given_form(logs + part$shifts[rows], part)
  if (part$kind == "counts") round(x) else x
}

in_given_form <- function(logs, part) {
  if (is.na(part$base)) logs else if (part$base == 1) exp(logs) else logs / log(part$base)
}

# Each new row gets the total of one of the data's.
amounts_simulator <- function(spec, fit, rows) {
  part <- spec$parts$amounts
  function(inner, n, ...) {
    x <- inner(n)
    logs <- x[, part$columns, drop = FALSE]
    logs <- logs - rowMeans(logs)
    totals <- part$totals[if (n == spec$n) seq_len(n) else sample.int(spec$n, n, replace = TRUE)]
    x[, part$columns] <- if (part$kind == "counts") {
      t(vapply(seq_len(n), function(i) {
        c(stats::rmultinom(1L, totals[i], exp(logs[i, ])))
      }, integer(ncol(logs))))
    } else if (is.na(part$base)) {
      logs
    } else {
      in_given_form(logs + log(totals / rowSums(exp(logs))), part)
    }
    x
  }
}
