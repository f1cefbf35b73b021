# What takes the tests and intervals of a maximum-likelihood fit from many independent normal rows
# to the rows that there are. A corrected sample has as its `correction` the data of
# R/part-design.R, and its fit has
#
#   kurtosis    the mean factor by which long tails raise the variance of a pair's score
#   variances   the factor for each variable's own entry, where its tails are plainly long
#   absent      the first of these over the pairs that have no edge
#   pairs       the `ends` and `factors` of those whose own factor is plainly higher

# The `design` of the first fit, or NULL for plain statistics.
chosen_design <- function(data, model, correct, design_effect) {
  request <- list(asked = asked_rows("gaussian", "normal", design_effect), family = model)
  if (!check_flag(correct, "correct")) {
    if (!is.null(design_effect)) {
      abort("argument", "`correct = FALSE` has no use for `design_effect`. Leave one of them out.")
    }
    return(NULL)
  }
  if (data$table$as_is$table) request$asked$design_effect <- design_effect %||% 1
  request$prior_only <- FALSE
  design <- choose_design(with_serial_finding(data, request), request)
  check_design_effect(design$effect, data)
  design
}

is_corrected <- function(sample) !is.null(sample$correction)

sample_effect <- function(sample) sample$correction$effect %||% 1

# The degrees of freedom of so many independent rows as the sample is worth.
effective_df <- function(sample) sample$df / sample_effect(sample)

# The moments are taken from this many rows, and this many columns where there are more.
max_moment_rows <- 20000L
max_moment_columns <- 500L
# A pair has a factor of its own if that passes the common one by this many standard errors.
own_factor_margin <- 5

# From the centred rows `x`, which may be NULL. `K` takes them to their residuals given the other
# variables, or is NULL for pairs that are tested outright.
tail_factors <- function(x, K, graph) {
  if (is.null(x) || ncol(x) < 2L) {
    return(list(kurtosis = 1, absent = 1))
  }
  columns <- spaced(ncol(x), max_moment_columns)
  x <- some_rows(x, spaced(nrow(x), max_moment_rows))
  e <- if (is.null(K)) x[, columns] else x %*% K[, columns]
  n <- nrow(e)
  e <- e / rep(pmax(sqrt(colMeans(e^2)), 1e-300), each = n)
  # For normal rows this has a mean of 1.
  factors <- core_crossprod(e^2) / n / (1 + 2 * (core_crossprod(e) / n)^2) * (n + 2) / n
  is_pair <- upper.tri(factors)
  is_absent <- is_pair & as.matrix(subgraph(graph, columns)) == 0
  kurtosis <- mean(factors[is_pair])
  fourths <- colMeans(e^4)
  is_long <- fourths > 3 + 2 * sqrt(24 / n)
  is_own <- is_pair & factors > max(stats::median(factors[is_pair]), 1) *
    (1 + own_factor_margin * sqrt(8 / n) + 1 / 2)
  list(
    # Noise would only widen the intervals of normal rows.
    kurtosis = if (kurtosis > 1 + sqrt(8 / n) / ncol(e)) kurtosis else 1,
    absent = if (any(is_absent)) mean(factors[is_absent]) else kurtosis,
    pairs = list(ends = matrix(columns[which(is_own, TRUE)], ncol = 2L), factors = factors[is_own]),
    variances = replace(rep(1, ncol(x)), columns[is_long], (fourths[is_long] - 1) / 2)
  )
}

# Far rows pull a fit towards themselves, so its residuals understate the tails. The columns' own
# are looked at too.
with_tail_factors <- function(fit, x) {
  if (is_corrected(fit$sample)) {
    both <- list(tail_factors(x, fit$K, fit$graph), tail_factors(x, NULL, fit$graph))
    is_outright <- family_terms(fit$model)$matrix == "covariance"
    own <- both[[1L + is_outright]]
    greatest <- function(field) max(vapply(both, `[[`, 0, field), 1)
    # The greater of two estimates is too great, and makes up for more than the pull. These shares
    # of it keep the tests' sizes nearest to their level, for normal rows and for t rows alike.
    share <- if (is_outright) 1 / 2 else 3 / 4
    absent <- share * greatest("absent") + (1 - share) * own$absent
    fit$tails <- replace(own, c("kurtosis", "absent"), list(greatest("kurtosis"), absent))
  }
  fit
}

