# The search for a skew-normal graph and its skewed clique together.
#
# The log-likelihood is that of the Gaussian graph plus the clique's gain, which does not depend on
# the graph and is cached. The search alternates: it moves the clique by one variable at a time,
# adding the edges that it needs, and then searches the graph again with those edges forced.

skew_search_problem <- function(data, na, covariates, correct, design_effect, tau = 0,
                                penalty = NULL, ...) {
  check_dots_empty(...)
  skew_problem(data, tau, covariates, penalty, na, 100L, correct, design_effect)
}

select_skew_normal <- function(search, problem, start) {
  reported_skew_fit(problem, function(problem) searched_skew_fit(search, problem, start))
}

searched_skew_fit <- function(search, problem, start) {
  best <- best_graph_and_clique(search, problem, start)
  fit <- fit_on_cliques(problem, best$state$fit$graph, list(best$clique), search$control$threads)
  # A bootstrap repeats the search with its own data and threads.
  search$sample <- search$control$threads <- NULL
  fit$search <- list(
    criterion = search$criterion, value = best$value, path = best$state$path, settings = search,
    start = if (!is.null(start)) read_graph(start, "start")
  )
  fit
}

# The clique that the search behind `fit` chooses for other data.
searched_again <- function(fit, problem, threads) {
  search <- fit$search$settings
  search$sample <- problem$sample
  search$control$threads <- threads
  best_graph_and_clique(search, problem, fit$search$start)$clique
}

best_graph_and_clique <- function(search, problem, start) {
  gain_of <- clique_gains(problem, search$control$threads)
  gaussian <- best_descent(search, start)
  best <- list(clique = integer(), state = gaussian, value = gaussian$value)
  for (clique in starting_cliques(search, gaussian, gain_of)) {
    candidate <- climb_cliques(clique, gaussian, search, gain_of)
    if (candidate$value < best$value - 1e-6) best <- candidate
  }
  best
}

# A function from a list of cliques to what each takes off the criterion, before its edges. A clique
# on which the data are singular takes off minus infinity.
clique_gains <- function(problem, threads) {
  cache <- new.env()
  function(cliques, search) {
    keys <- vapply(cliques, function(set) paste(c("set", set), collapse = " "), "")
    unknown <- which(!duplicated(keys) & !vapply(keys, exists, NA, envir = cache, inherits = FALSE))
    S <- problem$sample$S
    is_regular <- vapply(
      cliques[unknown], function(set) is_definite(stats::cov2cor(S[set, set, drop = FALSE]), 1e-10),
      NA
    )
    gains <- rep(-Inf, length(unknown))
    fits <- fit_cliques(problem, cliques[unknown[is_regular]], threads)
    gains[is_regular] <- vapply(fits, function(fit) fit[[1L]]$gain, 0)
    list2env(as.list(stats::setNames(gains, keys[unknown])), cache)
    parameters <- lengths(cliques) + is.null(problem$tau)
    2 * as.double(mget(keys, envir = cache)) - search$parameter_cost * parameters
  }
}

clique_pairs <- function(clique, search) {
  search$pairs[, 1L] %in% clique & search$pairs[, 2L] %in% clique
}

is_allowed_clique <- function(clique, search) {
  length(clique) > 0L && !any(clique_pairs(clique, search) & search$forbidden)
}

max_whole_set_size <- 12L

# The best few among single variables, pairs, and the cliques of the Gaussian graph. Skewness can
# hide from all of those, so with few variables the whole set is a start too.
starting_cliques <- function(search, gaussian, gain_of) {
  size <- gaussian$fit$graph$size
  pairs <- search$pairs[size <= 20L | gaussian$is_edge, , drop = FALSE]
  cliques <- unique(
    c(as.list(seq_len(size)), unname(split(pairs, row(pairs))), maximal_cliques(gaussian$fit$graph))
  )
  cliques <- Filter(function(clique) is_allowed_clique(clique, search), cliques)
  whole <- Filter(
    function(clique) is_allowed_clique(clique, search),
    if (size <= max_whole_set_size) list(seq_len(size))
  )
  unique(c(cliques[utils::head(order(-gain_of(cliques, search)), 3L)], whole))
}

# One variable added, dropped or exchanged.
nearby_cliques <- function(clique, size) {
  others <- setdiff(seq_len(size), clique)
  smaller <- lapply(seq_along(clique), function(i) clique[-i])
  bases <- c(list(clique), if (length(clique) * length(others) <= 100L) smaller)
  c(
    smaller,
    unlist(
      lapply(bases, function(base) lapply(others, function(v) sort(c(base, v)))), recursive = FALSE
    )
  )
}

# The criterion with the clique's edges added to those of `base`, and no other change.
with_clique <- function(clique, gain, base, search) {
  state <- try_state(search, base$is_edge | clique_pairs(clique, search))
  list(clique = clique, state = state, value = if (is.null(state)) Inf else state$value - gain)
}

climb_cliques <- function(clique, gaussian, search, gain_of) {
  current <- with_clique(clique, gain_of(list(clique), search), gaussian, search)
  while (is.finite(current$value)) {
    forced <- replace(
      search, "free", list(setdiff(search$free, which(clique_pairs(current$clique, search))))
    )
    descended <- descend(current$state, forced)
    descended$path <- rbind(gaussian$path, descended$path)
    current$value <- current$value + descended$value - current$state$value
    current$state <- descended
    better <- better_clique(current, gaussian, search, gain_of)
    if (is.null(better)) break
    current <- better
  }
  current
}

better_clique <- function(current, gaussian, search, gain_of) {
  nearby <- nearby_cliques(current$clique, gaussian$fit$graph$size)
  nearby <- Filter(function(clique) is_allowed_clique(clique, search), nearby)
  gains <- gain_of(nearby, search)
  # No graph does better than the best Gaussian one, so most cliques need no refit.
  hopeful <- which(min(gaussian$value, current$state$value) - gains < current$value)
  candidates <- unlist(lapply(hopeful, function(i) {
    lapply(
      list(gaussian, current$state), with_clique, clique = nearby[[i]], gain = gains[i],
      search = search
    )
  }), recursive = FALSE)
  values <- vapply(candidates, `[[`, 0, "value")
  if (any(values < current$value - 1e-6)) candidates[[which.min(values)]]
}
