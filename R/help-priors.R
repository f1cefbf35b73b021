#' The priors of learn_graph()
#'
#' In [learn_graph()], the graph has the prior `edge_prior`. Given the graph, the covariance matrix
#' has the [hiw()] prior of Roverato (2002), with `delta` and `D`. [prior_sensitivity()] shows which
#' conclusions depend on them. With far fewer rows than columns, the default `edge_prior` can favour
#' nearly complete graphs. A warning then says so, and `beta_bernoulli(1, p)` is a remedy.
#'
#' @section The size of effect that you expect:
#' The default expects an edge's partial correlation to be about 0.5 in size. So it makes few false
#' edges, and misses more weak ones than the graphical lasso does. `effect_size` sets that size: the
#' prior standard deviation for two variables that are joined only to each other. It makes `delta`
#' equal to `1 / effect_size^2 - 1`, and raises `D` to match.
#'
#' Values from 0.2 to 0.3 suit questionnaires. Take one from earlier studies, not from the answer
#' that it gives, and err on the large side. Too small a value shrinks strong edges and adds false
#' ones beside them, or fills the graph. Plain cases of either get a warning.
#'
#' @section The default scale:
#' The default `D` is diagonal, so units do not matter. Each entry is the sample variance, but at
#' most 5 times the residual variance given the other variables. That cap acts once \eqn{R^2} passes
#' 0.8, where the variances alone would favour the complete graph. The printout names the capped
#' variables, and ranked ones have no scale to cap. With `prior_only`, they keep the prior's scale.
#'
#' The cap makes weak edges harder to find among variables that are all highly correlated. A warning
#' says when the graphs leave unexplained what a regression explains, as with a column of sums.
#' `D = "variances"` leaves the cap out.
#'
#' @inheritSection hiw Parameterisation
#' @name wishgraph-priors
NULL