# The factor of each of these pairs of variables.
pair_factors <- function(tails, ends, size) {
  common <- rep(tails$kurtosis %||% 1, nrow(ends))
  if (NROW(tails$pairs$ends) == 0L) {
    return(common)
  }
  own <- tails$pairs$factors[match(edge_keys(ends, size), edge_keys(tails$pairs$ends, size))]
  pmax(common, own, na.rm = TRUE)
}

# Against the complete graph, each vertex in the `order` is tested against its later non-neighbours,
# given its later neighbours. These are the numbers of predictors without and with the first.
regression_sizes <- function(graph, order) {
  places <- matrix(match(graph$edges, order), ncol = 2L)
  first <- pmin(places[, 1L], places[, 2L])
  later <- split(rowSums(places) - first, factor(first, seq_along(order)))
  given <- lengths(later, use.names = FALSE)
  tested <- rev(seq_along(order)) - 1 - given
  if (!is.null(graph$model)) {
    # In a covariance graph, a neighbour counts only as far as it lacks the same edges.
    adjacency <- as.matrix(graph)[order, order]
    for (v in which(given > 0L & tested > 0L)) {
      others <- setdiff((v + 1L):graph$size, later[[v]])
      given[v] <- sum(1 - adjacency[others, later[[v]]]) / tested[v]
    }
  }
  cbind(given, given + tested)
}

# The order in which each vertex is regressed on its later neighbours. In a covariance graph a hub
# comes first, and in a concentration graph last. The `smaller` graph breaks ties.
regression_order <- function(graph, smaller) {
  if (is.null(smaller$model)) {
    return(core(core_elimination_order(graph)))
  }
  order(-tabulate(graph$edges, graph$size), -tabulate(smaller$edges, graph$size))
}

# What is left of `df` degrees of freedom after a regression on each `count` of variables. Under
# long tails the far rows are fitted first, so that each variable takes more than one. The rows'
# scales are taken to be log-normal, with this `kurtosis`.
remaining_df <- function(df, counts, kurtosis) {
  if (kurtosis <= 1) {
    return(df - counts * kurtosis)
  }
  scores <- stats::qnorm(stats::ppoints(min(max(round(df), 2), 500)))
  scales_at <- function(spread) exp(spread * scores) / mean(exp(spread * scores))
  kurtosis <- min(kurtosis, mean(scales_at(8)^2))
  spread <- stats::uniroot(function(s) mean(scales_at(s)^2) - kurtosis, c(0, 8), tol = 1e-8)$root
  scales <- scales_at(spread)
  # The rows' leverages are s / (s + ridge), and sum to the count.
  ridges <- exp(seq(-25, 25, by = 0.1))
  leverages <- scales / outer(scales, ridges, `+`)
  left <- df * colMeans(scales * (1 - leverages))
  stats::approx(c(df * colMeans(leverages), 0), c(left, df), counts, rule = 2L, ties = mean)$y
}

# The p-value of the `deviance` between two nested graphs; `larger` is NULL for the complete one.
#
# Between decomposable graphs, it is a sum of logs of beta variables, one for each vertex's
# regression on its later neighbours. A gamma distribution gets the same two moments. That is
# Bartlett's correction to the next order, and serves for other graphs too.
corrected_p_value <- function(deviance, smaller, larger, sample, kurtosis, given) {
  order <- regression_order(larger %||% smaller, smaller)
  sizes <- lapply(c(list(smaller), if (!is.null(larger)) list(larger)), regression_sizes, order)
  # Where the two graphs agree, their terms cancel.
  differs <- rowSums(sizes[[1L]] != if (is.null(larger)) sizes[[1L]][, 1L] else sizes[[2L]]) > 0
  counts <- do.call(cbind, sizes)[differs, , drop = FALSE]
  signs <- rep(c(1, -1, -1, 1)[seq_len(ncol(counts))], each = nrow(counts))
  # Dependent rows are as fewer, but their regressions use up no more of them.
  most <- if (is.null(larger) || !is.null(smaller$model)) max(counts) else max(counts[, 3L])
  df <- max(effective_df(sample), min(sample$df, most + 2))
  halves <- pmax(remaining_df(df, c(counts), kurtosis), 0.5) / 2
  scale <- sample$n * sample_effect(sample) * df / sample$df
  pairs <- -sum(signs * counts)
  # Between covariance graphs, an edge adds at least what its own regression would.
  least <- pmax(remaining_df(df, given - 1:0, kurtosis), 0.5) / 2
  mean <- scale * max(sum(signs * digamma(halves)), -pairs * diff(digamma(least)))
  variance <- max(-scale^2 * kurtosis * sum(signs * trigamma(halves)), 2 * mean^2 / pairs)
  stats::pgamma(deviance, mean^2 / variance, mean / variance, lower.tail = FALSE)
}

