# A check for a mode that no chain has found.
#
# Under the beta-Bernoulli prior, the complete graph can outweigh all sparse graphs, above all with
# few rows. Beyond 30 variables no chain starts near it, and none may ever cross to it. Its mass has
# a closed form, so it can be set against an estimate of the mass of what the chains did visit.

with_modes_checked <- function(fit) {
  fit$run$complete_graph_lead <- with_fixed_stream(complete_graph_lead(fit))
  fit
}

# The log of the complete graph's mass over the visited mass; NULL where the question does not
# arise.
complete_graph_lead <- function(fit) {
  spec <- fit$spec
  size <- length(spec$variables)
  pairs <- choose(size, 2L)
  at_risk <- c(
    "missed_mode" %in% family_terms(spec$family)$doubts,
    inherits(spec$prior$edges, "beta_bernoulli"), !spec$prior_only, !needs_rows(spec),
    !is_group(spec), !has_slab(spec), !is_wide(spec),
    size > max_dense_start, size <= 300L || spec$df < size, max(fit$draws$edge_counts) < pairs / 2
  )
  if (!all(at_risk)) {
    return(NULL)
  }
  complete <- log_graph_mass(spec_graph(spec, fit_pairs(fit)), spec)
  if (!isTRUE(complete > log_graph_mass(spec_graph(spec), spec))) {
    return(NULL)
  }
  states <- chain_states(fit$draws, fit$run$chains)
  # Any graph's mass over its share of the visits is the mass of the whole mode.
  visited <- vapply(seq_len(min(fit$run$chains, 4L)), function(chain) {
    draw <- subset_draws(states, chain)
    log_drawn_mass(draw, spec) - log_visit_share(draw$pairs, fit)
  }, 0)
  complete - mean(visited)
}

# The constants of a graph with more edges can take minutes. Its mass is then only estimated, and
# given this much more for each edge, which keeps the check cautious.
max_sampled_edges <- 200L
rough_edge_margin <- 0.25

log_drawn_mass <- function(draw, spec) {
  graph <- draw_graph(draw, 1L, spec)
  if (draw$edge_counts <= max_sampled_edges) {
    return(log_graph_mass(graph, spec))
  }
  rough_log_evidence(draw, spec) + log_graph_prior(graph, spec) +
    rough_edge_margin * draw$edge_counts
}

# By Laplace's method at a typical `draw` of K. The information and the prior's constant are taken
# vertex by vertex, given the later neighbours, as would be exact in a perfect order.
rough_log_evidence <- function(draw, spec) {
  size <- length(spec$variables)
  ends <- pair_ends(draw$pairs)
  K <- map_matrices(draw, identity)[[1L]]
  Sigma <- core(core_inverse(K), arg = "data")
  later <- split(ends[, 2L], factor(ends[, 1L], seq_len(size)))
  log_det <- function(set) c(determinant(Sigma[set, set, drop = FALSE])$modulus)
  log_isserlis <- sum(mapply(function(j, own) {
    (length(own) + 2) * log_det(c(j, own)) - (length(own) + 1) * log_det(own)
  }, seq_len(size), later))
  degrees <- spec$prior$delta + spec$df
  free <- size + nrow(ends)
  trace <- sum(K * core_scales(spec, spec$df)$posterior_scale)
  posterior <- ((degrees - 2) * draw$log_det - trace) / 2 +
    (free * (1 + log(2 * pi / degrees)) - log_isserlis + size * log(2)) / 2
  shapes <- (spec$prior$delta + lengths(later)) / 2
  prior <- sum(shapes * log(2) + lgamma(shapes)) + nrow(ends) * log(2 * pi) / 2
  posterior - prior - spec$df * sum(log(spec$unit_variances)) / 2
}

log_graph_prior <- function(graph, spec) {
  edges <- nrow(graph$edges)
  lbeta(spec$prior$edges$a + edges, spec$prior$edges$b + choose(graph$size, 2L) - edges)
}

# Log prior plus log evidence, to within about 0.5 and up to a constant; NA if that is out of reach.
log_graph_mass <- function(graph, spec) {
  prior <- unchecked_hiw(graph, spec$prior$delta, spec$prior$D)
  posterior <- unchecked_hiw(graph, prior$delta + spec$df, spec$prior$D + spec$scatter)
  control <- constant_control("auto", 0.5, 1e4, default_threads())
  evidence <- tryCatch(
    sum_constants("log evidence", list(posterior, prior), c(1, -1), 0, control)$estimate,
    wishgraph_error = function(e) NA_real_, wishgraph_warning = function(w) NA_real_
  )
  evidence + log_graph_prior(graph, spec)
}

# The log of the share of visits that the graph with these `edges` would get, if edges were
# independent given their number. Any dependence between them makes the share too small on average,
# and so the check cautious.
log_visit_share <- function(edges, fit) {
  log_odds <- pmin(pmax(fit$edges$log_odds, -30), 30)
  count <- length(edges)
  excess <- function(shift) sum(stats::plogis(log_odds + shift)) - max(count, 0.1)
  log_odds <- log_odds + stats::uniroot(excess, c(-80, 80))$root
  counts <- fit$draws$edge_counts
  width <- max(round(stats::sd(counts) / 4), 0, na.rm = TRUE)
  sum(log_odds[edges]) + sum(stats::plogis(-log_odds, log.p = TRUE)) +
    log1p(2 * pi * sum(stats::dlogis(log_odds))) / 2 +
    log(mean(abs(counts - count) <= width) / (2 * width + 1))
}
