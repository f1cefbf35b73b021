#' Summarise a posterior over graphs
#'
#' `print()` says how the posterior was obtained, repeats any doubts about it, counts the edges that
#' are present, absent and undecided (see [edge_probs()]), and lists the probable ones. `summary()`
#' adds the other edges and the most probable graphs.
#'
#' @param object A `graph_posterior`, from [learn_graph()].
#' @param ... Unused; an unknown argument is an error.
#' @return A list of class `summary.graph_posterior`, with `description` (lines of text), `edges`
#'   (the edge table, from the most probable down), `graphs` (from [top_graphs()]; `NULL` if a
#'   chain has visited no graph often) and, for a chain, `diagnostics`: the R-hat and effective size
#'   of the number of edges and of the log determinant of the precision matrix. A skew-normal fit
#'   adds `skewed`: each variable's `probability` of being skewed, its `mcse`, and `alpha` with its
#'   interval. One with `lags` adds the `temporal` edges.
#' @examples
#' summary(learn_graph(iris[101:150, 1:4]))
#' @export
summary.graph_posterior <- function(object, ...) {
  check_dots_empty(...)
  top <- list_graphs(check_posterior(object, "object"), 5L)
  edges <- ranked_edges(object)
  result <- new_object(
    "summary.graph_posterior",
    model = model_terms(object$model$type)$name, description = describe_posterior(object, edges),
    edges = edges, graphs = if (ranks_graphs(object, top)) top, diagnostics = object$diagnostics
  )
  if (!is.null(object$skewed)) result$skewed <- skewed_table(object)
  if (!is.null(object$temporal)) result$temporal <- ranked_arrows(object)
  result
}

#' @rdname wishgraph-printing
#' @export
print.summary.graph_posterior <- function(x, ...) {
  for (line in x$description) say(line)
  cat("\nEdges:\n")
  print_edges(x$edges, 50L, x$model)
  if (!is.null(x$skewed)) {
    cat("\nSkewed variables (those with a non-zero alpha):\n")
    print_skewed(x$skewed, 50L)
  }
  if (!is.null(x$temporal)) {
    cat("\nTemporal edges:\n")
    print_arrows(x$temporal, 50L)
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
  edges <- ranked_edges(x)
  for (line in describe_posterior(x, edges)) say(line)
  probable <- edges[is_selected(edges$probability), ]
  cat("\n")
  say(
    edge_heading(x), " with probability above 0.5: ", with_commas(nrow(probable)), " of ",
    with_commas(nrow(edges))
  )
  print_edges(probable, 20L, x$model$type)
  if (!is.null(x$skewed)) print_probably_skewed(x)
  if (!is.null(x$temporal)) print_probable_arrows(x)
  invisible(x)
}

edge_heading <- function(fit) if (is.null(fit$temporal)) "Edges" else "Contemporaneous edges"

ranked_edges <- function(fit) {
  edges <- as.data.frame(fit)
  # Among certain edges, the size of the effect decides rather than rounding error.
  factors <- pmin(edges$bayes_factor, 1e9)
  edges <- edges[order(-round(edges$probability, 9L), -factors, -abs(edges$estimate)), ]
  rownames(edges) <- NULL
  edges
}

describe_posterior <- function(fit, edges) {
  model <- fit$model
  size <- length(model$variables)
  terms <- model_terms(model$type)
  c(
    paste0(
      if (model$prior_only) "Prior" else "Posterior", " over ", terms$label, " graphs: ", size,
      " variables, ", if (model$prior_only) "data ignored" else count_of(model$n, "observation")
    ),
    if (!model$prior_only) describe_data(model),
    describe_tails(fit),
    terms$remark,
    paste0(
      "Prior: ", paste0("effect size ", model$effect_size, ", so ", recycle0 = TRUE),
      "delta = ", format(model$delta), ", ", terms$scale_text(model), "; edges: ",
      edge_prior_text(model$edge_prior)
    ),
    if (fit$method == "mcmc") describe_chain(fit) else describe_enumeration(fit),
    unlist(posterior_doubts(fit), use.names = FALSE),
    if (!model$prior_only) describe_evidence(classify_evidence(edges$bayes_factor), model)
  )
}

describe_evidence <- function(evidence, model) {
  undecided <- undecided_text(evidence, model)
  c(
    paste("Edges by Bayes factor:", evidence_text(evidence), "(1/3 to 3)"),
    if (!is.null(undecided)) {
      paste0(
        undecided, ". Their probabilities mostly reflect the prior and the graph's density; see ",
        "plot(fit, \"evidence\")."
      )
    }
  )
}

describe_enumeration <- function(fit) {
  paste0(
    "Method: enumeration of ", count_of(nrow(fit$graphs), "graph"), "; ",
    if (fit$constants == "Monte Carlo") {
      paste("Monte Carlo error of an edge probability at most", sprintf("%.1g", max(fit$mcse)))
    } else {
      paste0("exact (", fit$constants, ")")
    }
  )
}

describe_run <- function(fit) {
  paste0(
    "Method: Markov chain; ", count_of(fit$chains, "chain"), " of ",
    count_of(kept_sweeps(fit), "draw"), if (fit$thin > 1L) paste(", thinned by", fit$thin),
    ", after ", count_of(fit$warmup, "sweep"), " of warm-up"
  )
}

describe_chain <- function(fit) {
  worst <- worst_diagnostics(fit)
  problems <- convergence_problems(fit)
  c(
    describe_run(fit),
    describe_correction(fit),
    sprintf(
      "Convergence: R-hat at most %.3f, effective size %s, error of %s at most %.2g",
      worst$rhat, with_commas(round(worst$ess)),
      if (is.null(fit$skewed)) "an edge" else "a probability", worst$mcse
    ),
    if (length(problems) > 0L) paste0("Too short to trust: ", list_of(problems), ". See update().")
  )
}

# Prints shown(the first `most` rows), and says where the rest are.
print_top <- function(table, most, source, shown) {
  print(shown(utils::head(table, most)), row.names = FALSE)
  rest <- nrow(table) - most
  if (rest > 0L) say("... and ", with_commas(rest), " more; see ", source, ".")
}

print_edges <- function(edges, most, type) {
  if (nrow(edges) == 0L) {
    return(invisible())
  }
  terms <- model_terms(type)
  print_top(edges, most, "as.data.frame()", function(top) {
    factors <- sprintf("%.3g", pmin(top$bayes_factor, 1000))
    shown <- data.frame(
      from = top$from, to = top$to, prob = sprintf("%.3f", top$probability),
      mcse = sprintf("%.4f", top$mcse), BF = replace(factors, factors == "1e+03", ">1000"),
      pcor = sprintf("%.2f", top$estimate),
      "95% interval" = sprintf("%5.2f, %5.2f", top$lower, top$upper),
      check.names = FALSE
    )
    names(shown)[6L] <- terms$effect_heading
    shown
  })
  say(
    "BF: Bayes factor for the edge. ", terms$effect_heading, ": model-averaged ",
    tolower(terms$effect_label), "."
  )
}
