#' Summarise a posterior over graphs
#'
#' `print()` says how the posterior was obtained, and lists the probable edges. `summary()` adds the
#' other edges and the most probable graphs.
#'
#' @param object A `graph_posterior`, from [learn_graph()].
#' @param ... Unused; an unknown argument is an error.
#' @return A list of class `summary.graph_posterior`, with `description` (lines of text), `edges`
#'   (the edge table, from the most probable down) and `graphs` (from [top_graphs()]).
#' @examples
#' summary(learn_graph(iris[101:150, 1:4]))
#' @export
summary.graph_posterior <- function(object, ...) {
  check_dots_empty(...)
  new_object(
    "summary.graph_posterior",
    description = describe_posterior(object), edges = ranked_edges(object),
    graphs = top_graphs(object, 5L)
  )
}

#' @export
print.summary.graph_posterior <- function(x, ...) {
  for (line in x$description) say(line)
  cat("\nEdges:\n")
  print_edges(x$edges, 50L)
  cat("\nMost probable graphs:\n")
  print(x$graphs[c("probability", "mcse", "decomposable", "graph")])
  invisible(x)
}

#' @export
print.graph_posterior <- function(x, ...) {
  for (line in describe_posterior(x)) say(line)
  edges <- ranked_edges(x)
  probable <- edges[edges$probability > 0.5 + 1e-9, ]
  cat("\n")
  say(
    "Edges with probability above 0.5: ", with_commas(nrow(probable)), " of ",
    with_commas(nrow(edges))
  )
  print_edges(probable, 20L)
  invisible(x)
}

ranked_edges <- function(fit) {
  edges <- as.data.frame(fit)
  edges <- edges[order(-edges$probability, -edges$bayes_factor), ]
  rownames(edges) <- NULL
  edges
}

describe_posterior <- function(fit) {
  model <- fit$model
  size <- length(model$variables)
  variances <- diag(model$scatter) / model$df
  is_default <- isTRUE(all.equal(model$D, diag(variances)))
  c(
    paste0(
      if (model$prior_only) "Prior" else "Posterior", " over ", model$type, " graphs: ", size,
      " variables, ", if (model$prior_only) "data ignored" else count_of(model$n, "observation")
    ),
    paste0(
      "Prior: delta = ", format(model$delta), ", D = ",
      if (is_default) "sample variances" else "as given", "; edges: ",
      edge_prior_text(model$edge_prior)
    ),
    describe_enumeration(fit)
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

print_edges <- function(edges, most) {
  if (nrow(edges) == 0L) {
    return(invisible())
  }
  shown <- utils::head(edges, most)
  shown$probability <- sprintf("%.3f", shown$probability)
  shown$mcse <- sprintf("%.4f", shown$mcse)
  shown$bayes_factor <- sprintf("%.3g", shown$bayes_factor)
  print(shown, row.names = FALSE)
  if (nrow(edges) > most) {
    say("... and ", with_commas(nrow(edges) - most), " more; see as.data.frame().")
  }
}
