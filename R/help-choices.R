#' What the default call chooses from the data
#'
#' Rows that are not independent draws from one normal distribution give false edges, which can look
#' certain. So [learn_graph()] looks at the table first, and takes the simplest model that suits it.
#' The printout says what was chosen, and why. Over 95% of normal tables keep the *textbook* model.
#'
#' An argument that you give is obeyed, and a column in [I()] is taken as it stands. The textbook
#' model is `margins = "gaussian", tails = "normal", design_effect = 1`. A whole table in `I()` gets
#' it too, and skips the [checks on the data][wishgraph-data-checks].
#'
#' @section Margins:
#' | `margins` | chosen for | the model sees |
#' | --- | --- | --- |
#' | `"gaussian"` | a column that looks normal, or is plainly linear in the others | its values |
#' | `"scores"` | one that is skewed, or otherwise not normal | its normal scores |
#' | `"rank"` | one with many ties, such as a rating | a latent normal value behind each |
#'
#' A number with few values stays as it is if it plainly acts by those values, as a dose does.
#' Factors and logicals are always ranked. With `groups`, all share the choices, and each has its
#' own scores and thresholds. A skew-normal model takes its columns as they stand.
#'
#' Edges, correlations and partial correlations are those of the scores and latent values. Where we
#' chose them, these have the standard deviation of their column, and so precisions and slopes are
#' in its units. Predictions, simulations and imputations go back through the column's quantiles,
#' and stay within its range. So does `coef(fit, "covariance")`, unless the fit has covariates,
#' subjects, lags or t tails; it is then not the inverse of the precision matrix, as that of
#' [map_draws()] is. A column that *you* rank has a latent variance of 1, and is predicted by its
#' levels.
#'
#' @section Tails:
#' Student's t is chosen if some rows are far out in several columns at once, or if a few wild
#' values are all that keeps the columns from being normal. See [wishgraph-rows].
#'
#' @section Dependent rows:
#' Rows that resemble one another hold less information, so they are counted as fewer: `n` over the
#' *design effect*. That is estimated from the order of the rows (or of `time`), from how much the
#' subjects' networks differ, and from any `weights`. It applies to every result, [differences()]
#' included. `subject` and `lags` model such dependence, and so use the data better.
#'
#' There is one design effect for all edges, and it leans towards the worst of them. So a few
#' columns that change slowly down the table can cost much: the printout names them. Dependence
#' cannot be seen once the rows have been shuffled. Sorting them by a score does no harm. One trend
#' or two batches look just like that, so they get only a line in the printout.
#'
#' @section Enumeration:
#' Latent values and t tails need the chain. Where we chose them, and you ask for
#' `method = "enumerate"` or a full `D`, a short chain first turns them into one scatter matrix.
#' That is close to the chain's answer, but not the same. Complete tables of over two million values
#' are treated likewise.
#'
#' @examples
#' learn_graph(airquality[1:4], iter = 1000)
#' learn_graph(trees, margins = c(Volume = "gaussian"), design_effect = 2)$design_effect
#' @name wishgraph-choices
NULL
