#' Summarise a posterior over graphs
#'
#' Adds to the printout of a fit the edges that are less probable, and the most probable graphs.
#'
#' @inheritParams predict.graph_posterior
#' @return A list of class `summary.graph_posterior`, with `description` (lines of text), `edges`
#'   (the edge table, from the most probable down, with each edge's [`evidence`][edge_probs]),
#'   `graphs` (from [top_graphs()]; `NULL` if a chain has visited no graph often) and, for a chain,
#'   `diagnostics`: the R-hat and effective size of the number of edges and of the log determinant
#'   of the precision matrix. A skew-normal fit adds `skewed`: each variable's `probability` of
#'   being skewed, its `mcse`, and `alpha` with its interval. One with `lags` adds the `temporal`
#'   edges, and any `between` its subjects.
#' @examples
#' summary(learn_graph(iris[101:150, 1:4]))
#' @export
summary.graph_posterior <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_posterior(object, "object")
  top <- list_graphs(fit, 5L)
  edges <- ranked_edges(fit)
  result <- new_object(
    "summary.graph_posterior",
    model = family_terms(fit$spec$family)$name, description = describe_posterior(fit, edges),
    edges = edges, graphs = if (ranks_graphs(fit, top)) top, diagnostics = fit$run$diagnostics
  )
  for (own in hooks_of("summary", fit$spec)) {
    result[[own$name]] <- own$table(fit, posterior_draws(fit))
  }
  result
}

#' @rdname wishgraph-printing
#' @export
print.summary.graph_posterior <- function(x, ...) {
  say_lines(x$description)
  cat("\nEdges:\n")
  print_edges(x$edges, 50L, x$model)
  for (own in Filter(function(own) own$name %in% names(x), hooks_of("summary"))) {
    cat("\n", own$heading, ":\n", sep = "")
    own$print(x[[own$name]], 50L)
  }
  if (!is.null(x$graphs)) {
    cat("\nMost probable graphs:\n")
    print(x$graphs[c("probability", "mcse", "decomposable", "graph")])
  }
  if (!is.null(x$diagnostics)) {
    cat("\nConvergence:\n")
    print(x$diagnostics, digits = 4L, row.names = FALSE)
  }
  invisible(x)
}

#' @rdname wishgraph-printing
#' @export
print.graph_posterior <- function(x, ...) {
  fit <- check_posterior(x, "x")
  edges <- ranked_edges(fit)
  say_lines(describe_posterior(fit, edges))
  probable <- announce_probable(edges, edge_heading(fit), choose(length(fit$spec$variables), 2L))
  print_edges(probable, 20L, fit$spec$family)
  each_part("print", fit$spec, fit, posterior_draws(fit))
  invisible(x)
}

edge_heading <- function(fit) if (lags_of(fit$spec) == 0L) "Edges" else "Contemporaneous edges"

ranked_edges <- function(fit) {
  by_evidence(cbind(as.data.frame(fit), evidence = edge_evidence(fit)[table_order(fit)]))
}

# Certain edges go by their Bayes factors, as far as those are known: a chain cannot tell vast ones
# apart. Beyond that, the evidence grows with the size of the effect.
by_evidence <- function(edges) {
  factors <- pmin(edges$bayes_factor, if (is.null(edges$rhat)) Inf else 1e9)
  sorted_by(edges, -round(edges$probability, 9L), -factors, -abs(edges$estimate))
}

describe_posterior <- function(fit, edges) {
  spec <- fit$spec
  size <- length(spec$variables)
  terms <- family_terms(spec$family)
  c(
    paste0(
      if (spec$prior_only) "Prior" else "Posterior", " over ", terms$label, " graphs: ", size,
      " variables, ", if (spec$prior_only) "data ignored" else count_of(spec$n, "observation")
    ),
    if (!spec$prior_only) describe_data(spec, fit, posterior_draws(fit)),
    terms$remark, describe_prior(spec),
    if (fit$run$method == "mcmc") describe_chain(fit) else describe_enumeration(fit),
    unlist(posterior_doubts(fit), use.names = FALSE),
    if (!spec$prior_only) describe_evidence(edges, spec),
    describe_suspected_factors(fit)
  )
}

describe_evidence <- function(edges, spec) {
  if (is_wide(spec)) {
    return(NULL)
  }
  undecided <- undecided_text(edges$bayes_factor, edges$evidence, spec)
  c(
    paste0(
      "Edges by Bayes factor: ", evidence_text(edges$evidence), ". To be absent, an edge needs ",
      "data that rule out an effect of ", least_mattering_effect(spec), "."
    ),
    if (!is.null(undecided)) {
      paste0(
        undecided, ". Their probabilities largely reflect the prior and the graph's density; see ",
        "plot(fit, \"evidence\")."
      )
    }
  )
}

