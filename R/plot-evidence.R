# The plot of the evidence for and against each edge.

# Beyond this many variables the absent edges are a tangle, and tiles show more.
max_evidence_network_size <- 40L
# In square inches. A smaller figure has no room for three networks.
least_evidence_area <- 18

suits_tiles <- function(size) {
  is_cramped <- size > max_circle_size && prod(graphics::par("fin")) < least_evidence_area
  is_cramped || size > max_evidence_network_size
}

plot_evidence <- function(fit, cutoff, layout, main, look, tiles) {
  if (!is_number(cutoff) || cutoff < 1) refuse(cutoff, "cutoff", "one number of at least 1")
  if (is.null(tiles)) tiles <- is.null(layout) && suits_tiles(length(look$kept))
  edges <- as.data.frame(fit)
  edges$evidence <- edge_evidence(fit, cutoff)[table_order(fit)]
  edges <- edges[is_shown_edge(edge_ends(edges, fit), look), ]
  ends <- matrix(match(edge_ends(edges, fit), look$kept), ncol = 2L)
  counts <- tabulate(edges$evidence, 4L)
  kinds <- paste0(evidence_labels, " (", with_commas(counts), ")")[seq_len(3L + (counts[4L] > 0L))]
  main <- main %||% paste("Evidence about each edge, at a Bayes factor of", cutoff)
  if (check_flag(tiles, "tiles")) {
    if (!is.null(layout)) abort("argument", "Tiles have no use for `layout`. Give one of them.")
    order <- tile_order(fit, look)
    codes <- symmetric_matrix(rep(NA, length(order)), ends, as.integer(edges$evidence))
    fills <- c(colours$positive, colours$accent, "grey90", colours$muted)
    paint_tiles(
      codes[order, order, drop = FALSE], look$labels[order], fills, kinds, fills[seq_along(kinds)],
      main, look$groups[order]
    )
    return(edges)
  }
  is_probable <- is_selected(edges$probability)
  probable <- new_ugraph(
    length(look$kept), ends[is_probable, , drop = FALSE], fit$spec$variables[look$kept]
  )
  layout <- network_layout(
    probable, shown_layout(layout, spec_graph(fit$spec), look), edges$estimate[is_probable]
  )
  paint_evidence(ends, as.integer(edges$evidence), kinds, layout, look, main)
  structure(edges, layout = layout)
}

# `codes` index the `kinds`. Each kind has its own line as well as its own colour.
paint_evidence <- function(ends, codes, kinds, layout, look, main) {
  is_small <- nrow(layout) <= max_circle_size
  styles <- data.frame(
    col = c(colours$positive, colours$undecided, if (is_small) "grey35" else "grey65", colours$ink),
    lwd = if (is_small) c(3.5, 2, 1.3, 1) else c(1.5, 1, 0.5, 1),
    lty = c("solid", "32", if (is_small) "13" else "solid", "1343")
  )[seq_along(kinds), ]
  edges_of <- function(rows) {
    c(styles[codes[rows], ], list(
      ends = ends[rows, , drop = FALSE], heads = "none", is_strong = codes[rows] == 1L
    ))
  }
  if (is_small) {
    panels <- list(list(edges = edges_of(order(-codes))))
    paint_networks(panels, layout, look, main, legend = c(list(kinds), styles, seg.len = 2.5))
  } else {
    panels <- lapply(seq_along(kinds), function(k) {
      list(edges = edges_of(which(codes == k)), heading = kinds[k])
    })
    paint_networks(panels, layout, look, main)
  }
}