# Of two nested Gaussian fits, in either order, or of one against the complete graph.
deviance_p_value <- function(deviance, fits) {
  fits <- fits[order(vapply(fits, function(fit) nrow(fit$graph$edges), 0L))]
  smaller <- fits[[1L]]
  graph <- smaller$graph
  larger <- if (length(fits) > 1L && missing_edge_count(fits[[2L]]$graph) > 0) fits[[2L]]$graph
  if (!is.null(larger)) larger <- subgraph(larger, shared_positions(graph, larger))
  df <- missing_edge_count(graph) - if (is.null(larger)) 0 else missing_edge_count(larger)
  if (df == 0 || !is.finite(deviance)) {
    return(NA_real_)
  }
  if (!is_corrected(smaller$sample)) {
    return(stats::pchisq(deviance, df, lower.tail = FALSE))
  }
  kurtosis <- smaller$tails$absent %||% 1
  given <- 1
  if (!is.null(larger)) {
    is_added <- !edge_keys(larger$edges, graph$size) %in% edge_keys(graph$edges, graph$size)
    added <- larger$edges[is_added, , drop = FALSE]
    kurtosis <- mean(pair_factors(smaller$tails, added, graph$size))
    if (!is.null(graph$model)) {
      given <- mean(c(rows_for_covariances(graph, added), rows_for_covariances(larger, added)))
    }
  }
  corrected_p_value(deviance, graph, larger, smaller$sample, kurtosis, given)
}

# For each pair of `ends`, the neighbours that are `shared`, and those that the end with `fewer` and
# that with `more` have alone.
neighbours_of_pairs <- function(graph, ends) {
  near <- neighbour_lists(graph)
  counts <- vapply(seq_len(nrow(ends)), function(e) {
    own <- lapply(near[ends[e, ]], setdiff, ends[e, ])
    shared <- sum(own[[1L]] %in% own[[2L]])
    c(shared, range(lengths(own)) - shared)
  }, numeric(3L))
  list(shared = counts[1L, ], fewer = counts[2L, ], more = counts[3L, ])
}

# How many rows the estimate of each pair's covariance uses up. It is the neighbours that are not
# shared that must be allowed for, and those of the end that has fewer in full only where they are
# few.
rows_for_covariances <- function(graph, ends) {
  counts <- neighbours_of_pairs(graph, ends)
  1 + counts$more + sqrt(counts$fewer)
}

# The degrees of freedom behind each of free_entries(): those that its regression leaves.
entry_df <- function(fit) {
  graph <- fit$graph
  if (!is_corrected(fit$sample)) {
    return(rep(Inf, graph$size + nrow(graph$edges)))
  }
  df <- effective_df(fit$sample)
  given <- 1 + neighbours_of_pairs(graph, graph$edges)$shared
  at_vertices <- split(c(given, given), factor(graph$edges, seq_len(graph$size)))
  in_clique <- vapply(at_vertices, function(own) max(own, 0), 0, USE.NAMES = FALSE)
  beyond <- tabulate(graph$edges, graph$size) - in_clique
  if (family_terms(fit$model)$matrix == "precision") {
    # A variable's precision is a sum over its cliques, each with a little bias of its own.
    return(pmax(df - c(in_clique + beyond / unname(diag(fit$K) * diag(fit$Sigma)), given), 1))
  }
  left <- pmax(df - c(beyond, rows_for_covariances(graph, graph$edges)), 1)
  # Those neighbours are also correlated by luck, which the expected information leaves out.
  pmax(left * pmin((left + 1) / df, 1), 1)
}

# What takes a large-sample standard error to one that goes with a t quantile on `df`.
error_widening <- function(sample, df) {
  if (is_corrected(sample)) sqrt(sample$n / sample_effect(sample) / df) else 1
}

describe_corrections <- function(fit) {
  sample <- fit_sample(fit)
  spec <- sample$spec
  spec$parts$design <- sample$correction
  kurtosis <- fit$tails$kurtosis %||% 1
  c(
    if (sample_effect(sample) > 1) describe_design(spec, has_advice = FALSE),
    if (kurtosis >= least_design_effect) {
      sprintf("Tests and intervals allow for tails %.2g times as heavy as normal ones.", kurtosis)
    }
  )
}
