# Known pathways as the edge prior. Their edges share one probability, and all others another. Both
# are learned before the run, so a pathway that the data do not bear out gains nothing.

is_pathway <- function(prior) {
  inherits(prior, c("ugraph", "igraph", "formula", "list")) || is_edge_list(prior) ||
    has_named_ends(prior)
}

# A list of edges from a database has more columns, such as a score.
has_named_ends <- function(x) {
  is.data.frame(x) && ncol(x) > 2L && !any(vapply(x[1:2], is.numeric, NA))
}

# Pathways are often directed, and have loops. Neither matters here.
pathway_graph <- function(x) {
  if (has_named_ends(x)) {
    others <- list_of(names(x)[-(1:2)])
    inform("names", "`edge_prior`: all its edges count alike, whatever their ", others, ".")
    x <- x[1:2]
  }
  if (inherits(x, "igraph")) x <- igraph::as_edgelist(x)
  if (inherits(x, "list") && all(lengths(x) == 2L)) x <- do.call(rbind, x)
  if (length(dim(x)) == 2L) {
    ends <- as.matrix(x)
    x <- x[!(ends[, 1L] == ends[, 2L]) %in% TRUE, , drop = FALSE]
  }
  as_graph(x, "edge_prior")
}

# For each of all_pairs(), whether the pathways have it.
listed_pairs <- function(pathways, variables) {
  graph <- pathway_graph(pathways)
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
  default <- specs[[1L]]$prior$edges
  log_factors <- if (specs[[1L]]$prior_only) 0 else first_log_factors(specs, threads)
  share_of <- function(is_own, a, b) {
    own <- matrix(log_factors, length(is_listed))[is_own, , drop = FALSE]
    share <- a / (a + b)
    for (round in seq_len(pathway_run$rounds)) {
      edges <- sum(stats::plogis(own + stats::qlogis(share))) / ncol(own)
      share <- (a + edges) / (a + b + nrow(own))
    }
    signif(share, 2L)
  }
  others <- min(share_of(!is_listed, 1, max(default$b, least_other_odds)), most_pathway_probability)
  listed <- min(max(share_of(is_listed, 1, 1), others), most_pathway_probability)
  size <- length(specs[[1L]]$variables)
  edges <- symmetric_matrix(numeric(size), all_pairs(size), ifelse(is_listed, listed, others))
  lapply(specs, function(spec) {
    spec$prior$edges <- edges
    spec$prior$pathways <- c(edges = sum(is_listed), listed = listed, others = others)
    spec
  })
}

# Each pair's log odds less those of the graph's density, with a column for each group.
first_log_factors <- function(specs, threads) {
  lengths <- run_length(specs[[1L]], pathway_run$iter, NULL, pathway_run$chains, NULL)
  fits <- fixed_fits(specs, lengths, threads)
  prior <- specs[[1L]]$prior$edges
  vapply(fits, function(fit) {
    log_odds <- fit$edges$log_odds
    edges <- sum(stats::plogis(log_odds))
    log_odds - log(prior$a + edges) + log(prior$b + length(log_odds) - edges)
  }, fits[[1L]]$edges$log_odds)
}

# Before the data, a listed pair has even odds, and any other at least so many to one against.
least_other_odds <- 4
# The data must still be able to refuse an edge.
most_pathway_probability <- 0.9
