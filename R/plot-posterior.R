#' Plot a posterior over graphs
#'
#' @inherit plot.ugraph details
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string.
#'   * `"network"`: the edges whose probability is above `threshold`. Colour is the sign of the
#'     partial correlation and width its size. A number on an edge is its probability. Covariance
#'     graphs show correlations. Skew-normal graphs mark the variables whose probability of being
#'     skewed is above `threshold`.
#'   * `"evidence"`: for each pair, [what the data show][edge_probs]. The result's column `evidence`
#'     has `"present"`, `"absent"` or `"inconclusive"`.
#'   * `"heatmap"`: the probability of every edge, with closely joined variables next to each other.
#'   * `"intervals"`: the partial correlations of the `n` most probable edges.
#'   * `"centrality"`: the `measures` of [node_centrality()] side by side, for the `n` variables
#'     that are highest in the first.
#'   * `"strength"`: the `n` variables of greatest [node_strength()].
#'   * `"graphs"`: the `n` most probable graphs side by side, with the warning of [top_graphs()].
#'   * `"trace"`: the number of edges and the log determinant of the matrix with zeros, along each
#'     chain, before any weights.
#'   * `"temporal"`: with `lags`, an arrow for each temporal edge above `threshold`, from the
#'     earlier variable to the later. A loop is a variable's effect on itself. Widths follow the
#'     largest arrow between variables, and loops are drawn no wider than that.
#'   * `"between"`: with `subject`, the network of the subjects' means.
#'   * `"loadings"`: with `hidden`, the correlations of the first five factors with the `n`
#'     variables that lead them. It returns those of all.
#'   * `"weights"`: with `tails = "t"`, the [weights()][weights.graph_posterior] of the rows.
#' @param threshold A number from 0 to 1: the probability that an edge needs in order to be drawn.
#' @param n A whole number of graphs (by default 6), or of edges or variables (by default 30),
#'   for the types above that name it.
#' @param cutoff A number of at least 1: the Bayes factor that counts as evidence, either way.
#' @inheritParams plot.ugraph
#' @inheritParams mean.hiw
#' @param vars `NULL`, or a character or numeric vector: the only variables to show. Their edges and
#'   measures are still those of the whole network. In a `"network"` of [over 2,000
#'   variables][wishgraph-wide], one stands for its neighbourhood, and by default the strongest
#'   does.
#' @param rings `TRUE` or `FALSE`: whether a `"network"` shows the mean predictability of each
#'   variable, as the dark share of a ring. `NULL` means up to 50 variables.
#' @param graph `NULL`, or a graph such as `best_graph(fit, "fdr")`: the edges of a `"network"`, in
#'   place of a `threshold`.
#' @param tiles `TRUE` or `FALSE`: whether `"evidence"` is a matrix of tiles rather than a network.
#'   `NULL` means beyond 40 variables, or 12 in a small figure, unless there is a `layout`.
#' @param measures A character vector, as for [node_centrality()]. `NULL` means the four that need
#'   no `node_groups`, or if every variable is in one of those, strength, expected influence and the
#'   two bridge measures.
#' @param subject `NULL`, or the label of one subject, whose own `"network"` or `"temporal"` one is
#'   drawn. That has the common edges above `threshold`, and any other whose interval excludes zero.
#' @return Invisibly, the numbers behind the plot: a matrix in the order of the data for
#'   `"heatmap"`, and otherwise a data frame. For networks, its attribute `"layout"` holds the
#'   positions of the variables, and `"predictability"` any rings.
#' @examples
#' fit <- learn_graph(swiss)
#' drawn <- plot(fit, node_groups = list(Births = c(1, 6), Schooling = 3:4))
#' plot(fit, "evidence", layout = attr(drawn, "layout"))
#' @export
plot.graph_posterior <- function(x, type = "network", threshold = 0.5, n = NULL, cutoff = 3,
                                 level = 0.95, layout = NULL, main = NULL, ..., labels = NULL,
                                 node_groups = NULL, vars = NULL, rings = NULL, graph = NULL,
                                 tiles = NULL, measures = NULL, subject = NULL) {
  check_dots_empty(...)
  x <- check_posterior(x, "x")
  type <- check_choice(type, "type", names(plot_options))
  is_default <- c(threshold = missing(threshold), cutoff = missing(cutoff), level = missing(level))
  unused <- setdiff(unlist(plot_options), c(plot_options[[type]], names(which(is_default))))
  do.call(check_unused, c(type, mget(sort(unused))))
  check_one_selection(!missing(threshold), graph)
  if (is.null(n)) n <- if (type == "graphs") 6L else 30L
  n <- check_count(n, "n", most = if (type == "graphs") 36L else 1000L)
  look <- node_look(x$spec, labels, node_groups, vars)
  if (type == "network" && length(vars) <= 1L && is_wide(x$spec)) {
    around <- shown_neighbourhood(x, vars, threshold, graph)
    look <- neighbourhood_look(node_look(x$spec, labels, node_groups, around$kept), around$centre)
    main <- main %||% paste("The neighbourhood of", look$names[look$kept == around$centre])
  }
  if (!is.null(subject)) {
    check_unused("subject", graph = graph, rings = rings)
    return(invisible(plot_subject(x, subject, type, threshold, layout, main, look)))
  }
  invisible(switch(type,
    between = plot_between(x, threshold, layout, main, look),
    loadings = plot_loadings(x, n, main, look),
    network = plot_edges(x, threshold, graph, layout, main, look, rings),
    graphs = plot_top_graphs(x, n, layout, main, look),
    evidence = plot_evidence(x, cutoff, layout, main, look, tiles),
    heatmap = plot_heatmap(x, main, look),
    intervals = plot_edge_intervals(x, n, level, main, look),
    centrality = plot_centrality(x, node_groups, measures, n, level, main, look),
    strength = plot_strength(x, n, level, main, look),
    trace = plot_traces(x, main),
    temporal = plot_arrows(x, check_probability(threshold, "threshold"), layout, main, look),
    weights = plot_weights(x, main)
  ))
}

