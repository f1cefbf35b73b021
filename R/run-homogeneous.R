# What the chain over homogeneous graphs needs: the prior probability of an edge under that
# restriction, for its Bayes factors, and the powers of its replicas.

homogeneous_prior_log_odds <- function(spec) {
  prior <- spec$prior$edges
  size <- length(spec$variables)
  pairs <- choose(size, 2L)
  if (is.numeric(prior)) {
    if (prior %in% 0:1) {
      return(stats::qlogis(prior))
    }
    # The mean number of edges is the derivative of the log total by the log odds.
    edges <- diff(log_homogeneous_total(size, stats::qlogis(prior) + c(-1e-5, 1e-5))) / 2e-5
  } else {
    # Given the graph, the shared probability has mean (a + edges) / (a + b + pairs).
    grid <- shared_probability_grid(prior, size)
    shared <- stats::weighted.mean(stats::plogis(grid$log_odds), grid$weights)
    edges <- shared * (prior$a + prior$b + pairs) - prior$a
  }
  stats::qlogis(min(max(edges / pairs, 0), 1))
}

# The restriction makes an edge more or less probable than the probability q that all edges share.
# This is log(E[present / q] / E[absent / (1 - q)]) under the prior, which a Bayes factor must not
# count as evidence.
homogeneous_log_factor <- function(spec) {
  if (!family_terms(spec$family)$is_homogeneous || !inherits(spec$prior$edges, "beta_bernoulli")) {
    return(0)
  }
  size <- length(spec$variables)
  grid <- shared_probability_grid(spec$prior$edges, size)
  between <- grid$log_odds[-1L] - diff(grid$log_odds) / 2
  present <- diff(grid$log_totals) / diff(grid$log_odds) / choose(size, 2L)
  # Further out the ratios have settled, and the differences would lose their digits.
  is_inner <- abs(between) < 15
  prior_mean <- function(ratios) {
    on_grid <- stats::approx(between[is_inner], ratios[is_inner], grid$log_odds, rule = 2L)$y
    sum(grid$weights * on_grid)
  }
  log(prior_mean(present / stats::plogis(between))) -
    log(prior_mean((1 - present) / stats::plogis(-between)))
}

# The totals take seconds for the largest graphs, and every table of edges needs them.
known_totals <- new.env()

# A quadrature rule for the log odds that the edges share, under a beta_bernoulli() prior that is
# restricted to homogeneous graphs.
shared_probability_grid <- function(prior, size) {
  u <- seq(-7, 7, length.out = 4001L)
  log_odds <- sinh(u)
  key <- as.character(size)
  if (is.null(known_totals[[key]])) known_totals[[key]] <- log_homogeneous_total(size, log_odds)
  log_weights <- prior$a * stats::plogis(log_odds, log.p = TRUE) + log(cosh(u)) +
    (prior$b + choose(size, 2L)) * stats::plogis(-log_odds, log.p = TRUE) + known_totals[[key]]
  list(
    log_odds = log_odds, log_totals = known_totals[[key]],
    weights = exp(log_weights - max(log_weights))
  )
}

# The log of the sum of exp(log_odds x edges) over all labelled homogeneous graphs. A connected one
# is complete, or has some vertices that are joined to all, above a disconnected rest.
log_homogeneous_total <- function(size, log_odds) {
  log_sum <- function(terms) {
    top <- do.call(pmax, terms)
    top + log(Reduce(`+`, lapply(terms, function(term) exp(term - top))))
  }
  connected <- disconnected <- total <- list(0 * log_odds)
  for (n in seq_len(size)[-1L]) {
    disconnected[[n]] <- log_sum(lapply(seq_len(n - 1L), function(k) {
      lchoose(n - 1, k - 1) + connected[[k]] + total[[n - k]]
    }))
    connected[[n]] <- log_sum(c(list(choose(n, 2) * log_odds), lapply(seq_len(n - 2L), function(k) {
      lchoose(n, k) + (choose(k, 2) + k * (n - k)) * log_odds + disconnected[[n - k]]
    })))
    total[[n]] <- log_sum(list(connected[[n]], disconnected[[n]]))
  }
  total[[size]]
}

# Where correlations clash, very different homogeneous graphs fit about equally well, so the chain
# gets replicas. The last has this power, at which a false edge costs under 1 in the log evidence of
# 2,000 rows.
least_forest_power <- 0.2
max_forest_replicas <- 8L

replica_powers <- function(spec) {
  can_temper <- family_terms(spec$family)$is_homogeneous && !spec$prior_only && !needs_rows(spec)
  if (!can_temper || !any(homogeneous_clashes(spec, TRUE)$clashes)) {
    return(NULL)
  }
  count <- min(1 + ceiling(sqrt(length(spec$variables))), max_forest_replicas)
  least_forest_power^seq(0, 1, length.out = count)
}
