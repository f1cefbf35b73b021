#' Hidden factors, shares, counts and pathways
#'
#' Batches, cell types and sequencing depth join every column of a table to every other.
#' [learn_graph()] can model them, so that the graph is what they leave. `vignette("microbiome")`
#' has an example.
#'
#' @section Hidden factors:
#' `hidden = "auto"` averages over the number of factors, whose probabilities are `fit$hidden`.
#' `hidden = 3` gives three, of which any that are not needed shrink to nothing. A factor loads on
#' many variables; what joins only a few stays in the graph. A variable that drives nearly all
#' others becomes a factor too. The default is none, since the graph
#' given the factors answers another question, but the printout and [check_fit()] say when a few
#' would explain many edges. Causes that you measured belong among the `covariates`.
#'
#' Every result is then that of the variables given the factors, `coef(fit, "covariance")` too. Add
#' `tcrossprod(coef(fit, "loadings"))` for the covariances of whole rows. The loadings are principal
#' axes, for the most probable number of factors, and `plot(fit, "loadings")` draws them.
#' [predict()][predict.graph_posterior] and `simulate()` take them as known.
#'
#' Factors combine with covariates, subjects, missing values, ranks, tails, weights and groups,
#' where each group has its own. They take no `lags`, and `loo()` refuses them. There may be up to
#' 60, and fewer than half the variables or rows; `"auto"` tries up to a third.
#'
#' @section Shares:
#' Rows that sum to a constant are recognised, as are their logarithms and centred log-ratios. The
#' graph is then between the logs of the amounts behind the shares, and each row's total is free.
#' Give `margins = "shares"` if parts were dropped; a table with negative values is then taken as
#' logs. Zeros that a pseudo-count hides are restored, and so are the counts behind shares with
#' zeros, unless those are coarsely rounded; `simulate()` then gives what was restored. Any other
#' share of zero is taken to lie below the least of its row. Use the counts if you have them. For
#' logs that are all positive and have no constant sum, subtract each row's mean.
#'
#' Shares cannot show a factor that raises all amounts alike, and reveal a graph only if it is
#' sparse. With 10 parts or fewer, several graphs often fit alike, and the chains may warn that they
#' disagree.
#'
#' @section Counts:
#' With `margins = "counts"`, each count is Poisson about a latent amount times its row's depth, and
#' the graph is between the logs of the amounts. Zeros need no pseudo-count, and depths no scaling.
#' A row without any read is left out, with a message.
#' Rows that were thinned to one total above 100, with zeros, are recognised. A rare taxon says
#' little, so its edges stay undecided. Coefficients of covariates are changes in the log of an
#' amount, known only relative to the other columns.
#'
#' For shares and counts, `margins` may name three or more columns among others. The default
#' `edge_prior` is `beta_bernoulli(1, p)` for `p` variables, or sparser. Neither takes `lags`,
#' `predict()` or `loo()`, and counts take no `weights`, nor all covariance graphs.
#'
#' @section Bioconductor's containers:
#' `data` may be an `ExpressionSet`, a `SummarizedExperiment`, of which the first assay is used, or
#' a phyloseq object. `covariates`, `groups` and `subject` then name columns of its table of
#' samples. A phyloseq table, or an assay named "counts", is counts if it holds whole numbers and
#' otherwise shares.
#'
#' @section Known pathways:
#' `edge_prior` takes a [ugraph], an igraph graph, a formula, or a list or table of edges, over any
#' of the variables. The listed edges share one prior probability and all others another. Both are
#' learned from a short first run, so a pathway that the data do not bear out gains little.
#' `differences(fit, fdr = 0.05)` chooses differences between groups at a false discovery rate.
#'
#' @seealso [wishgraph-rows]
#' @examples
#' set.seed(1)
#' genes <- matrix(rnorm(200 * 12), 200) + outer(rep(c(-1, 1), 100), rnorm(12))
#' genes[, 2] <- genes[, 2] + 0.7 * genes[, 1]
#' fit <- learn_graph(genes, hidden = "auto", iter = 1000)
#' fit
#' plot(fit, "loadings")
#' @name wishgraph-biology
NULL
