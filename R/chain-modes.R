# A check for a mode that no chain has found.
#
# Under the beta-Bernoulli prior, the complete graph can outweigh all sparse graphs, above all with
# few rows. Beyond 30 variables no chain starts near it, and none may ever cross to it. Its mass has
# a closed form, so it can be set against an estimate of the mass of what the chains did visit.

# The log of the complete graph's mass over the visited mass; NULL where the question does not
# arise.
complete_graph_lead <- function(fit) {
  model <- fit$model
  size <- length(model$variables)
  pairs <- choose(size, 2L)
  at_risk <- c(
    model_terms(model$type)$has_closed_complete_graph,
    inherits(model$edge_prior, "beta_bernoulli"), !model$prior_only, has_fixed_scatter(model),
    !is_group(model),
    size > max_dense_start, size <= 300L || model$df < size, max(fit$draws$edge_counts) < pairs / 2
  )
  if (!all(at_risk)) {
    return(NULL)
  }
  complete <- log_graph_mass(model_graph(model, fit_pairs(fit)), model)
  if (!isTRUE(complete > log_graph_mass(model_graph(model), model))) {
    return(NULL)
  }
  states <- chain_states(fit$draws, fit$chains)
  # Any graph's mass over its share of the visits is the mass of the whole mode.
  visited <- vapply(seq_len(min(fit$chains, 4L)), function(chain) {
    log_graph_mass(draw_graph(states, chain, model), model) -
      log_visit_share(subset_draws(states, chain)$pairs, fit)
  }, 0)
  complete - mean(visited)
}

# Log prior plus log evidence, to within about 0.5 and up to a constant; NA if that is out of reach.
log_graph_mass <- function(graph, model) {
  edges <- nrow(graph$edges)
  prior <- unchecked_hiw(graph, model$delta, model$D)
  posterior <- new_hiw(model$delta + model$df, as_partial(model$D + model$scatter, graph, "data"))
  control <- constant_control("auto", 0.5, 1e4, default_threads())
  evidence <- tryCatch(
    sum_constants("log evidence", list(posterior, prior), c(1, -1), 0, control)$estimate,
    wishgraph_error = function(e) NA_real_, wishgraph_warning = function(w) NA_real_
  )
  evidence + lbeta(model$edge_prior$a + edges, model$edge_prior$b + choose(graph$size, 2L) - edges)
}

# The log of the share of visits that the graph with these `edges` would get, if edges were
# independent given their number. Any dependence between them makes the share too small on average,
# and so the check cautious.
log_visit_share <- function(edges, fit) {
  log_odds <- pmin(pmax(fit$log_odds, -30), 30)
  count <- length(edges)
  excess <- function(shift) sum(stats::plogis(log_odds + shift)) - max(count, 0.1)
  log_odds <- log_odds + stats::uniroot(excess, c(-80, 80))$root
  counts <- fit$draws$edge_counts
  width <- max(round(stats::sd(counts) / 4), 0, na.rm = TRUE)
  sum(log_odds[edges]) + sum(stats::plogis(-log_odds, log.p = TRUE)) +
    log1p(2 * pi * sum(stats::dlogis(log_odds))) / 2 +
    log(mean(abs(counts - count) <= width) / (2 * width + 1))
}

missed_mode_text <- function(fit) {
  if (isTRUE(fit$complete_graph_lead > 0)) {
    paste0(
      "The complete graph alone is about exp(", round(fit$complete_graph_lead), ") times as ",
      "probable as all the graphs that the chains visited, so these results hold only given a ",
      "sparse graph. If you believe in one, say so with `edge_prior = beta_bernoulli(1, ",
      length(fit$model$variables), ")`."
    )
  }
}
