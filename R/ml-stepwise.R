# The steps of a search over Gaussian graphs. `search` is from new_search().

# Up to this many variables, every step can afford to refit every neighbouring graph.
max_steepest_size <- 12L

is_small_search <- function(search) nrow(search$sample$S) <= max_steepest_size

criterion_value <- function(search, log_likelihood, edge_count) {
  -2 * log_likelihood + search$fixed_cost + search$edge_cost * edge_count
}

search_state <- function(search, is_edge) {
  S <- search$sample$S
  graph <- new_ugraph(nrow(S), search$pairs[is_edge, , drop = FALSE], rownames(S))
  fit <- fit_graph(search$sample, graph, search$control)
  list(
    is_edge = is_edge, fit = fit, value = criterion_value(search, fit$log_likelihood, sum(is_edge))
  )
}

try_state <- function(search, is_edge) {
  state <- tryCatch(
    search_state(search, is_edge),
    wishgraph_error_no_maximum = function(e) NULL,
    wishgraph_error_not_positive_definite = function(e) NULL
  )
  if (isTRUE(state$fit$converged)) state
}

descend <- function(state, search) {
  is_small <- is_small_search(search)
  flipped <- integer()
  added <- logical()
  values <- numeric()
  repeat {
    better <- if (!is_small) quick_step(state, search)
    if (is.null(better)) better <- careful_step(state, search)
    if (is.null(better) && is_small) better <- double_step(state, search)
    if (is.null(better)) break
    flips <- which(better$is_edge != state$is_edge)
    state <- better
    flipped <- c(flipped, flips)
    added <- c(added, state$is_edge[flips])
    values <- c(values, rep(state$value, length(flips)))
  }
  ends <- search$pairs[flipped, , drop = FALSE]
  state$path <- data.frame(
    action = c("remove", "add")[added + 1L], from = vertex_ids(state$fit$graph, ends[, 1L]),
    to = vertex_ids(state$fit$graph, ends[, 2L]), value = values
  )
  state
}

# The state with these pairs flipped, if that is better by more than rounding.
improved_by <- function(flips, state, search) {
  candidate <- try_state(search, replace(state$is_edge, flips, !state$is_edge[flips]))
  if (isTRUE(candidate$value < state$value - 1e-6)) candidate
}

# For each free pair, roughly how far flipping it would lower the criterion. The statistics allow
# for refitting the two variances, and nothing else.
predicted_gains <- function(state, search) {
  fit <- state$fit
  S <- search$sample$S
  pairs <- search$pairs[search$free, , drop = FALSE]
  terms <- family_terms(fit$model)
  inverse <- fit[[terms$inverse_field]]
  scores <- terms$edge_scores(fit, S)[pairs]
  scale <- diag(inverse)[pairs[, 1L]] * diag(inverse)[pairs[, 2L]]
  squared <- inverse[pairs]^2 / scale
  information <- scale * (1 - squared)^2 / (1 + squared)
  loss <- search$sample$n * fit[[terms$field]][pairs]^2 * information
  gain <- search$sample$n * scores^2 / information
  ifelse(state$is_edge[search$free], search$edge_cost - loss, gain - search$edge_cost)
}

# Flips several promising pairs at once, as long as no two share a variable, or else the best alone.
quick_step <- function(state, search) {
  gains <- predicted_gains(state, search)
  ranked <- utils::head(order(-gains), sum(gains > 0 & gains >= max(gains, 0) / 2))
  candidates <- search$free[ranked]
  is_first_use <- !matrix(duplicated(c(t(search$pairs[candidates, , drop = FALSE]))), nrow = 2L)
  flips <- candidates[is_first_use[1L, ] & is_first_use[2L, ]]
  better <- if (length(flips) > 1L) improved_by(flips, state, search)
  if (is.null(better) && length(flips) > 0L) better <- improved_by(flips[1L], state, search)
  better
}

# Refits neighbouring graphs in groups, the most promising first, and takes the best of the first
# group that improves. A small graph has a single group.
careful_step <- function(state, search) {
  size <- nrow(search$sample$S)
  most <- if (size <= 30L) Inf else max(ceiling(2e7 / size^2.5), 4L)
  candidates <- utils::head(search$free[order(-predicted_gains(state, search))], most)
  group_size <- if (is_small_search(search)) 100L else 16L
  for (flips in split(candidates, ceiling(seq_along(candidates) / group_size))) {
    values <- flipped_values(flips, state, search)
    if (min(values) < state$value - 1e-6) {
      return(improved_by(flips[which.min(values)], state, search))
    }
  }
  NULL
}

flipped_values <- function(flips, state, search) {
  discrepancies <- core(
    core_flipped_discrepancies(search$sample$S, state$fit$graph, flips, search$control)
  )
  edge_counts <- sum(state$is_edge) + 1 - 2 * state$is_edge[flips]
  criterion_value(search, log_likelihood(discrepancies, search$sample), edge_counts)
}

# Two flips that help together, though neither does alone.
double_step <- function(state, search) {
  values <- flipped_values(search$free, state, search)
  for (first in search$free[utils::head(order(values), min(8L, sum(is.finite(values))))]) {
    halfway <- search_state(search, replace(state$is_edge, first, !state$is_edge[first]))
    further <- flipped_values(search$free, halfway, search)
    if (min(further) < state$value - 1e-6) {
      return(improved_by(c(first, search$free[which.min(further)]), state, search))
    }
  }
  NULL
}

best_descent <- function(search, start) {
  first <- (pairs_in(start, "start", search) | search$forced) & !search$forbidden
  states <- list(search_state(search, first))
  if (is.null(start) && is_small_search(search)) {
    states[[2L]] <- try_state(search, !search$forbidden)
  }
  ends <- lapply(states, descend, search = search)
  ends[[which.min(vapply(ends, `[[`, 0, "value"))]]
}

# Which of all pairs are edges of a graph, which may leave variables out.
pairs_in <- function(graph, arg, search) {
  if (is.null(graph)) {
    return(logical(nrow(search$pairs)))
  }
  graph <- read_graph(graph, arg)
  S <- search$sample$S
  positions <- select_variables(
    vertex_ids(graph), arg, default_names(rownames(S), nrow(S)), nrow(S)
  )
  ends <- matrix(positions[graph$edges], ncol = 2L)
  edge_keys(search$pairs, nrow(S)) %in% edge_keys(ends, nrow(S))
}
