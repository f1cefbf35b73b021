#' Which variables depend on which?
#'
#' `learn_graph()` computes the posterior distribution over Gaussian graphical models, decomposable
#' or not. A missing edge means that two variables are independent given all the others. Given the
#' graph, the covariance matrix has the [hiw()] prior. There may be fewer rows than columns.
#' With `model`, it does the same for covariance graphs and for skew-normal ones.
#'
#' @inheritSection hiw Parameterisation
#'
#' @section The default scale:
#' By default `D` is diagonal, so the units of the variables do not matter. Each entry is the sample
#' variance, but at most 5 times the variable's residual variance given the others. That changes
#' nothing until \eqn{R^2} passes 0.8. Beyond that, the variances alone favour the complete graph,
#' whatever the truth. With missing values or few rows, the residual variance comes from a
#' regression on a few columns, and allows for their having been chosen. Ranked columns have no
#' scale to cap. The printout says which variables were capped.
#'
#' The cap makes weak edges harder to find among variables that are all highly correlated. A warning
#' says when the graphs leave unexplained what a regression explains, as with a column of sums.
#' `D = "variances"` leaves the cap out.
#'
#' @section The size of effect that you expect:
#' The default prior expects an edge's partial correlation to be about 0.5 in size. It is therefore
#' cautious about weak edges: it makes few false ones, and misses more true ones than the graphical
#' lasso does. `effect_size` sets that size, as the prior standard deviation of the partial
#' correlation of two variables that are joined only to each other. Values from 0.2 to 0.3 suit
#' questionnaires. Take it from earlier studies, not from the answer that it gives, and err on the
#' large side: it must allow for the strongest edges too.
#'
#' It sets `delta` to `1 / effect_size^2 - 1`, and adds `delta - 3` times each variable's residual
#' variance to `D`. The prior then weighs as much as about `delta` rows without any edge. If the
#' effect size is too small, that shrinks strong edges and adds false ones beside them, or fills the
#' graph with edges that the data cannot rule out. Plain cases of either get a warning.
#' [prior_sensitivity()] shows which conclusions depend on the choice.
#'
#' @section Enumeration:
#' Up to 6 variables, the evidence of every graph is computed. The constants that need Monte Carlo
#' are refined until no posterior probability has a standard error above 0.0005. Estimates and
#' intervals come from `iter * chains` exact, independent draws.
#'
#' @section The Markov chain:
#' Beyond that, and up to 2,000 variables, several chains run from dispersed starts. A sweep updates
#' every variable's edges and its column of the precision matrix, and lets strongly correlated
#' variables trade neighbours. An edge's probability is the mean of its conditional probabilities
#' over all sweeps, which is far more precise than a count of visits. `update()` continues the
#' chains.
#'
#' By default a run doubles its length until no edge has a Monte Carlo error above 0.005, unless
#' that would take over a minute or two of one core. Give `target_se` for another error, or `iter`
#' or `thin` for a fixed length.
#'
#' A warning says when the chains disagree (an R-hat above 1.05), or when the run is too short (an
#' effective size below 100, or a Monte Carlo error above 0.05).
#'
#' With far fewer rows than columns, the default edge prior can favour nearly complete graphs, which
#' the chains may never reach. A warning says when the complete graph outweighs all that they
#' visited; a prior for sparse graphs, such as `beta_bernoulli(1, p)`, is then the remedy.
#'
#' @section The correction:
#' The prior's normalising constant is too dear to compute for every graph, so the chain uses an
#' approximation. Left at that (`correction = "none"`), edges are too probable where the graph is
#' dense: by 0.001 on a sparse graph, 0.03 on `mtcars`, and 0.1 or more when the data say little
#' about a dense one.
#'
#' Beyond 12 variables, the default corrects *edge by edge*. As each chain runs, it measures the
#' approximation's error for every pair, and removes it. That corrects estimates and intervals too.
#' The Monte Carlo errors include the noise of the measurements. The printout gives an estimated
#' bound on the bias left in any edge's probability, which is usually below 0.01 and does not fall
#' in a longer run.
#'
#' The *exact* correction, the default up to 12 variables, also weights each draw to remove that
#' bias. On large graphs with many cycles the weights are slow and noisy, and a run whose weights
#' would take over an hour is refused.
#'
#' A `delta` below 1 allows no correction edge by edge. The default is then exact up to 30
#' variables, and beyond that it warns and makes no correction.
#'
#' @section Missing, ordinal and non-normal data:
#' The chain integrates missing values out, taking them to be missing at random, and uses every row
#' that has any value; see [imputations()]. Ordered factors, factors with two levels and logicals
#' are taken as coarse views of latent normal variables: a Gaussian copula, fitted by the extended
#' rank likelihood of Hoff (2007). `margins = "rank"` treats numeric columns that way too, so that
#' no increasing transformation changes the result. Estimates for such columns are for latent
#' variables of variance 1. The printout says how each column was treated. All this needs the chain
#' and a diagonal `D`.
#'
#' @section Kinds of row:
#' By default the rows are independent draws from one distribution. `covariates`, `subject`, `lags`
#' and `tails` each relax that, as [wishgraph-rows] describes, and [check_fit()] says which are
#' needed. They combine with one another and with missing values. Any mixture that this table does
#' not allow is an error.
#'
#' | | `covariates` | `subject` | `lags` | `tails = "t"` | `groups` | ranked columns |
#' | --- | --- | --- | --- | --- | --- | --- |
#' | concentration graphs | yes | yes | yes | yes | yes | yes |
#' | homogeneous covariance graphs | yes | yes | yes | yes | no | yes |
#' | all covariance graphs | yes | yes | yes | yes | yes | not with the first three |
#' | skew-normal graphs | yes | no | no | no | no | no |
#' | enumeration, or `prior_only` | yes | yes | no | no | no | only `prior_only` |
#'
#' @section Groups:
#' `groups` takes 2 to 10 independent groups, of at least 5 rows each. Each has its own means,
#' scales, graph and matrix, and its own coefficients, temporal edges and `nu`. But the set of
#' groups that have an edge has a prior that is learned from all edges. So where the graphs are
#' alike, an edge that is plain in one group becomes probable in the others, and where they are not,
#' little is borrowed. `edge_prior` sets the prior density of each graph.
#'
#' The result is a list of posteriors: see [summary.group_posterior()]. Weak edges can still be
#' drawn in one group and not in another, above all if their sizes differ. Only [differences()] says
#' whether that is more than chance.
#'
#' @section Long runs:
#' In an interactive session, a progress bar shows the time left; the option `wishgraph.progress`
#' turns it on or off. An interrupt stops the run promptly.
#'
#' With `checkpoint`, the chains are written to that file about once a second (the option
#' `wishgraph.step_seconds`), or less often if it is large. Repeat the call to resume a run that was
#' killed: the result is the one it would have had. The file is kept when the run ends. One that is
#' damaged, or from other data or settings, is an error and is never overwritten. Enumeration takes
#' under a second, and writes none. A run that was begun when the default `D` was `"variances"`
#' continues under that.
#'
#' A checkpoint is a serialised R object, and reading one can run code. As with [readRDS()], use
#' only files from a source that you trust.
#'
#' If you have set a [future::plan()] other than sequential, the workers share out the chains, and
#' need wishgraph installed. Each uses no more threads than it has cores. The result is the same as
#' on threads.
#'
#' @section Covariance graphs:
#' With `model = "covariance"`, a missing edge means that two variables are independent outright.
#' The two choices of `graphs` have **different priors** on the covariance matrix, so their
#' probabilities differ even where both allow the same graphs.
#'
#' **Choose `graphs = "all"`** unless you have a reason not to. It takes any graph on up to 500
#' variables. Given the graph, the correlation matrix \eqn{R} has a density proportional to
#' \eqn{|R|^{(\delta - 2)/2}}, and the log of each variance is flat. So units and order do not
#' matter, and there is no `D`. It always uses the chain, with the correction above. Columns that
#' duplicate or sum others are an error, and near copies hide one another's weaker correlations,
#' with a warning. With `prior_only`, the variances are those of the sample.
#'
#' Dense graphs are slow: where nearly all pairs are correlated, a default run takes about a minute
#' for 100 variables, and one that would take over an hour is refused. With few rows, the graphs
#' may cut every edge between two groups of correlated variables. A warning then names the plain
#' correlations that were left out.
#'
#' **Choose `graphs = "homogeneous"`,** the default, for the prior of Khare and Rajaratnam (2011),
#' for a `D` of your own, or for exact evidence and enumeration. That prior is [cov_wishart()] with
#' `U = D` and the default shapes plus `delta - 3`. The graphs are restricted to the homogeneous
#' ones (see [hasse_diagram()]), and `edge_prior` is renormalised over them. The chain takes up to
#' 200 variables, and needs no correction. Few graphs of middling density are homogeneous, so the
#' beta-Bernoulli prior favours nearly empty and nearly complete ones. Even a path of four variables
#' is not homogeneous. A warning names the edges that the restriction forces in or out.
#'
#' @section Skew-normal graphs:
#' With `model = "skew_normal"`, the rows have the [esn()] distribution with `tau = 0`, and a
#' missing edge is independence given all other variables. It takes up to 200 variables, with
#' missing values. Ranks say nothing of skewness, so ordinal, binary and ranked columns are refused.
#'
#' Such a row is a Gaussian row that is seen only when a hidden variable is positive, and the prior
#' is that of a concentration graph with one more vertex. A variable is called *skewed* if it is
#' joined to the hidden one, which gives it a non-zero `alpha`. Variables that are correlated with
#' it then have skewed margins too. `fit$skewed` holds each variable's probability of that, and
#' `fit$skewed_mcse` its Monte Carlo error. The prior probability is 0.5, so one below 0.75 is
#' undecided: with 100 Gaussian rows, about a tenth of the variables pass 0.5. A default run aims at
#' errors of at most 0.01.
#'
#' Two variables share an edge if they are joined, or if both are skewed. `edge_prior` is on the
#' joins. The skewed variables have a beta-Bernoulli(1, 1) prior of their own, which adds to the
#' prior probability of every edge; Bayes factors allow for that. The ends of a forbidden edge are
#' never both skewed. The prior on `xi` is flat. [confint.graph_posterior()] gives `xi`, `Omega` and
#' `alpha`.
#'
#' The distribution is skewed in one direction only. If several unrelated variables are skewed, it
#' follows the one that gains most, and treats the rest as Gaussian. So a low probability in
#' `fit$skewed` does not show that a variable is symmetric. The chains look for such rival
#' directions and cross between them, and a warning says when they fail to agree. For many skewed
#' margins, `margins = "rank"` with concentration graphs is the better model.
#'
#' @param data A data frame or matrix with a row for each observation, or [cov_data()]. See
#'   [wishgraph-data-checks] for the warnings that doubtful data get.
#' @param model A string. In `"concentration"` and `"skew_normal"` graphs, a missing edge is
#'   independence given all other variables. In `"covariance"` graphs, it is independence outright.
#' @param graphs A string, for covariance graphs: `"homogeneous"` or `"all"`. The other models take
#'   all graphs.
#' @param method A string. `"auto"` enumerates where it can, and otherwise runs the chain.
#' @param delta A positive number: the prior's degrees of freedom.
#' @param D The prior's scale: `NULL`, for the capped variances described below; the string
#'   `"variances"`; or a positive definite numeric matrix. The chain needs a diagonal `D`, but over
#'   homogeneous graphs. All covariance graphs take none.
#' @param edge_prior The prior on graphs: [beta_bernoulli()]; one probability for all edges; or a
#'   symmetric numeric matrix of probabilities, in which 0 forbids an edge and 1 forces it.
#'   BDgraph's `g.prior` is a numeric `edge_prior`.
#' @param iter A whole number: the draws to keep from each chain. By default there are at first from
#'   2,500 down to 300, as the number of variables grows, and more if the errors call for them. For
#'   `update()`, the number to add, by default as many again.
#' @param warmup A whole number: the sweeps to discard first. The default is a tenth of those that
#'   the first `iter` draws take, and at least 100.
#' @param chains A whole number of chains.
#' @param correction A string: `"auto"`, `"exact"` or `"none"`. See the section on the correction.
#' @param prior_only `TRUE` or `FALSE`: whether to ignore the data, but for the default `D`. Ranked
#'   columns then keep the prior's scale.
#' @param thin A whole number: the sweeps to run for each one kept. Edge probabilities use them all,
#'   but estimates, intervals and the exact correction use only the kept ones, and so lose some
#'   precision. It saves memory and correction time. It is 1 if you give `iter`, and otherwise up to
#'   25. A run that doubles its length doubles `thin` once its draws are large, unless they have
#'   exact weights.
#' @param na A string. `"integrate"` uses every row, which needs the chain. `"omit"` uses the
#'   complete rows, and `"fail"` makes missing values an error. Wholly empty rows are always left
#'   out, with a message. A missing covariate, subject, time or group is an error, but under
#'   `"omit"`.
#' @param margins A string. `"auto"` takes numeric columns as Gaussian; `"rank"` uses only their
#'   order.
#' @param checkpoint `NULL`, or a string: the path of a file in which to keep the run.
#' @param target_se `NULL`, or a number between 0 and 1: the greatest Monte Carlo error to allow in
#'   any edge's probability. The run doubles until it is reached, but to at most 256 times its first
#'   length, and under the exact correction to 20 million numbers in its draws. A warning says if
#'   that is not enough, as soon as that is plain.
#' @param tails A string: `"normal"`, or `"t"` for Student's t, which discounts outlying rows.
#' @param covariates `NULL`, or a one-sided formula on columns of `data`, such as `~ age + sex`.
#'   Those columns are then not variables, and the graph is that of the others after adjusting for
#'   them.
#' @param subject `NULL`, or a string: the column that says whose row each is. Each subject then has
#'   a mean of their own, and the graph is that within subjects.
#' @param time `NULL` for the order of the rows, or a string: a column of numbers, dates or
#'   date-times.
#' @param lags A whole number, up to 50: on how many earlier rows each row may depend.
#' @param groups `NULL`, or a string: the column that says in which group each row is.
#' @param effect_size `NULL`, or a number from 0.02 to 0.5: the typical size of an edge's partial
#'   correlation (or correlation), in place of `delta`. The default prior is that of 0.5.
#' @param threads A whole number of threads. It never changes the result.
#' @param object A `graph_posterior` from the chain.
#' @param ... Unused; an unknown argument is an error.
#' @return An object of class `graph_posterior`, which keeps its draws in sparse form. Read it with
#'   [edge_probs()] and the tables beside it, [coef.graph_posterior()], [plot.graph_posterior()],
#'   [node_centrality()], [node_clusters()], [map_draws()], [predict.graph_posterior()] and
#'   [as_draws_array.graph_posterior()]. With `groups`, a `group_posterior`: a list of one for each
#'   group.
#' @references Roverato, A. (2002). Hyper inverse Wishart distribution for non-decomposable graphs
#'   and its application to Bayesian inference for Gaussian graphical models. *Scandinavian Journal
#'   of Statistics* 29, 391-411.
#'
#'   Khare, K. and Rajaratnam, B. (2011). Wishart distributions for decomposable covariance graph
#'   models. *Annals of Statistics* 39, 514-555.
#'
#'   Capitanio, A., Azzalini, A. and Stanghellini, E. (2003). Graphical models for skew-normal
#'   variates. *Scandinavian Journal of Statistics* 30, 129-144.
#'
#'   Hoff, P. D. (2007). Extending the rank likelihood for semiparametric copula estimation. *Annals
#'   of Applied Statistics* 1, 265-283.
#' @examples
#' fit <- learn_graph(swiss)
#' fit
#' plot(fit)
#'
#' fit <- learn_graph(attitude, iter = 1000)
#' update(fit, iter = 500)
#' update(fit, target_se = 0.005)
#'
#' learn_graph(swiss, "covariance", graphs = "all", iter = 1000)
#' learn_graph(trees, "skew_normal")$skewed
#' learn_graph(iris, covariates = ~Species)
#' @order 1
#' @export
learn_graph <- function(data, model = "concentration", method = c("auto", "enumerate", "mcmc"),
                        delta = 3, D = NULL, edge_prior = beta_bernoulli(1, 1),
                        iter = NULL, warmup = NULL, chains = 4,
                        correction = c("auto", "exact", "none"), prior_only = FALSE, ...,
                        thin = NULL, na = "integrate", margins = "auto", checkpoint = NULL,
                        target_se = NULL, graphs = "homogeneous", tails = "normal",
                        covariates = NULL, subject = NULL, time = NULL, lags = 0, groups = NULL,
                        effect_size = NULL, threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  if (!is.null(effect_size) && !missing(delta)) refuse_delta_with_effect_size()
  type <- posterior_type(model, if (!missing(graphs)) graphs)
  method <- check_choice(method, "method", c("auto", "enumerate", "mcmc"))
  correction <- check_choice(correction, "correction", c("auto", "exact", "none"))
  target_se <- check_target_se(target_se)
  threads <- check_threads(threads)
  checkpoint <- check_checkpoint_path(checkpoint)
  margins <- check_choice(margins, "margins", c("auto", "rank"))
  request <- row_request(covariates, subject, time, lags, tails, groups)
  prepared <- function(data) {
    if (data$size < 2L) abort("data", "`data` has 1 variable, and a graph needs at least 2.")
    check_row_mixture(type, data, prior_only)
    data$method <- choose_method(method, type, data)
    with_scatter(data)
  }
  length_for <- function(data) run_length(type, data, iter, warmup, chains, thin)
  model_for <- function(data) {
    with_effect_size(graph_model(type, data, delta, D, edge_prior, prior_only), effect_size)
  }
  if (!is.null(groups)) {
    datasets <- lapply(read_groups(data, na, margins, request), prepared)
    return(
      learn_groups(datasets, length_for, model_for, correction, target_se, checkpoint, threads)
    )
  }
  data <- prepared(read_data(data, na, margins, request))
  run <- length_for(data)
  model <- model_for(data)
  fit <- if (data$method == "enumerate") {
    enumerate_posterior(model, run, min(enumeration_se, target_se), threads)
  } else {
    sample_posterior(model, run, correction, target_se, checkpoint, threads)
  }
  warn_if_target_missed(warn_about_posterior(fit), target_se)
}

