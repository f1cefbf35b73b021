#' The priors of learn_graph()
#'
#' In [learn_graph()], the graph has the prior `edge_prior`, and its edges have effects: partial
#' correlations, or correlations in a covariance graph. By default the data decide how many edges to
#' expect, and how large their effects are. [prior_sensitivity()] shows which conclusions depend on
#' that.
#'
#' @section The size of effects is learned:
#' Unless you give `effect_size`, `delta` or `D`, the typical size of an effect is learned before
#' the run and then held fixed. The printout gives it, and so does `fit$effect_size`. It depends on
#' the data alone, not on the seed or the length of the run. Groups share one.
#'
#' * **Concentration graphs of 7 or more variables** learn a mixture of sizes, so that a few strong
#'   edges can stand among many weak ones. They also learn how often an edge has the sign that the
#'   strongest correlations suggest, as nearly all do in a questionnaire or among stocks. Reversing
#'   a variable changes nothing but its signs. This needs a few edges to learn from. It is also
#'   passed over, for a size of 0.5, where it would shrink the many edges of a hub or of a sum.
#' * **All other fits** learn one size for the [hiw()] prior of Roverato (2002), or for the prior of
#'   [their model][wishgraph-models]. That stays at 0.5 unless the effects are plainly small, and
#'   the rows are enough to outweigh the prior many times.
#' * **With `lags`,** the spread of the standardised slopes between variables is learned too. It is
#'   otherwise 0.5, as is that of a variable's slope on itself.
#'
#' Any mixture and temporal spread are the attributes `"mixture"` and `"temporal"` of
#' `fit$effect_size`. So `effect_size = fit$effect_size` gives the same prior again, to these data
#' or to others, and `0.8 * fit$effect_size` the same mixture of smaller effects.
#'
#' Under a mixture, `edge_prior` gives the odds of an edge before the matrix is required to be
#' positive definite. That requirement also tells against graphs with many strong edges.
#'
#' @section A size that you give:
#' A plain number as `effect_size` is the prior standard deviation of the effect, for two variables
#' that are joined only to each other. It makes `delta` equal to `1 / effect_size^2 - 1`, and raises
#' `D` to match. `delta = 3`, the choice of the papers, is a size of 0.5. It misses many weak edges,
#' and then understates how strong the variables are.
#'
#' Too small a size shrinks strong edges and adds false ones beside them, or fills the graph. Plain
#' cases of either get a warning. In a skew-normal model it also understates the skewness.
#'
#' @section The prior on graphs:
#' With at least twice as many rows as variables, the default is `beta_bernoulli(1, 1)`. With fewer,
#' that can favour nearly complete graphs whatever the truth. For `p` variables and `m` degrees of
#' freedom, the second shape is then `p - m / 2`, and `p / m` times that once `m` is below `p`.
#'
#' @section The default scale:
#' The default `D` is diagonal, so units do not matter. Each entry is the sample variance, but at
#' most 5 times the residual variance given the other variables. That cap acts once \eqn{R^2} passes
#' 0.8, where the variances alone would favour the complete graph. The printout names the capped
#' variables, and ranked ones have no scale to cap. With `prior_only`, they keep the prior's scale.
#'
#' The cap makes weak edges harder to find among variables that are all highly correlated. A warning
#' says when the graphs leave unexplained what a regression explains, as with a column of sums.
#' `D = "variances"` leaves the cap out. A mixture needs no cap.
#'
#' @inheritSection hiw Parameterisation
#' @name wishgraph-priors
NULL
