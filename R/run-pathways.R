# Known pathways as the edge prior. Their edges share one probability, and all others another. Both
# are learned before the run, so a pathway that the data do not bear out gains nothing.

is_pathway <- function(prior) {
  inherits(prior, c("ugraph", "igraph", "formula")) || is_edge_list(prior) || has_named_ends(prior)
}

# A list of edges from a database has more columns, such as a score.
has_named_ends <- function(x) {
  is.data.frame(x) && ncol(x) > 2L && !any(vapply(x[1:2], is.numeric, NA))
}

# For each of all_pairs(), whether the `graph` has it.
listed_pairs <- function(graph, variables) {
  if (has_named_ends(graph)) {
    others <- list_of(names(graph)[-(1:2)])
    inform("names", "`edge_prior`: all its edges count alike, whatever their ", others, ".")
    graph <- graph[1:2]
  }
  graph <- as_graph(graph, "edge_prior")
  size <- length(variables)
  if (is.null(graph$names) && graph$size > size) {
    abort("graph", "`edge_prior` numbers ", graph$size, " variables, but `data` has ", size, ".")
  }
  positions <- if (is.null(graph$names)) seq_len(graph$size) else match(graph$names, variables)
  ends <- matrix(positions[graph$edges], ncol = 2L)
  is_known <- stats::complete.cases(ends)
  if (!any(is_known)) {
    abort(
      "names", "`edge_prior` has no edge between two of the variables. It names ",
      list_of(vertex_ids(graph, seq_len(graph$size))), ", and `data` has ", list_of(variables), "."
    )
  }
  if (!all(is_known)) {
    inform(
      "names", "`edge_prior`: left out ", count_of(sum(!is_known), "edge"), " of ",
      length(is_known), ", since `data` lacks ", list_of(graph$names[is.na(positions)]), "."
    )
  }
  edge_keys(all_pairs(size), size) %in% edge_keys(ends[is_known, , drop = FALSE], size)
}

pathway_run <- list(iter = 200L, chains = 2L, rounds = 200L)

# A short run under the `specs`' default prior gives each pair's evidence, from which the EM
# algorithm finds the two probabilities. Its seed is fixed, so that the prior is a function of the
# data.
with_pathways <- function(specs, is_listed, threads) {
  if (is.null(is_listed)) {
    return(specs)
  }
  lengths <- run_length(specs[[1L]], pathway_run$iter, NULL, pathway_run$chains, NULL)
  fits <- with_fixed_stream(sample_posterior(specs, lengths, "none", NULL, NULL, NULL, threads))
  default <- specs[[1L]]$prior$edges
  log_factors <- vapply(fits, function(fit) {
    edges <- sum(stats::plogis(fit$edges$log_odds))
    fit$edges$log_odds - log(default$a + edges) + log(default$b + length(is_listed) - edges)
  }, numeric(length(is_listed)))
  share_of <- function(is_own, a, b) {
    own <- matrix(log_factors, length(is_listed))[is_own, , drop = FALSE]
    share <- a / (a + b)
    for (round in seq_len(pathway_run$rounds)) {
      edges <- sum(stats::plogis(own + stats::qlogis(share))) / ncol(own)
      share <- (a + edges) / (a + b + nrow(own))
    }
    signif(share, 2L)
  }
  others <- min(share_of(!is_listed, default$a, default$b), most_pathway_probability)
  listed <- min(max(share_of(is_listed, 1, 1), others), most_pathway_probability)
  size <- length(specs[[1L]]$variables)
  edges <- symmetric_matrix(numeric(size), all_pairs(size), ifelse(is_listed, listed, others))
  lapply(specs, function(spec) {
    spec$prior$edges <- edges
    spec$prior$pathways <- c(edges = sum(is_listed), listed = listed, others = others)
    spec
  })
}

# The data must still be able to refuse an edge.
most_pathway_probability <- 0.9
