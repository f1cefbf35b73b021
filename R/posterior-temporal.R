# Temporal edges, or *arrows*: the slopes of each variable on the past.

check_has_lags <- function(fit) {
  if (lags_of(fit$model$design) == 0L) {
    abort("argument", "The fit has no temporal edges. Fit with `lags = 1` or more for those.")
  }
}

summarise_arrows <- function(draws, model, level) {
  core(core_summarise_sparse(
    draws$arrows, draws$arrow_values, nrow(arrow_ends(model)), draw_count(draws),
    check_probability(level, "level")
  ))
}

# `columns` are in the order of arrow_ends(). The table is by lag, and then by `from`.
arrow_table <- function(model, columns) {
  ends <- arrow_ends(model)
  names <- list(from = model$variables[ends$from], to = model$variables[ends$to], lag = ends$lag)
  list2DF(lapply(c(names, columns), `[`, order(ends$lag, ends$from)))
}

temporal_edges <- function(fit, level = 0.95) {
  check_has_lags(fit)
  model <- fit$model
  ends <- arrow_ends(model)
  effects <- summarise_arrows(posterior_draws(fit), model, level)
  spreads <- model$design$spreads
  arrow_table(model, c(
    list(probability = fit$temporal), effects[c("estimate", "lower", "upper")],
    list(
      standardised = effects$estimate * spreads[ends$from] / spreads[ends$to],
      mcse = fit$temporal_mcse, rhat = fit$temporal_rhat
    )
  ))
}

temporal_intervals <- function(fit, level) {
  check_has_lags(fit)
  draws <- posterior_draws(fit)
  arrow_table(fit$model, with_errors(function(index) {
    summarise_arrows(subset_draws(draws, index), fit$model, level)
  }, draw_count(draws)))
}

temporal_array <- function(fit) {
  table <- temporal_intervals(fit, 0.95)
  variables <- fit$model$variables
  names <- list(to = variables, from = variables, lag = unique(table$lag))
  shaped <- function(values) aperm(array(values, unname(lengths(names)), names), c(2L, 1L, 3L))
  structure(shaped(table$estimate), mcse = shaped(table$mcse))
}

ranked_arrows <- function(fit) {
  arrows <- temporal_edges(fit)
  arrows <- arrows[order(-round(arrows$probability, 3L), -abs(arrows$standardised)), ]
  rownames(arrows) <- NULL
  arrows
}

print_arrows <- function(arrows, most) {
  if (nrow(arrows) == 0L) {
    return(invisible())
  }
  print_top(arrows, most, "as.data.frame(fit, type = \"temporal\")", function(top) {
    data.frame(
      from = top$from, to = top$to, lag = top$lag, prob = sprintf("%.3f", top$probability),
      mcse = sprintf("%.4f", top$mcse), std = sprintf("%.2f", top$standardised),
      slope = sprintf("%.3g", top$estimate),
      "95% interval" = sprintf("%.3g, %.3g", top$lower, top$upper),
      check.names = FALSE
    )
  })
  say("slope: of `to` on the earlier `from`, model-averaged. std: the same in standard units.")
}

print_probable_arrows <- function(fit) {
  arrows <- ranked_arrows(fit)
  probable <- arrows[is_selected(arrows$probability), ]
  cat("\n")
  say(
    "Temporal edges with probability above 0.5: ", with_commas(nrow(probable)), " of ",
    with_commas(nrow(arrows))
  )
  print_arrows(probable, 20L)
}

plot_arrows <- function(fit, threshold, layout, main, look) {
  arrows <- temporal_edges(fit)
  arrows <- arrows[
    is_selected(arrows$probability, threshold) & is_shown_edge(edge_ends(arrows, fit), look),
  ]
  ends <- matrix(match(edge_ends(arrows, fit), look$kept), ncol = 2L)
  size <- length(look$kept)
  joined <- new_ugraph(
    size, ends[ends[, 1L] != ends[, 2L], , drop = FALSE], fit$model$variables[look$kept]
  )
  layout <- shown_layout(layout, model_graph(fit$model), look)
  if (is.null(layout) && size <= max_arrow_circle_size) layout <- arrow_circle(size, joined$edges)
  layout <- network_layout(joined, layout)
  default <- paste(
    if (nrow(arrows) > 0L) "Temporal edges" else "No temporal edges", "with probability above",
    threshold
  )
  lags <- lags_of(fit$model$design)
  paint_arrow_network(layout, look, ends, arrows, lags, title_or(main, default))
  structure(arrows, layout = layout)
}
