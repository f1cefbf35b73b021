#' Edges and graphs of a posterior
#'
#' What [learn_graph()] found: the probability of each edge, the most probable graphs, and one graph
#' to report.
#'
#' @section Bayes factors:
#' An edge's Bayes factor compares its presence with its absence, under the same prior on all other
#' edges. The printout, `summary()` and `plot(fit, "evidence")` call an edge
#'
#' * *present* if that is above 3, and the edge's probability is above 0.5;
#' * *absent* if it is below 1/3, the probability is at most 0.5, and the data rule out an effect
#'   that would matter. For that, the pair's own estimate must be 3 times as likely with no edge as
#'   with an effect of 0.1 of either sign, which takes at least 220 rows. Where a quarter of the
#'   edges are expected to be weaker than some smaller effect, that takes its place;
#' * *undecided* otherwise. Tables say `"inconclusive"`.
#'
#' With fixed prior probabilities, it is the posterior odds over the prior odds. Under
#' [beta_bernoulli()], an edge's probability also reflects how dense the rest of the graph is, and
#' its Bayes factor does not. So an undecided edge can be improbable in a sparse graph, and probable
#' in a dense one. A chain's Bayes factors beyond about 1,000 or below 0.001 give the order of
#' magnitude at best.
#'
#' @section The false discovery rate:
#' `rule = "fdr"` takes edges from the most probable down, for as long as the expected share of
#' false ones among them stays within `level` (Newton et al. 2004). Edges that the prior forces are
#' kept, and do not count. The rate is an average over the edges: where many are certain, the last
#' to be taken can have a probability below 0.5, and a message then says so. The rate holds as far
#' as the model and the prior do.
#'
#' @param fit,x A `graph_posterior`, from [learn_graph()]. `best_graph()` and `as.data.frame()` also
#'   take a fit with `groups`.
#' @param n A whole number, or `Inf`: how many graphs to list.
#' @param rule A string. `"median"` keeps each edge whose probability is above 0.5; `"map"` takes
#'   the most probable graph, and warns if a chain has visited it too seldom to tell. `"fdr"` holds
#'   the false discovery rate.
#' @param level A number from 0 to 1: the probability of the intervals, or for `best_graph()` the
#'   false discovery rate.
#' @param type A string: `"contemporaneous"` for the edges of the graph; `"temporal"` for the
#'   directed edges of a fit with `lags`; or with `subject`, `"between"` or `"subjects"`. See
#'   [wishgraph-people].
#' @param row.names,optional Ignored; part of the generic.
#' @param ... Unused; an unknown argument is an error.
#' @return
#' * `edge_probs()`: a symmetric matrix with names, and zeros on the diagonal. Beyond 2,000
#'   variables it is [sparse][wishgraph-wide], and tables list only the pairs with any probability.
#' * `as.data.frame()`: a row for each pair of variables, with `from`, `to`, the edge's
#'   `probability`, its Monte Carlo standard error `mcse`, and the `bayes_factor` for the edge (`NA`
#'   if the prior forces or forbids it). Then come the model-averaged partial correlation (or
#'   correlation, for covariance graphs) `estimate` and its interval from `lower` to `upper`, whose
#'   errors [confint.graph_posterior()] gives. A chain adds the edge's `rhat`, and `ess`, the
#'   number of independent graphs that would be as precise; both are `NA` for an edge that is always
#'   in or out.
#' * `as.data.frame(type = "temporal")`: a row for each ordered pair and lag, with `from` (the
#'   earlier variable), `to` (the later), `lag` and `probability`. Then come the model-averaged
#'   slope `estimate`, in the units of the data, its interval, the same slope `standardised`, and
#'   the probability's `mcse` and `rhat`.
#' * `as.data.frame(type = "between")`: a row for each pair, with `from`, `to`, `probability`, the
#'   partial correlation of the subjects' means as `estimate`, its interval, `mcse` and `rhat`.
#' * `as.data.frame(type = "subjects")`: a row for each `subject` and edge, with its `type`
#'   (`"temporal"` or `"contemporaneous"`), `from`, `to`, `estimate`, `lower`, `upper` and `lag`.
#' * `top_graphs()`: a data frame, from the most probable graph down, with `probability`,
#'   `decomposable`, `graph` (a list of [ugraph] objects), `mcse`, `log_evidence` and
#'   `log_evidence_se`. For a chain, the probability is the graph's share of the draws and the
#'   evidence is `NA`; a warning says when the shares are no more than noise. Before [write.csv()],
#'   make `graph` text with `sapply(graph, toString, most = Inf)`.
#' * `best_graph()`: a [ugraph], or with `groups` a list of one for each, whose edges
#'   `as.data.frame()` gives in one table.
#' @references Newton, M. A., Noueiry, A., Sarkar, D. and Ahlquist, P. (2004). Detecting
#'   differential gene expression with a semiparametric hierarchical mixture method. *Biostatistics*
#'   5, 155-176.
#' @seealso [as.matrix.graph_posterior()] for the weights, an igraph graph and a tidy table
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' round(edge_probs(fit), 2)
#' as.data.frame(fit)
#' top_graphs(fit, 3)
#' best_graph(fit, "fdr", level = 0.1)
#' @export
edge_probs <- function(fit) {
  fit <- check_posterior(fit)
  pair_matrix(fit, pair_probabilities(fit))
}

