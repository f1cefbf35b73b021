# Survey weights: the name of their `column`, and the `counts`, which say how often each row counts
# in a sum and have a mean of 1. R/part-design.R allows for the precision that they cost.

weights_part <- function() {
  list(
    arguments = function(request) {
      if (!is.null(request$roles$keys$weights)) c(weights = "`weights`")
    },
    new = function(table, request) {
      given <- table$keys$weights
      if (!is.null(given)) {
        given <- given / max(given)
        list(column = request$roles$keys$weights, counts = given / mean(given))
      }
    },
    prepare = with_survey_weights,
    of_rows = function(part, rows) replace(part, "counts", list(part$counts[rows])),
    request = function(spec) spec$parts$weights$counts,
    describe = function(spec, ...) paste0("Rows weighted by ", spec$parts$weights$column, "."),
    loo_fault = function(spec) {
      "is not valid with `weights`, since it would count all rows alike. Compare predict() instead."
    }
  )
}

# They multiply any weights of heavy tails.
with_survey_weights <- function(sample) {
  counts <- sample$parts$weights$counts
  weigh <- sample$reweigh
  sample$weights <- counts * (sample$weights %||% 1)
  if (!is.null(weigh)) sample$reweigh <- function(...) counts * weigh(...)
  sample
}