# The types of plot, and which arguments each can use. All take `main` and `n`.
plot_options <- list(
  network = c("threshold", "layout", "labels", "node_groups", "vars", "rings", "graph", "subject"),
  between = c("threshold", "layout", "labels", "node_groups", "vars"),
  graphs = c("layout", "labels", "node_groups"),
  evidence = c("cutoff", "layout", "labels", "node_groups", "vars", "tiles"),
  heatmap = c("labels", "node_groups", "vars"), intervals = c("level", "labels", "vars"),
  centrality = c("level", "labels", "node_groups", "vars", "measures"),
  strength = c("level", "labels", "node_groups", "vars"), trace = NULL,
  temporal = c("threshold", "layout", "labels", "node_groups", "vars", "subject"), weights = NULL,
  loadings = c("labels", "vars")
)

# For each row of as.data.frame(fit).
is_kept_row <- function(fit, threshold, graph) {
  is_kept_edge(fit, threshold, graph)[table_order(fit)]
}

# Beyond this many nodes, rings are too thin to read.
max_ringed_size <- 50L

# The mean predictability of every variable, or NULL.
ring_shares <- function(fit, rings, look) {
  if (if (is.null(rings)) length(look$kept) <= max_ringed_size else check_flag(rings, "rings")) {
    most <- if (is_wide(fit$spec)) wide_inverse_draws else Inf
    shares <- centrality_draws(fit, "predictability", most = most)[[1L]]
    stats::setNames(rowMeans(shares), fit$spec$variables)
  }
}

plot_edges <- function(fit, threshold, graph, layout, main, look, rings) {
  threshold <- check_probability(threshold, "threshold")
  edges <- as.data.frame(fit)
  evidence <- edge_evidence(fit)[table_order(fit)]
  undecided <- undecided_text(edges$bayes_factor, evidence, fit$spec)
  is_kept <- is_kept_row(fit, threshold, graph)
  edges <- edges[is_kept, ]
  is_faint <- !is.null(undecided) & evidence[is_kept] == "inconclusive"
  heading <- edge_heading(fit)
  if (!any(is_shown_edge(edge_ends(edges, fit), look))) heading <- paste("No", tolower(heading))
  chosen <- if (is.null(graph)) paste("with probability above", threshold) else "of the given graph"
  skewed <- skewed_marks(fit, threshold)
  rings <- ring_shares(fit, rings, look)
  drawn <- paint_effects(
    spec_graph(fit$spec, edge_ends(edges, fit)), edges, edges$estimate, look, layout,
    main %||% paste(heading, chosen),
    numbers = replace(edges$probability, is_certain(edges$probability), NA),
    numbers_key = doubts_key,
    note = c(skewed$note, if (any(is_faint)) paste(undecided, "(drawn faint)") else undecided),
    is_faint = is_faint, marks = skewed$marks, rings = rings
  )
  structure(drawn, predictability = rings[look$kept])
}

