#' wishgraph: which variables depend on which, and how sure can I be?
#'
#' Start with [learn_graph()], which gives the posterior over graphs for a table of measurements.
#' [node_centrality()], [node_clusters()] and [prior_sensitivity()] help to report it.
#' [select_graph()] chooses one graph by likelihood. When the graph is known, [ugraph()] describes
#' it, and the model decides what a missing edge means:
#'
#' | model | a missing edge means | prior | maximum likelihood |
#' | --- | --- | --- | --- |
#' | concentration | independence given the rest | [hiw()] | [fit_concentration()] |
#' | covariance | independence outright | [cov_wishart()] | [fit_covariance()] |
#' | skew-normal | independence given the rest | | [fit_skew_normal()] |
#'
#' @section Rules for every function:
#' * Variables match by name wherever both sides have names, and by position only where one has
#'   none. Results keep your names and order.
#' * A result says how it was obtained and carries its Monte Carlo error. A missed target warns.
#' * Data that plainly break a model's assumptions get a warning: see [wishgraph-data-checks].
#' * [set.seed()] fixes a result, whatever the number of threads. The option `wishgraph.threads`
#'   sets that number; the default is 2. Another version, compiler or machine may round differently,
#'   and the results then agree only within their Monte Carlo errors.
#' * Errors inherit from the class `wishgraph_error` and warnings from `wishgraph_warning`.
#' * Objects are plain R data, and survive [saveRDS()]. [wishgraph-tables] says what a fit holds.
#'
#' @seealso `vignette("wishgraph")` for a first analysis, and `vignette("other-packages")` if you
#'   know qgraph, BDgraph, ggm or sn.
#' @examples
#' learn_graph(iris[101:150, 1:4])
#' @keywords internal
#' @useDynLib wishgraph, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom RcppParallel RcppParallelLibs
#' @importFrom stats anova coef confint deviance df.residual fitted logLik nobs predict profile
#'   residuals simulate update vcov weights
"_PACKAGE"
