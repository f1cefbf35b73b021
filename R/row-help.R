#' Covariates, subjects, lags and heavy tails
#'
#' Rows that are not independent draws from one normal distribution give false edges, which can look
#' certain. Four arguments of [learn_graph()] model such rows. Together they say
#'
#' \deqn{y_t - m_t = \sum_l A_l' (y_{t-l} - m_{t-l}) + e_t,}
#'
#' where a row's mean \eqn{m_t} is that of its subject plus the effect of its covariates. The graph
#' is that of the *innovations* \eqn{e_t}, which are normal or t. The default `D` and the
#' [checks on the data][wishgraph-data-checks] are of those too.
#'
#' @section Covariates:
#' `covariates` takes R's usual formulas, with factors, interactions and transformations, and up to
#' 1,000 terms. The coefficients have a flat prior. With complete data, the posterior is that of the
#' residuals of least squares, on as many degrees of freedom as they have.
#' `coef(fit, type = "covariates")` and [confint()][confint.graph_posterior] give the coefficients.
#'
#' Those of a ranked column are for a latent variable whose innovations have variance 1, and whose
#' middle threshold is zero. They are shrunk a little towards zero, so that a level that always
#' gives the same answer cannot make them infinite.
#'
#' @section Subjects:
#' With `subject`, only the differences among one subject's rows count. The graph says what goes
#' together when a subject is above their own mean, and is taken to be the same for all. It can
#' differ entirely from the graph between subjects, for which you would fit the subjects' means.
#'
#' The means have a flat prior, which adjusts for everything that is constant within a subject. So
#' such a covariate is an error, and so is a subject with one row. Beside lags or ranked columns,
#' the means instead have a normal distribution, which is learned.
#'
#' @section Time and lags:
#' With `lags`, a *temporal edge* says that one variable helps to predict another, that many steps
#' later, given the rest of the past. That need not be a cause. The graph is then the
#' *contemporaneous* one, of what the past leaves unexplained. `as.data.frame(fit, type =
#' "temporal")` and `plot(fit, "temporal")` show the temporal edges. The limits are 200 variables,
#' and 400 variables times lags. A default run aims at Monte Carlo errors of at most 0.01.
#'
#' Each slope in \eqn{A_l} is zero or, in standard units, normal with a standard deviation of 0.5.
#' At each lag, the slopes between variables share one uniform prior probability, and those of a
#' variable on itself share another. `edge_prior` is for the contemporaneous graph alone.
#'
#' Rows may come in any order, but no two of a subject may have the same `time`. The *step* is the
#' shortest interval between times, and an interval of one and a half steps or more is a gap. So
#' months count as equal steps, and the night or the weekend as a gap. Irregular times get the
#' median interval as their step, and a warning. No lag crosses a gap, a row that was left out, or a
#' change of subject. A message says how many rows have no past.
#'
#' Those rows are modelled too, so short series are free of the bias that centring them would give
#' (Nickell 1981). But with under about 8 rows a subject, a variable's slope on itself is known
#' only roughly, above all if the subjects differ widely. A trend or a season belongs among the
#' `covariates`, as in `~ day + weekday`. The slopes are taken to be the same for all subjects.
#'
#' @section Heavy tails:
#' With `tails = "t"`, each row's covariance matrix is divided by a weight of its own, so an
#' outlying row counts for less: see [weights.graph_posterior()]. The degrees of freedom `nu` are
#' learned, from 1 to 10,000, and printed. Nine tenths of the prior is above 1,000, so normal data
#' keep their answer.
#'
#' A missing edge then means a zero partial correlation, and not independence, since the variables
#' of a row share its weight. One wild value discounts its whole row. If many rows have one, or only
#' a few columns have long tails, `margins = "rank"` is the better remedy.
#'
#' @references Nickell, S. (1981). Biases in dynamic models with fixed effects. *Econometrica* 49,
#'   1417-1426.
#' @seealso `vignette("time-series")`
#' @examples
#' weather <- data.frame(airquality[1:4], day = as.Date("1973-05-01") + 0:152)
#' weather$Ozone <- log(weather$Ozone)
#' fit <- learn_graph(weather, time = "day", lags = 1, iter = 2000)
#' fit
#' plot(fit, "temporal")
#' @name wishgraph-rows
NULL
