# The network around one variable.

# Whole steps are taken for as long as they leave at most so many variables.
max_neighbourhood_size <- 40L
max_neighbourhood_steps <- 3L

# The `vars` and the `main` title of a network. That of a wide table is too large to read, so one
# variable stands for its neighbourhood, and by default the strongest does.
shown_network <- function(fit, vars, threshold, graph, main) {
  variables <- fit$spec$variables
  if (length(vars) > 1L || !is_wide(fit$spec)) {
    return(list(vars = vars, main = main))
  }
  is_kept <- is_kept_edge(fit, threshold, graph)
  ends <- fit_pairs(fit)[is_kept, , drop = FALSE]
  sizes <- abs(mean_effects(fit))[is_kept]
  centre <- if (is.null(vars)) {
    which.max(sum_by(c(sizes, sizes), c(ends), length(variables)))
  } else {
    kept_variables(vars, variables, length(variables))
  }
  list(
    vars = neighbourhood(centre, ends),
    main = main %||% paste("The neighbourhood of", as_valid_text(variables[centre]))
  )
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