# A pair_matrix() on the variables that are shown.
shown_matrix <- function(fit, values, look) {
  if (length(look$kept) > most_dense_size) {
    refuse_wide(length(look$kept), "This plot", "Choose some with `vars`.")
  }
  as.matrix(pair_matrix(fit, values)[look$kept, look$kept, drop = FALSE])
}

# The order of a heat map. Variables are similar if they are joined, or share neighbours.
tile_order <- function(fit, look) {
  weights <- abs(shown_matrix(fit, mean_effects(fit), look))
  diag(weights) <- apply(weights, 1L, max) + 0.01
  clustered_order(stats::cov2cor(crossprod(weights)), look$groups)
}

plot_heatmap <- function(fit, main, look) {
  probabilities <- shown_matrix(fit, pair_probabilities(fit), look)
  order <- tile_order(fit, look)
  paint_probabilities(
    probabilities[order, order, drop = FALSE], look$labels[order],
    main %||% "Probability of each edge", look$groups[order]
  )
  probabilities
}

plot_edge_intervals <- function(fit, n, level, main, look) {
  edges <- as.data.frame(fit, level = level)
  edges <- edges[is_shown_edge(edge_ends(edges, fit), look), ]
  if (nrow(edges) == 0L) abort("argument", "`vars` must hold at least two variables, for an edge.")
  edges <- utils::head(by_evidence(edges), n)
  edges <- edges[order(-edges$estimate), ]
  paint_edge_intervals(
    edges, end_labels(edges, fit$spec$variables[look$kept], look$labels),
    paste0(family_terms(fit$spec$family)$effect_label, ", with ", 100 * level, "% interval"),
    main %||% "The most probable edges", sprintf("%.2f", edges$probability), "Prob."
  )
  edges
}

plot_traces <- function(fit, main) {
  iter <- draw_count(fit$draws) %/% fit$run$chains
  draws <- on_data_scale(fit$draws, fit$spec)
  traces <- data.frame(
    chain = rep(seq_len(fit$run$chains), each = iter), iteration = seq_len(iter),
    edges = draws$edge_counts, log_det = draws$log_det
  )
  default <- if (fit$run$method == "mcmc") "Traces of the chains" else "Independent draws"
  paint_traces(
    list("Number of edges" = traces$edges, "Log determinant" = traces$log_det), fit$run$chains,
    main %||% default
  )
  traces
}

plot_top_graphs <- function(fit, n, layout, main, look) {
  check_not_wide(fit$spec, "This plot")
  top <- top_graphs(fit, n)
  layout <- network_layout(best_graph(fit), layout)
  keys <- function(graph) edge_keys(graph$edges, graph$size)
  panels <- lapply(seq_len(nrow(top)), function(i) {
    is_new <- !keys(top$graph[[i]]) %in% keys(top$graph[[1L]])
    list(
      edges = plain_edges(top$graph[[i]], ifelse(is_new, colours$highlight, colours$muted)),
      heading = sprintf("%d: %.3g%s", i, top$probability[i], if (top$decomposable[i]) "" else " *")
    )
  })
  main <- main %||% if (ranks_graphs(fit, top)) {
    "The most probable graphs, and their probabilities"
  } else {
    "The most visited graphs: these shares are largely chance"
  }
  paint_networks(panels, layout, look, main, legend = list(
    c("An edge that the first graph lacks", if (!all(top$decomposable)) "* not decomposable"),
    col = c(colours$highlight, NA), lwd = 2
  ))
  structure(top, layout = layout)
}

# The colours of the `marks` on a network's variables, and a `note` on them. NULL if there are none.
skewed_marks <- function(fit, threshold) {
  is_skewed <- is_selected(fit$skewed, threshold)
  is_hollow <- is_skewed & is_undecided_skew(fit$skewed)
  if (any(is_skewed)) {
    list(
      marks = replace(ifelse(is_skewed, colours$undecided, NA), is_hollow, "white"),
      note = paste0("Diamonds: skewed", if (any(is_hollow)) " (hollow if undecided)")
    )
  }
}
