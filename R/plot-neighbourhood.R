# The network around one variable.

# Whole steps are taken for as long as they leave at most so many variables.
max_neighbourhood_size <- 20L
max_neighbourhood_steps <- 3L

# The network of a wide table is too large to read. So one variable in `vars`, or else the
# strongest, is the `centre` of those that are `kept`.
shown_neighbourhood <- function(fit, vars, threshold, graph) {
  variables <- fit$spec$variables
  is_kept <- is_kept_edge(fit, threshold, graph)
  ends <- fit_pairs(fit)[is_kept, , drop = FALSE]
  sizes <- abs(mean_effects(fit))[is_kept]
  centre <- if (is.null(vars)) {
    which.max(sum_by(c(sizes, sizes), c(ends), length(variables)))
  } else {
    kept_variables(vars, variables, length(variables))
  }
  list(centre = centre, kept = neighbourhood(centre, ends))
}

# The colours go to the sets that are shown, or else one goes to the centre.
neighbourhood_look <- function(look, centre) {
  groups <- look$groups %||% factor(ifelse(look$kept == centre, look$names, NA))
  replace(look, "sets", list(coloured_sets(groups, seq_along(groups))))
}

neighbourhood <- function(centre, ends) {
  reached <- centre
  for (step in seq_len(max_neighbourhood_steps)) {
    wider <- union(reached, ends[ends[, 1L] %in% reached | ends[, 2L] %in% reached, ])
    if (step > 1L && length(wider) > max_neighbourhood_size) break
    reached <- wider
  }
  reached
}
