#' How a table is read, and what a fit holds
#'
#' Every `data` argument takes a data frame, a matrix or a time series, with a row for each
#' observation. A column is a variable unless `covariates`, `subject`, `time`, `groups` or `weights`
#' names it.
#'
#' @section Columns:
#' In every role, the values that SPSS declares missing are missing, and so is blank text.
#'
#' * **Variables** are numbers. [learn_graph()] also takes ordered factors, logicals and factors
#'   with two levels, of which the later is the high one. Anything else is an error, which shows the
#'   first values that are not numbers.
#' * **Subjects and groups** are labels of any kind, and the level of [addNA()] is one too. Groups
#'   take their names from any value labels. Labels of over 15 digits must be text or `integer64`.
#' * **Times** are numbers, dates or date-times. With `lags`, the index of a `ts`, `zoo` or `xts`
#'   object is its time.
#'
#' @section Formulas:
#' `covariates` behaves as in [lm()], and takes up to 1,000 terms. Its terms are computed once, on
#' all the rows. A level or a product that the others determine gets a coefficient of
#' `NA`, and so does a term that is constant in one group. A whole term that adds nothing is an
#' error.
#'
#' Codes that mostly have value labels are categories, and so are long `integer64` identifiers.
#' Write `as.numeric(x)` to take labelled codes as amounts. [predict()] refuses a term that depends
#' on other rows, such as `x - mean(x)`; `scale(x)`, `poly()` and splines are safe.
#'
#' @section What a fit holds:
#' **A saved fit or a checkpoint holds the data that it models.** To share a fit without them, fit
#' to [cov_data()].
#'
#' * A posterior keeps its variables' values, its covariates and its subjects' labels. It keeps
#'   them up to 50,000 rows and a million values, or all of them if its chain needs them; beyond
#'   that, only the rows that [check_fit()] uses. It keeps the rows' names if values are missing or
#'   the tails are t, and up to 1,000 quantiles of each column that has normal scores.
#' * A skew-normal fit keeps its variables and covariates. A Gaussian fit keeps only the covariates,
#'   with the means and covariances.
#' * Of a formula, a fit keeps the code of your functions that it calls, and the vectors of up to
#'   100 elements that it or they name. [predict()] looks for larger objects in the global
#'   environment.
#'
#' No fit holds any other column, or any environment of yours.
#' @name wishgraph-tables
NULL