choose_method <- function(method, type, data) {
  terms <- model_terms(type)
  is_simple <- data$size <= max_enumeration_size && is.null(terms$chain_only) &&
    has_fixed_scatter(data) && !is_group(data)
  if (method == "auto") method <- if (is_simple) "enumerate" else "mcmc"
  if (method == "enumerate") {
    check_enumerable(data, terms)
  } else {
    check_variable_limit(data$size, terms$max_chain_size)
  }
  method
}

# Everything that defines the posterior.
graph_model <- function(type, data, delta, D, edge_prior, prior_only) {
  terms <- model_terms(type)
  terms$check_data(data)
  scale <- read_prior_scale(terms$scale_rule(D), data)
  model <- list(
    type = type, delta = check_delta(delta), D = scale$D,
    edge_prior = read_edge_prior(edge_prior, data$names, data$size),
    prior_only = check_flag(prior_only, "prior_only"),
    variables = default_names(data$names, data$size),
    is_named = !is.null(data$names), n = data$n, df = data$df, means = data$means,
    scatter = data$scatter, latent = data$latent, rows = data$rows,
    has_default_scale = !is.null(scale$shares), scale_shares = scale$shares
  )
  model$design <- data$design
  model <- with_rows(model, if (is.null(data$whole)) data else data$whole)
  if (!model$prior_only) model$doubts <- warn_about_data(data)
  model
}

# `rows` has their number `n`, and the rows themselves as `centred` or in `latent`.
with_rows <- function(model, rows) {
  model[c("n", "latent")] <- list(rows$n, rows$latent)
  if (!is.null(rows$latent) || is.null(rows$centred)) {
    return(model)
  }
  model$centred <- rows$centred
  columns <- length(model$variables) + covariate_count(model$design)
  if (!needs_rows(model) && !fits_in_object(model$n, columns)) {
    order <- if (is.null(model$design)) seq_len(model$n) else model$design$series$rows
    kept <- spaced_rows(order, columns)
    model$centred <- model$centred[kept, , drop = FALSE]
    model$design <- design_of_rows(model$design, kept)
  }
  model
}
