#' Plot a posterior over graphs
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string.
#'   * `"network"`: the edges whose probability is above `threshold`. Colour is the sign of the
#'     partial correlation and width its size; up to 20 edges are labelled with their probability.
#'     In a crowded network, weak edges fade. A subtitle says when most edges are undecided.
#'     Covariance graphs show correlations, on dashed edges with two heads. Skew-normal graphs
#'     shade the variables whose probability of being skewed is above `threshold`.
#'   * `"graphs"`: the `n` most probable graphs side by side, with the warning of [top_graphs()].
#'   * `"evidence"`: for each pair, whether its Bayes factor is evidence for the presence of an
#'     edge, for its absence, or neither. The result's column `evidence` calls these `"present"`,
#'     `"absent"` and `"inconclusive"`.
#'   * `"heatmap"`: the probability of every edge.
#'   * `"intervals"`: the partial correlations of the `n` most probable edges.
#'   * `"strength"`: the `n` variables of greatest [node_strength()].
#'   * `"trace"`: the number of edges and the log determinant of the matrix with zeros, along each
#'     chain, before any weights.
#'   * `"temporal"`: with `lags`, an arrow for each temporal edge above `threshold`, from the
#'     earlier variable to the later. A loop is a variable's effect on itself.
#'   * `"weights"`: with `tails = "t"`, the [weights()][weights.graph_posterior] of the rows.
#' @param threshold A number from 0 to 1: the probability that an edge needs in order to be drawn.
#' @param n A whole number of graphs (by default 6), or of edges or variables (by default 30).
#' @param cutoff A number of at least 1: the Bayes factor that counts as evidence, either way.
#' @param level A number from 0 to 1: the probability of the intervals.
#' @inheritParams plot.ugraph
#' @param ... Unused; an unknown argument is an error.
#' @return Invisibly, the numbers behind the plot: a matrix for `"heatmap"`, and otherwise a data
#'   frame. For networks, its attribute `"layout"` holds the positions of the variables.
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' plot(fit)
#' plot(fit, "graphs")
#' plot(fit, "evidence")
#' plot(fit, "intervals")
#' @export
plot.graph_posterior <- function(x, type = "network", threshold = 0.5, n = NULL, cutoff = 3,
                                 level = 0.95, layout = NULL, main = NULL, ...) {
  check_dots_empty(...)
  check_posterior(x, "x")
  type <- check_choice(
    if (identical(type, "t")) "trace" else type, "type",
    c(
      "network", "graphs", "evidence", "heatmap", "intervals", "strength", "trace", "temporal",
      "weights"
    )
  )
  if (is.null(n)) n <- if (type == "graphs") 6L else 30L
  n <- check_count(n, "n", most = if (type == "graphs") 36L else 1000L)
  invisible(switch(type,
    network = plot_edges(x, check_probability(threshold, "threshold"), layout, main),
    graphs = plot_top_graphs(x, n, layout, main),
    evidence = plot_evidence(x, cutoff, main),
    heatmap = plot_heatmap(x, main),
    intervals = plot_edge_intervals(x, n, level, main),
    strength = plot_strength(x, n, level, main),
    trace = plot_traces(x, main),
    temporal = plot_arrows(x, check_probability(threshold, "threshold"), layout, main),
    weights = plot_weights(x, main)
  ))
}

edge_ends <- function(edges, fit) {
  cbind(match(edges$from, fit$model$variables), match(edges$to, fit$model$variables))
}

plot_edges <- function(fit, threshold, layout, main) {
  edges <- as.data.frame(fit)
  undecided <- undecided_text(classify_evidence(edges$bayes_factor), fit$model)
  edges <- edges[is_selected(edges$probability, threshold), ]
  is_faint <- !is.null(undecided) & classify_evidence(edges$bayes_factor) == "inconclusive"
  default <- paste(
    if (nrow(edges) > 0L) edge_heading(fit) else paste("No", tolower(edge_heading(fit))),
    "with probability above", threshold
  )
  marks <- skewed_marks(fit, threshold)
  notes <- c(marks$note, if (any(is_faint)) paste(undecided, "(drawn faint)") else undecided)
  layout <- paint_effects(
    model_graph(fit$model, edge_ends(edges, fit)), edges$estimate, edges$probability,
    "Labels: probability", layout, title_or(main, default),
    fills = marks$fills,
    note = if (length(notes) > 0L) paste(notes, collapse = ". "), is_faint = is_faint
  )
  structure(edges, layout = layout)
}

