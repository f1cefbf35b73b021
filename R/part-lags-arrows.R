# The arrows of a fit with lags, and their tables. `draws` are from posterior_draws().

# The variables and the lag of every arrow, in the order of the core.
arrow_ends <- function(spec) {
  variables <- seq_along(spec$variables)
  expand.grid(from = variables, lag = seq_len(lags_of(spec)), to = variables)
}

# Those of one draw: a row for each variable of the past, and a column for each of the present.
arrow_matrix <- function(draw, spec) {
  size <- length(spec$variables)
  replace(matrix(0, size * lags_of(spec), size), draw$arrows, draw$arrow_values)
}

arrow_labels <- function(spec) pair_labels(spec$variables, as.matrix(arrow_ends(spec)[-2L]), "->")

arrows_of_draws <- function(draws) {
  cbind(draws$arrows, rep.int(seq_along(draws$arrow_counts), draws$arrow_counts))
}

# The factors that take each slope from the core's units to the data's, and from those to standard
# ones.
arrow_units <- function(spec) {
  ends <- arrow_ends(spec)
  units_of(spec)[ends$to] / units_of(spec)[ends$from]
}

standard_units <- function(spec) {
  ends <- arrow_ends(spec)
  spec$parts$means$spreads[ends$from] / spec$parts$means$spreads[ends$to]
}

arrows_on_data_scale <- function(draws, spec) {
  replace(draws, "arrow_values", list(draws$arrow_values * arrow_units(spec)[draws$arrows]))
}

# The mean of each variable's slopes on itself, summed over any lags.
persistence <- function(draws, spec) {
  ends <- arrow_ends(spec)[draws$arrows, ]
  sum_by(draws$arrow_values * (ends$from == ends$to), ends$to, length(spec$variables)) /
    draw_count(draws)
}

check_has_arrows <- function(spec) {
  if (lags_of(spec) == 0L) {
    abort("argument", "The fit has no temporal edges. Fit with `lags = 1` or more for those.")
  }
}

summarise_arrows <- function(draws, spec, level) {
  check_has_arrows(spec)
  count <- nrow(arrow_ends(spec))
  summarise_sparse(draws$arrows, draws$arrow_values, count, draw_count(draws), level)
}

# `columns` are in the order of arrow_ends(). The table is by lag, and then by `from`.
arrow_table <- function(spec, columns) {
  ends <- arrow_ends(spec)
  names <- list(from = spec$variables[ends$from], to = spec$variables[ends$to], lag = ends$lag)
  list2DF(lapply(c(names, columns), `[`, order(ends$lag, ends$from)))
}

temporal_edges <- function(fit, draws, level = 0.95) {
  effects <- summarise_arrows(draws, fit$spec, level)
  arrows <- fit$indicators$temporal
  arrow_table(fit$spec, c(
    arrows["probability"], effects[c("estimate", "lower", "upper")],
    list(standardised = effects$estimate * standard_units(fit$spec)),
    arrows[c("mcse", "rhat")]
  ))
}

temporal_intervals <- function(fit, draws, level) {
  arrow_table(fit$spec, with_errors(function(index) {
    summarise_arrows(subset_draws(draws, index), fit$spec, level)
  }, draw_count(draws)))
}

temporal_array <- function(table) {
  names <- lapply(table[c("to", "from", "lag")], unique)
  shaped <- function(values) aperm(array(values, unname(lengths(names)), names), c(2L, 1L, 3L))
  structure(shaped(table$estimate), mcse = shaped(table$mcse))
}

ranked_arrows <- function(fit, draws) {
  arrows <- temporal_edges(fit, draws)
  sorted_by(arrows, -round(arrows$probability, 3L), -abs(arrows$standardised))
}

print_arrows <- function(arrows, most) {
  print_top(arrows, most, "as.data.frame(fit, type = \"temporal\")", function(top) {
    with_shown_intervals(
      top, top[c("from", "to", "lag")], shown_probabilities(top),
      std = sprintf("%.2f", top$standardised), slope = sprintf("%.3g", top$estimate),
      format = "%.3g, %.3g"
    )
  }, "slope: of `to` on the earlier `from`, model-averaged. std: the same in standard units.")
}

print_probable_arrows <- function(fit, draws) {
  arrows <- ranked_arrows(fit, draws)
  print_arrows(announce_probable(arrows, "Temporal edges"), 20L)
}
