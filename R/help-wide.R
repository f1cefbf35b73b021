#' Thousands of variables
#'
#' [learn_graph()] takes up to 25,000 variables for concentration graphs. Beyond 2,000, a table is
#' *wide*: the work and the memory then follow the edges, and the results are sparse. For gene
#' expression and the like, give `hidden = "auto"`. Batches and cell types otherwise join
#' everything, and a graph that is too dense for an hour or so of work is stopped early, with an
#' error.
#'
#' @section Sparse results:
#' A fit keeps the pairs with a probability of at least 0.001, or 0.01 for one that did not stand
#' out in the pilot. All others count as zero, and the printout says how many edges they hold
#' together. [edge_probs()], `as.matrix()` and `coef()` give a symmetric sparse
#' [Matrix][Matrix::Matrix], and tables have a row for each pair that is kept. No edge is called
#' absent. A saved fit holds the residuals of all its rows.
#'
#' [best_graph()], [node_centrality()], [node_clusters()], [compare_graph()], `as.igraph()` and
#' `update()` work as ever. The clusters' `together` is known only for the kept pairs.
#' `plot(fit, vars = "TP53")` draws the neighbourhood of one variable, and `plot(fit)` that of the
#' strongest.
#'
#' @section The model:
#' Covariates, subjects, weights, missing values, margins, tails, shares and counts are as for any
#' table, and so are checkpoints and futures. Three defaults differ, since luck alone gives each
#' variable some strong partners among thousands:
#'
#' * The learned [mixture of sizes][wishgraph-priors] has none that luck would often match.
#' * With under about 300 rows, the default `edge_prior` lowers every edge's odds, by up to 4 times.
#'   Give `beta_bernoulli(1, 1)` to learn the density freely, if the run can afford that.
#' * A first run finds the hidden factors, whose scores are then taken as known. `fit$hidden` has
#'   all its probability on their number. Loadings come from least squares.
#'
#' A Wishart prior's constant is not corrected. Its approximation is exact where the graph has no
#' cycles, and close where they are few or long.
#'
#' In tight modules, such as the probes of one gene family, several graphs can fit alike, and chains
#' pass slowly between them. The run then warns, and the columns `rhat` and `mcse` of
#' `as.data.frame()` show which edges are in doubt.
#'
#' @section What is refused:
#' These need a matrix of all the variables: `groups`, `lags`, `prior_only`, the exact correction,
#' [cov_data()], pathways or a matrix as `edge_prior`, and `subject` with ranks or counts. So do
#' `predict()`, `simulate()`, `loo()`, [check_fit()], [map_draws()], [prior_sensitivity()],
#' covariances and correlations, and the comparison of all nodes. Fit fewer variables for those.
#'
#' @section Local steps:
#' A wide table's chain never inverts a matrix. It solves only for the entries that it needs,
#' exactly where the graph has few cycles, and otherwise to within the error that the printout
#' gives. From 300 variables on, other tables take these steps too for as long as they are the
#' cheaper, under a learned mixture and without `groups`.
#'
#' Two options are there to compare the ways. `wishgraph.column_step` may be `"local"` or `"dense"`
#' in place of `"auto"`, and `wishgraph.dense_size` lowers the size beyond which a table is wide.
#'
#' @examples
#' # Small, but treated as wide.
#' old <- options(wishgraph.dense_size = 50)
#' truth <- igraph::sample_pa(100, directed = FALSE)
#' fit <- learn_graph(simulate_data(truth, 300), iter = 200)
#' compare_graph(fit, truth)
#' plot(fit, vars = "V3")
#' options(old)
#' @name wishgraph-wide
NULL
