#' Missing and ordinal values, covariates, subjects, lags, heavy tails, weights and groups
#'
#' [learn_graph()] can model rows that are not independent draws from one normal distribution. The
#' graph, the default `D` and what is [chosen from the data][wishgraph-choices] are then those of
#' the *innovations*: what a row's subject, covariates and past leave unexplained. The options
#' combine with one another and with missing values, as far as this table allows. The rest is an
#' error.
#'
#' | | `covariates` | `subject` | `lags` | `tails = "t"` | `groups` | ranked columns |
#' | --- | --- | --- | --- | --- | --- | --- |
#' | concentration graphs | yes | yes | yes | yes | yes | yes |
#' | homogeneous covariance graphs | yes | yes | yes | yes | no | yes |
#' | all covariance graphs | yes | yes | yes | yes | yes | not with the first three |
#' | skew-normal graphs | yes | no | no | no | no | no |
#' | enumeration, or `prior_only` | yes | yes | no | if chosen | no | if chosen, or `prior_only` |
#'
#' @section Missing, ordinal and non-normal data:
#' Missing values are taken to be missing at random, and integrated out; see [imputations()]. Empty
#' rows are left out. A missing subject, time or group is an error unless `na = "omit"`. So is a
#' missing covariate, but with `subject` or `lags` it costs only its row.
#' Ordinal and binary columns are *ranked*: taken as coarse views of latent normal variables of
#' variance 1, in a Gaussian copula (Hoff 2007). `margins = "rank"` ranks any numbers too, so that
#' no increasing transformation changes the result. All this needs the chain.
#'
#' @section Covariates:
#' `covariates` takes R's usual formulas, with up to 1,000 terms. `coef(fit, type = "covariates")`
#' and [confint()][confint.graph_posterior] give the coefficients, whose prior is flat. Those of a
#' ranked column are shrunk a little, which keeps them finite. They are for a latent variable whose
#' innovations have variance 1, and whose middle threshold is zero.
#'
#' @section Subjects:
#' With `subject`, each has a mean of their own, and the graph is that *within* subjects. A
#' covariate that is constant within subjects is an error, and so is a subject with one row. The
#' graph between subjects can differ entirely, and each has networks of their own: see
#' [wishgraph-people].
#'
#' @section Time and lags:
#' With `lags`, a *temporal edge* says that one variable helps to predict another, that many steps
#' later, given the rest of the past. That need not be a cause. `as.data.frame()` and `plot()` show
#' them with `type = "temporal"`. The graph and `edge_prior` are for the *contemporaneous* edges.
#' The limits are 200 variables, and 400 variables times lags. With `time`, a trend is
#' [removed][wishgraph-people] if the data show one. A season belongs among the `covariates`.
#'
#' Rows may come in any order, but no two of a subject may have the same `time`. The *step* is the
#' usual interval between neighbouring times, and one and a half steps or more are a gap. So months
#' count as equal steps, and the night or the weekend as a gap. Irregular times get a warning. No
#' lag crosses a gap, a row that was left out, or a change of subject.
#'
#' @section Heavy tails:
#' With `tails = "t"`, an outlying row counts for less: see [weights.graph_posterior()]. The degrees
#' of freedom `nu` are learned, and normal data keep their answer. A missing edge then means a zero
#' partial correlation, and not independence. One wild value discounts its whole row. A column in
#' which 40% of the rows share one value must be ranked.
#'
#' @section Survey weights:
#' With `weights`, each row counts in proportion to its weight, and the rows together as fewer, by
#' their [design effect][wishgraph-choices]. Rows with a weight of zero are left out. Name a
#' survey's clusters as the `subject` for the network within them, or sort the rows by cluster for
#' that of the population. Weights combine with everything but `lags` and skew-normal graphs.
#'
#' @section Groups:
#' `groups` takes 2 to 10 groups, of at least 5 rows each. If they hold the same people, name those
#' as the `subject`. Each group has its own graph and parameters, and `edge_prior` sets the density
#' of each. Where the graphs are alike, an edge that is plain in one group becomes probable in the
#' others. Weak edges can still be drawn in one and not in another, and only [differences()] says
#' whether that is more than chance.
#'
#' @references Hoff, P. D. (2007). Extending the rank likelihood for semiparametric copula
#'   estimation. *Annals of Applied Statistics* 1, 265-283.
#' @seealso `vignette("time-series")`, `vignette("groups")`
#' @examples
#' weather <- data.frame(airquality[1:4], day = as.Date("1973-05-01") + 0:152)
#' weather$Ozone <- log(weather$Ozone)
#' fit <- learn_graph(weather, time = "day", lags = 1, iter = 2000)
#' fit
#' plot(fit, "temporal")
#' @name wishgraph-rows
NULL