#' @rdname edge_probs
#' @export
as.data.frame.graph_posterior <- function(x, row.names = NULL, # nolint: object_name_linter.
                                          optional = FALSE, level = 0.95, ...,
                                          type = "contemporaneous") {
  x <- check_posterior(x, "x")
  check_frame_dots(...)
  draws <- posterior_draws(x)
  others <- c(offered_by_parts("tables"), between = between_table, subjects = subject_table)
  type <- check_choice(type, "type", c("contemporaneous", names(others)))
  if (type %in% names(others)) {
    return(others[[type]](x, draws, level))
  }
  variables <- x$spec$variables
  pairs <- fit_pairs(x)
  table <- list(
    from = variables[pairs[, 1L]], to = variables[pairs[, 2L]],
    probability = pair_probabilities(x), mcse = x$edges$mcse,
    bayes_factor = bayes_factors(x)
  )
  effects <- summarise_pairs(x, draws, edge_effects(draws, x$spec$family), level)
  table <- c(table, effects[c("estimate", "lower", "upper")])
  if (x$run$method == "mcmc") table <- c(table, list(rhat = x$edges$rhat, ess = edge_ess(x)))
  list2DF(lapply(table, `[`, table_order(x)))
}

#' @rdname edge_probs
#' @export
top_graphs <- function(fit, n = 10) {
  fit <- check_posterior(fit)
  if (!identical(n, Inf)) n <- check_count(n, "n")
  top <- list_graphs(fit, n)
  if (!ranks_graphs(fit, top)) {
    warn(
      "accuracy", "No graph was visited often: the most frequent has ",
      with_commas(round(top$probability[1L] * draw_count(fit$draws))), " of ",
      count_of(draw_count(fit$draws), "draw"), ". So which graphs come first, and their shares, ",
      "are largely chance. Report edge_probs(), or `best_graph(fit, \"median\")`."
    )
  }
  top
}

list_graphs <- function(fit, n) {
  if (fit$run$method == "mcmc") {
    top <- visited_graphs(fit, n)
  } else {
    top <- utils::head(fit$graphs, n)
    top$graph <- I(lapply(top$code, decode_graph, spec = fit$spec))
  }
  top <- top[c("probability", "decomposable", "graph", "mcse", "log_evidence", "log_evidence_se")]
  class(top) <- c("graph_table", class(top))
  top
}

visited_graphs <- function(fit, n) {
  draws <- posterior_draws(fit)
  firsts <- core(core_first_visits(draws), arg = "fit")
  visits <- tabulate(firsts)
  best <- utils::head(order(-visits), min(n, sum(visits > 0L)))
  graphs <- lapply(best, draw_graph, draws = draws, spec = fit$spec)
  sizes <- batch_sizes(fit)
  batch <- rep.int(seq_along(sizes), sizes)
  cells <- match(firsts, best) + length(best) * (batch - 1L)
  shares <- t(t(matrix(tabulate(cells, length(best) * length(sizes)), length(best))) / sizes)
  data.frame(
    probability = visits[best] / length(firsts), decomposable = vapply(graphs, is_decomposable, NA),
    graph = I(graphs), mcse = batch_means_error(shares, sizes, fit$run$chains),
    log_evidence = NA_real_, log_evidence_se = NA_real_
  )
}

# This many independent visits give a graph's share to within about a quarter.
telling_visits <- 20

