# The plots of the network between subjects, and of one subject's own.

plot_between <- function(fit, threshold, layout, main, look) {
  threshold <- check_probability(threshold, "threshold")
  edges <- between_table(fit, NULL, 0.95)
  edges <- edges[is_selected(edges$probability, threshold), ]
  default <- paste(
    if (nrow(edges) > 0L) "Edges" else "No edges", "between subjects with probability above",
    threshold
  )
  graph <- graph_for_model(spec_graph(fit$spec, edge_ends(edges, fit)), "concentration")
  paint_effects(
    graph, edges, edges$estimate, look, layout, main %||% default,
    numbers = replace(edges$probability, is_certain(edges$probability), NA),
    numbers_key = doubts_key
  )
}

plot_subject <- function(fit, subject, type, threshold, layout, main, look) {
  spec <- fit$spec
  threshold <- check_probability(threshold, "threshold")
  draws <- posterior_draws(fit)
  kind <- if (type == "temporal") type else "contemporaneous"
  common <- as.data.frame(fit, type = kind)
  own <- subject_table(fit, draws, 0.95, subject_number(subject, spec))
  own <- own[own$type == kind, ]
  main <- main %||% paste0("Subject ", label_text(subject), ": ", kind, " edges")
  is_kept <- is_selected(common$probability, threshold) | own$lower * own$upper > 0
  if (type == "temporal") {
    ends <- edge_ends(own, fit)
    spreads <- spec$parts$means$spreads
    own$standardised <- own$estimate * spreads[ends[, 1L]] / spreads[ends[, 2L]]
    return(draw_arrows(fit, own[is_kept, ], layout, main, look))
  }
  own <- own[is_kept, ]
  paint_effects(spec_graph(spec, edge_ends(own, fit)), own, own$estimate, look, layout, main)
}
