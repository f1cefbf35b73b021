# The prior probability of an edge once the prior is restricted to homogeneous graphs, which Bayes
# factors from the chain need.

homogeneous_prior_log_odds <- function(model, run, job) {
  prior <- model$edge_prior
  size <- length(model$variables)
  if (is.matrix(prior)) {
    return(sampled_prior_log_odds(model, run, job))
  }
  pairs <- choose(size, 2L)
  if (is.numeric(prior)) {
    if (prior %in% 0:1) {
      return(stats::qlogis(prior))
    }
    # The mean number of edges is the derivative of the log total by the log odds.
    edges <- diff(log_homogeneous_total(size, stats::qlogis(prior) + c(-1e-5, 1e-5))) / 2e-5
  } else {
    # Given the graph, the shared probability has mean (a + edges) / (a + b + pairs).
    u <- seq(-7, 7, length.out = 4001L)
    log_odds <- sinh(u)
    log_weights <- prior$a * stats::plogis(log_odds, log.p = TRUE) + log(cosh(u)) +
      (prior$b + pairs) * stats::plogis(-log_odds, log.p = TRUE) +
      log_homogeneous_total(size, log_odds)
    shared <- stats::weighted.mean(stats::plogis(log_odds), exp(log_weights - max(log_weights)))
    edges <- shared * (prior$a + prior$b + pairs) - prior$a
  }
  stats::qlogis(min(max(edges / pairs, 0), 1))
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

sampled_prior_log_odds <- function(model, run, job) {
  model$prior_only <- TRUE
  sampler <- new_sampler(model, job)
  start_progress(job, "Prior odds", run$warmup + as.double(run$iter) * run$thin)
  states <- skip_sweeps(sampler, dispersed_states(sampler, run$chains), run$warmup)
  stats::qlogis(
    rowMeans(advance(sampler, states, ceiling(run$iter / 10), 10L * run$thin, NULL)$edge_means)
  )
}