# Whether the chain came back to its most frequent graph often enough for that to mean something. A
# chain that merely lingered there has the count, but not the precision.
ranks_graphs <- function(fit, top) {
  share <- top$probability[1L]
  fit$run$method != "mcmc" ||
    (share * draw_count(fit$draws) >= telling_visits && top$mcse[1L] <= share / 3)
}

#' @rdname wishgraph-printing
#' @export
print.graph_table <- function(x, digits = 3L, ...) {
  shown <- as.data.frame(x)
  if (is.list(shown$graph)) {
    # Lists of edges are long, so they go below the numbers.
    edges <- vapply(shown$graph, toString, "", most = 15L)
    shown$graph <- vapply(shown$graph, function(g) count_of(nrow(g$edges), "edge"), "")
  } else {
    edges <- character()
  }
  if (all(is.na(shown$log_evidence))) shown[c("log_evidence", "log_evidence_se")] <- NULL
  if (!is.null(shown$log_evidence)) shown$log_evidence <- sprintf("%.3f", shown$log_evidence)
  print(shown, digits = digits, ...)
  for (i in seq_along(edges)) say(rownames(shown)[i], ": ", edges[i])
  invisible(x)
}

#' @rdname edge_probs
#' @export
best_graph <- function(fit, rule = c("median", "map", "fdr"), level = 0.05) {
  rule <- check_choice(rule, "rule", c("median", "map", "fdr"))
  if (rule != "fdr" && !missing(level)) {
    abort("argument", "`level` is for `rule = \"fdr\"`. Choose that rule, or leave it out.")
  }
  level <- check_probability(level, "level")
  marked_for_each_fit(fit, function(own) {
    if (rule == "map") {
      return(top_graphs(own, 1L)$graph[[1L]])
    }
    is_kept <- if (rule == "fdr") is_discovery(own, level) else is_kept_edge(own, 0.5, NULL)
    spec_graph(own$spec, fit_pairs(own)[is_kept, , drop = FALSE])
  })
}

# The most edges whose mean probability of being false is within `level` (Newton et al. 2004). Those
# that the prior decides are no discoveries, and equally probable ones go in or out together.
is_discovery <- function(fit, level) {
  is_free <- is_open_edge(fit)
  doubts <- signif(stats::plogis(-fit$edges$log_odds), 12L)
  kept <- within_rate(doubts[is_free], level)
  if (any(kept > 0.5)) {
    inform(
      "fdr", "So many edges are certain that this rate also admits ",
      count_of(sum(kept > 0.5), "edge"), " of probability below 0.5, down to ",
      signif(1 - max(kept), 2L), ". The median graph leaves such edges out, and has a lower rate."
    )
  }
  ifelse(is_free, doubts <= max(kept, -1), fit$edges$log_odds > 0)
}

# Those of the `doubts`, from the least up, whose mean is within `level`.
within_rate <- function(doubts, level) {
  sorted <- sort(doubts[doubts < 1])
  is_within <- cumsum(sorted) <= level * seq_along(sorted) & !duplicated(sorted, fromLast = TRUE)
  sorted[seq_len(max(which(is_within), 0L))]
}

check_one_selection <- function(has_threshold, graph) {
  if (has_threshold && !is.null(graph)) {
    abort("argument", "`threshold` and `graph` both choose the edges. Give one of them.")
  }
}

# For each of fit_pairs().
is_kept_edge <- function(fit, threshold, graph) {
  if (is.null(graph)) {
    return(is_selected(pair_probabilities(fit), check_probability(threshold, "threshold")))
  }
  graph <- as_graph(own_graph(graph, fit$spec))
  variables <- fit$spec$variables
  size <- length(variables)
  positions <- if (is.null(graph$names)) {
    match_variables(NULL, graph$size, "graph", variables, size, "the fit")
  } else {
    select_variables(graph$names, "graph", variables, size)
  }
  edge_keys(fit_pairs(fit), size) %in% edge_keys(matrix(positions[graph$edges], ncol = 2L), size)
}

# A group's graph, from a list of one for each group.
own_graph <- function(graph, spec) {
  if (!is_group(spec) || !inherits(graph, "list")) {
    return(graph)
  }
  label <- spec$parts$group$label
  if (!label %in% names(graph)) {
    abort("names", "`graph` is a list, and has no graph named for the group ", label, ".")
  }
  graph[[label]]
}

edge_ends <- function(edges, fit) {
  cbind(match(edges$from, fit$spec$variables), match(edges$to, fit$spec$variables))
}
