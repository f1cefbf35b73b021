# Networks whose edges show the sign and size of their effects: partial correlations or
# correlations.

min_crowded_size <- 13L
max_labelled_edges <- 20L

# In a crowded network, weak edges fade, so that the strong ones show its shape. This is the size
# from which an edge does not; NULL if the network is not crowded.
unfaded_effect <- function(graph, effects) {
  if (graph$size >= min_crowded_size && length(effects) > 2L * graph$size) {
    max(sort(abs(effects), decreasing = TRUE)[ceiling(graph$size / 2)], 1e-8)
  }
}

# Lines are thinner among more nodes, on more `panels`, in a figure under 6 inches, and where they
# have dashes and heads.
effect_widths <- function(graph, effects, panels) {
  widest <- min(60 / sqrt(graph$size * panels), 16) / if (is.null(graph$model)) 1 else 2.5
  0.5 + abs(effects) * max(widest * min(graphics::par("fin") / 6, 1), 3)
}

# Edges as R/paint-edges.R describes them, with the weakest first, so that they lie underneath. If
# there are few, they show their `numbers`, unless those are NA.
effect_edges <- function(graph, effects, numbers = NA, unfaded = unfaded_effect(graph, effects),
                         is_faint = FALSE, panels = 1L) {
  opacity <- if (is.null(unfaded)) rep(1, length(effects)) else pmin(abs(effects) / unfaded, 1)^1.5
  opacity[which(is_faint)] <- 0.15
  col <- paled(sign_colours(effects), 0.16 + 0.84 * opacity)
  numbers <- rep_len(if (length(effects) <= max_labelled_edges) numbers else NA, length(effects))
  order <- order(abs(effects))
  graph$edges <- graph$edges[order, , drop = FALSE]
  c(plain_edges(graph, col[order], effect_widths(graph, effects[order], panels)), list(
    is_strong = abs(effects[order]) >= strong_weight,
    text = ifelse(is.na(numbers), NA, sprintf("%.2f", numbers))[order]
  ))
}

# The arguments of legend_below().
effects_legend <- function(graph, remarks = NULL, panels = 1L) {
  key <- c(0.6, 0.2, -0.2, -0.6)
  label <- if (is.null(graph$model)) "Partial correlation" else "Correlation"
  list(
    c(label, sprintf("%+.1f", key)),
    col = c(NA, sign_colours(key)), lwd = c(NA, effect_widths(graph, key, panels)),
    seg.len = 1.5, remarks = remarks
  )
}

# One network. `edges` is a table with a row for each edge of `graph`, and `effects`, `numbers` and
# `is_faint` follow it. `marks` and `rings` have an element for each vertex. Returns the rows that
# were drawn, with the layout as an attribute.
paint_effects <- function(graph, edges, effects, look, layout, main, numbers = effects,
                          numbers_key = NULL, note = NULL, is_faint = FALSE, marks = NULL,
                          rings = NULL) {
  is_shown <- is_shown_edge(graph$edges, look)
  shown <- shown_graph(graph, look)
  layout <- network_layout(shown, shown_layout(layout, graph, look), effects[is_shown])
  drawn <- effect_edges(
    shown, effects[is_shown], numbers[is_shown],
    is_faint = rep_len(is_faint, length(effects))[is_shown]
  )
  remarks <- c(if (any(!is.na(drawn$text))) numbers_key, if (!is.null(rings)) rings_key)
  paint_networks(
    list(list(edges = drawn, marks = marks[look$kept], rings = rings[look$kept])),
    layout, look, main, c(note, subset_note(shown, graph)),
    if (any(is_shown)) effects_legend(graph, remarks)
  )
  structure(edges[is_shown, , drop = FALSE], layout = layout)
}

subset_note <- function(shown, graph) {
  if (shown$size < graph$size) {
    paste(shown$size, "of the", with_commas(graph$size), "variables in the fit")
  }
}

rings_key <- "Rings: share of variance explained"