plot_evidence <- function(fit, cutoff, main) {
  if (!is_number(cutoff) || cutoff < 1) refuse(cutoff, "cutoff", "one number of at least 1")
  edges <- as.data.frame(fit)
  edges$evidence <- classify_evidence(edges$bayes_factor, cutoff)
  fills <- c(colours$positive, colours$accent, "grey90", colours$muted)
  counts <- tabulate(edges$evidence, 4L)
  shown <- seq_len(3L + (counts[4L] > 0L))
  variables <- fit$model$variables
  tiles <- symmetric_matrix(
    rep(NA, length(variables)), edge_ends(edges, fit), as.integer(edges$evidence), variables
  )
  paint_tiles(
    tiles, fills, paste0(evidence_labels, " (", with_commas(counts), ")")[shown], fills[shown],
    title_or(main, paste("Evidence about each edge, at a Bayes factor of", cutoff))
  )
  edges
}

plot_heatmap <- function(fit, main) {
  probabilities <- edge_probs(fit)
  fills <- grDevices::colorRampPalette(c("grey97", colours$positive))(101L)
  tiles <- replace(round(100 * probabilities) + 1, diag(nrow(probabilities)) == 1, NA)
  key <- c(0, 0.25, 0.5, 0.75, 1)
  paint_tiles(
    tiles, fills, key, fills[100 * key + 1], title_or(main, "Probability of each edge"),
    text = sprintf("%.2f", probabilities),
    text_colour = ifelse(probabilities > 0.6, "white", "black")
  )
  probabilities
}

plot_edge_intervals <- function(fit, n, level, main) {
  edges <- as.data.frame(fit, level = level)
  edges <- utils::head(edges[order(-edges$probability, -abs(edges$estimate)), ], n)
  edges <- edges[order(-edges$estimate), ]
  paint_intervals(
    edges, paste(shorten(edges$from), "--", shorten(edges$to)), sign_colours(edges$estimate),
    paste0(model_terms(fit$model$type)$effect_label, ", with ", 100 * level, "% interval"),
    title_or(main, "The most probable edges"), sprintf("%.2f", edges$probability), "Prob."
  )
  edges
}

plot_strength <- function(fit, n, level, main) {
  strengths <- node_strength(fit, level)
  strengths <- utils::head(strengths[order(-strengths$estimate), ], n)
  paint_intervals(
    strengths, shorten(strengths$variable), colours$positive,
    paste0("Strength, with ", 100 * level, "% interval"),
    title_or(main, "The most central variables")
  )
  strengths
}

plot_traces <- function(fit, main) {
  iter <- draw_count(fit$draws) %/% fit$chains
  draws <- on_data_scale(fit$draws, fit$model)
  traces <- data.frame(
    chain = rep(seq_len(fit$chains), each = iter), iteration = seq_len(iter),
    edges = draws$edge_counts, log_det = draws$log_det
  )
  default <- if (fit$method == "mcmc") "Traces of the chains" else "Independent draws"
  paint_traces(
    list("Number of edges" = traces$edges, "Log determinant" = traces$log_det), fit$chains,
    title_or(main, default)
  )
  traces
}

plot_top_graphs <- function(fit, n, layout, main) {
  top <- top_graphs(fit, n)
  layout <- network_layout(best_graph(fit), layout)
  columns <- if (nrow(top) <= 3L) nrow(top) else ceiling(sqrt(nrow(top)))
  old <- split_page(ceiling(nrow(top) / columns), columns, c(1.2, 0.8, 2.2, 0.8), c(1.5, 0, 2, 0))
  on.exit(graphics::par(old))
  keys <- function(graph) edge_keys(graph$edges, graph$size)
  for (i in seq_len(nrow(top))) {
    graph <- top$graph[[i]]
    is_new <- !keys(graph) %in% keys(top$graph[[1L]])
    paint_network(
      layout, graph$names, graph$edges,
      col = ifelse(is_new, colours$highlight, colours$muted), lwd = 2,
      heads = edge_heads(graph)
    )
    heading <- sprintf("%d: %.3g%s", i, top$probability[i], if (top$decomposable[i]) "" else " *")
    graphics::title(main = heading, line = 0.7)
  }
  main <- title_or(main, if (ranks_graphs(fit, top)) {
    "The most probable graphs, and their probabilities"
  } else {
    "The most visited graphs: these shares are largely chance"
  })
  graphics::mtext(main, outer = TRUE, font = 2L, line = 0.3)
  graphics::mtext(
    paste(
      if (!all(top$decomposable)) "* not decomposable. ",
      "Green: an edge that the first graph lacks."
    ),
    side = 1L, outer = TRUE, cex = 0.75, line = 0.2
  )
  structure(top, layout = layout)
}