describe_enumeration <- function(fit) {
  paste0(
    "Method: enumeration of ", count_of(nrow(fit$graphs), "graph"), "; ",
    if (fit$run$constants == "Monte Carlo") {
      sprintf("Monte Carlo error of an edge probability at most %.1g", worst_error(fit))
    } else {
      paste0("exact (", fit$run$constants, ")")
    }
  )
}

describe_run <- function(fit) {
  paste0(
    "Method: Markov chain; ", count_of(fit$run$chains, "chain"), " of ",
    count_of(kept_sweeps(fit), "draw"), if (fit$run$thin > 1L) paste(", thinned by", fit$run$thin),
    ", after ", count_of(fit$run$warmup, "sweep"), " of warm-up"
  )
}

describe_chain <- function(fit) {
  worst <- worst_diagnostics(fit)
  c(
    describe_run(fit), describe_local_steps(fit), describe_correction(fit),
    sprintf(
      "Convergence: R-hat at most %.3f, effective size %s, error of %s at most %.2g",
      worst$rhat, with_commas(round(worst$ess)),
      if (is.null(fit$skewed)) "an edge" else "a probability", worst$mcse
    ),
    describe_problems(fit)
  )
}

# What local steps and a sparse result leave out.
describe_local_steps <- function(fit) {
  error <- fit$run$solve_error
  left_out <- max(mean(fit$draws$edge_counts) - sum(pair_probabilities(fit)), 0)
  c(
    if (!is.null(error)) {
      sprintf(
        "Column steps: local, with covariances within %.2g%% where checked, and %.2g%% at worst",
        100 * error, 100 * error * worst_solve_error
      )
    },
    if (is_wide(fit$spec)) {
      paste0(
        "Sparse result: it keeps ", count_of(count_pairs(fit), "pair"), ". Every other was in ",
        "under ", ceiling(100 * least_other_share(draw_count(fit$draws))),
        "% of the draws, and counts as zero. Together they hold about ",
        count_of(round(left_out), "edge"), " of a draw's ",
        with_commas(round(mean(fit$draws$edge_counts))), "."
      )
    }
  )
}

describe_problems <- function(fit) {
  problems <- convergence_problems(fit)
  if (length(problems) > 0L) paste0("Too short to trust: ", list_of(problems), ". See update().")
}

print_edges <- function(edges, most, family) {
  terms <- family_terms(family)
  is_undecided <- function(top) top$evidence %in% "inconclusive"
  key <- paste0(
    "BF: Bayes factor for the edge",
    if (any(is_undecided(utils::head(edges, most)))) ", with ? if it is undecided", ". ",
    terms$effect_heading, ": model-averaged ", tolower(terms$effect_label), "."
  )
  print_top(edges, most, "as.data.frame()", key = key, function(top) {
    factors <- sprintf("%.3g", pmin(top$bayes_factor, 1000))
    factors[factors == "1e+03"] <- ">1000"
    with_shown_intervals(
      top, top[c("from", "to")], shown_probabilities(top),
      BF = paste0(ifelse(is_undecided(top), "?", ""), factors),
      stats::setNames(list(sprintf("%.2f", top$estimate)), terms$effect_heading)
    )
  })
}

describe_correction <- function(fit) {
  bias <- fit$run$bias
  paste0("Correction: ", switch(fit$run$correction,
    exact = paste(
      "exact; the weights have an effective size of", with_commas(round(fit$run$weight_ess)), "in",
      count_of(draw_count(fit$draws), "draw")
    ),
    "edge by edge" = paste(
      "edge by edge; the errors include its noise,",
      if (is.na(bias)) {
        "but the run is too short to bound the bias that is left"
      } else {
        sprintf("and it leaves an estimated bias of at most %.3f", ceiling(1000 * bias) / 1000)
      }
    ),
    none = paste0(
      "none, so the prior constant is approximate",
      if (is_wide(fit$spec)) " (but exact where the graph has no cycles)",
      if (!is.null(fit$state$fixed$tilt)) " (but calibrated for the number of edges)"
    ),
    paste(
      "not needed, since",
      if (has_slab(fit$spec)) "this prior has no constant" else "the evidence is exact"
    )
  ))
}
