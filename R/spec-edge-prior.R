#' The beta-Bernoulli prior on graphs
#'
#' All edges share one unknown probability, which has a beta(`a`, `b`) distribution, so the data
#' decide how dense the graph is. With `a = b = 1`, every number of edges is equally likely. This
#' guards against the false edges that a fixed probability of 0.5 lets in when there are many pairs.
#'
#' @param a,b Positive numbers: the shapes. An edge has prior probability `a / (a + b)`.
#' @return An object of class `beta_bernoulli`, for the `edge_prior` argument of [learn_graph()].
#' @examples
#' learn_graph(trees, edge_prior = beta_bernoulli(1, 4))
#' @export
beta_bernoulli <- function(a = 1, b = 1) {
  check_shape <- function(x, arg) {
    if (!is_number(x) || x < 1e-10 || x > 1e15) refuse(x, arg, "one number from 1e-10 to 1e15")
    as.double(x)
  }
  new_object("beta_bernoulli", a = check_shape(a, "a"), b = check_shape(b, "b"))
}

#' @rdname wishgraph-printing
#' @export
print.beta_bernoulli <- function(x, ...) {
  say("Edge prior: ", edge_prior_text(x))
  invisible(x)
}

edge_prior_text <- function(prior) {
  if (inherits(prior, "beta_bernoulli")) {
    return(paste0("beta-Bernoulli(", format(prior$a), ", ", format(prior$b), ")"))
  }
  if (!is.matrix(prior)) {
    return(paste("probability", format(prior), "for each edge"))
  }
  values <- prior[upper.tri(prior)]
  paste0(
    "a matrix of probabilities, ", sum(values == 1), " forced, ", sum(values == 0), " forbidden"
  )
}

# With few rows, nearly complete graphs fit whatever the truth, and a uniform density lets them win.
# So from this many rows for each variable down, the second shape grows: towards the number of
# variables, which bars dense graphs, and then until it is a few times the pairs over the rows,
# which charges every edge. With 100 rows it lowers the odds in a sparse graph by 2% at most.
ample_rows <- 2

#
# Any `amounts` may say nothing of an edge, which then keeps its prior. And shares that no graph
# constrains cannot be told from their level. So for them it expects about one edge a variable.
default_edge_prior <- function(size, df, amounts = NULL, is_wide = FALSE) {
  least <- if (is.null(amounts)) 1 else size
  if (is_wide) least <- max(least, round(choose(size, 2L) * (1 / finding_chance(size, df) - 1)))
  beta_bernoulli(1, max(round((size - df / ample_rows) * max(size / df, 1)), least))
}

# Luck gives about one of a variable's pairs this score.
luckiest_score <- function(size) sqrt(2 * log(size))

# Where few edges can be found, nothing holds their density down, and any slight misfit fills the
# graph with edges that the data cannot place. So a wide table's odds are multiplied by the chance
# that an edge of this effect passes the luckiest score, or by the least chance.
findable <- c(effect = 0.3, least_chance = 0.25)

finding_chance <- function(size, df) {
  score <- atanh(findable[["effect"]]) * sqrt(df)
  max(stats::pnorm(score - luckiest_score(size)), findable[["least_chance"]])
}

# A beta_bernoulli, one probability, or a symmetric matrix in the order of the data.
read_edge_prior <- function(prior, names, size) {
  if (inherits(prior, "beta_bernoulli")) {
    return(upgraded(prior, "edge_prior"))
  }
  if (is.null(dim(prior))) {
    if (!is_number(prior) || prior < 0 || prior > 1) {
      refuse(prior, "edge_prior", "beta_bernoulli(), one probability, a matrix of them, or a graph")
    }
    return(as.double(prior))
  }
  prior <- as_dense_square(prior, "edge_prior")
  diag(prior) <- 1
  prior <- in_data_order(as_symmetric(prior, "edge_prior", 1e-12), "edge_prior", names, size)
  diag(prior) <- 0
  outside <- which((prior < 0 | prior > 1) & upper.tri(prior), arr.ind = TRUE)
  if (nrow(outside) > 0L) {
    abort(
      "argument", "`edge_prior` must hold probabilities from 0 to 1, and does not at ",
      list_of(pair_labels(names, outside)), "."
    )
  }
  prior
}

# The prior probability of each edge, as a matrix.
prior_edge_probs <- function(prior, size) {
  if (inherits(prior, "beta_bernoulli")) prior <- prior$a / (prior$a + prior$b)
  matrix(prior, size, size)
}

# For each pair, where no graph is ruled out but by the prior itself.
free_prior_log_odds <- function(spec) {
  size <- length(spec$variables)
  if (is.matrix(spec$prior$edges)) {
    return(stats::qlogis(spec$prior$edges[all_pairs(size)]))
  }
  stats::qlogis(prior_edge_probs(spec$prior$edges, 1L)[1L])
}

# The prior on covariance matrices charges more for an edge where other variables nearly determine
# its ends, since that edge fits only beside matching ones of theirs. Two tight scales would so lose
# all the correlations between them. These factors in the odds repay the charge, but only for a pair
# whose correlation alone has better than even odds among all pairs.
max_log_boost <- 30
# With fewer degrees of freedom, luck alone makes some variables nearly determine others.
least_boosted_df <- 15

correlation_boosts <- function(spec) {
  if (spec$df < least_boosted_df) {
    return(NULL)
  }
  # The items of a tight scale count as little more than one variable. Few rows hide eigenvalues.
  size <- sum(pmin(eigen(stats::cov2cor(spec$scatter), TRUE, only.values = TRUE)$values, 1)) *
    max(nrow(spec$scatter) / spec$df, 1)
  charges <- -log(pmax(determined_shares(spec), identity_share)) / 2
  log_odds <- correlation_scores(spec)^2 / 2 - log1p(spec$df / 4) / 2 - log(size^2 / 2 + 5)
  unname(exp(pmin(outer(charges, charges, `+`) * pmax(log_odds, 0), max_log_boost)))
}

# The share of each variance that the others leave, or with few rows the closest of them.
determined_shares <- function(spec) {
  correlations <- stats::cov2cor(spec$scatter)
  size <- nrow(correlations)
  if (spec$df >= 2 * size + 5) {
    1 / diag(ridged_inverse(correlations))
  } else {
    1 - apply(correlations^2 - diag(size), 1L, max)
  }
}
