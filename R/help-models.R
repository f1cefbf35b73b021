#' Posteriors over covariance graphs and skew-normal graphs
#'
#' Besides concentration graphs, [learn_graph()] has two other values of `model`.
#'
#' @section Covariance graphs:
#' A missing edge means that two variables are independent outright. The two choices of `graphs`
#' have **different priors**, so their probabilities differ even where both allow the same graphs.
#'
#' **`graphs = "all"`,** the default unless you give `D` or ask for enumeration, takes any graph on
#' up to 500 variables, by the chain.
#' The correlations have the prior \eqn{|R|^{(\delta - 2)/2}} and the log
#' variances a flat one, so units and order do not matter, and there is no `D`. `prior_only` keeps
#' the sample's variances. This prior charges heavily for the edges of variables that others nearly
#' determine, such as the items of a tight scale. Unless you give `edge_prior`, a pair whose own
#' correlation is plain has that charge repaid in its odds, and in its Bayes factor. Warnings name
#' near copies, and any plain correlations that the graphs still leave out.
#' Dense graphs take a minute or two for 100 variables, and a default run over an hour is refused.
#'
#' **`graphs = "homogeneous"`** has exact evidence and needs no correction. It takes
#' 200 variables, and the prior of Khare and Rajaratnam (2011): [cov_wishart()] with `U = D` and the
#' default shapes plus `delta - 3`. `edge_prior` is renormalised over the homogeneous graphs (see
#' [hasse_diagram()]), so [beta_bernoulli()] favours nearly empty and nearly complete ones. Even a
#' path of four variables is ruled out. A warning names the edges that are forced in or out.
#'
#' @section Skew-normal graphs:
#' The rows have the [esn()] distribution with `tau = 0`, on up to 200 numeric variables. A missing
#' edge is independence given all the others. A variable is *skewed* if its `alpha` is not zero, and
#' those correlated with it then have skewed margins too. `fit$skewed` has each one's probability,
#' and `fit$skewed_mcse` its error. The prior probability is 0.5, so one below 0.75 is undecided.
#' [confint.graph_posterior()] gives `xi`, `Omega` and `alpha`.
#'
#' Two skewed variables always share an edge, so the ends of a forbidden edge are never both skewed.
#' That adds to the probability that `edge_prior` gives every edge, and Bayes factors allow for it.
#'
#' The distribution is skewed in one direction only. Among unrelated skewed variables it follows the
#' one that gains most, so a low probability does not show symmetry. A warning says when the chains
#' follow different ones. For many skewed margins, prefer the default model.
#' @name wishgraph-models
NULL
