# The parameters of some variables, A, given the others, B, under an hiw: Roverato's corollary 1.

# The positions of the two sets.
split_variables <- function(given, graph) {
  given <- select_variables(given, "given", graph$names, graph$size)
  if (!length(given) %in% seq_len(graph$size - 1L)) {
    abort("argument", "`given` must list at least one variable, and leave at least one free.")
  }
  list(free = seq_len(graph$size)[-given], given = given)
}

# From each draw of K: the slopes -K_AA^-1 K_AB, the residual precision K_AA, and the precision of
# the margin, K_BB - K_BA K_AA^-1 K_AB. Zeros that the graph implies for the first two are exact.
conditional_draws <- function(distribution, given, n, of, method, threads) {
  graph <- distribution$graph
  sets <- split_variables(given, graph)
  draws <- draw_matrices(distribution, n, "precision", method, threads)
  invert <- function(x) {
    inverse <- core_inverse(x)
    if (inherits(inverse, "core_failure")) core(replace(inverse, "kind", "singular_draw"))
    inverse
  }
  block <- function(rows, columns) draws[rows, columns, , drop = FALSE]
  slopes <- block(sets$free, sets$given)
  residual <- block(sets$free, sets$free)
  marginal <- block(sets$given, sets$given)
  for (i in seq_len(n)) {
    cross <- matrix(slopes[, , i], nrow(slopes))
    covariance <- invert(as.matrix(residual[, , i]))
    slopes[, , i] <- regression <- -covariance %*% cross
    margin <- marginal[, , i] + crossprod(cross, regression)
    margin <- (margin + t(margin)) / 2
    marginal[, , i] <- if (of == "covariance") invert(margin) else margin
    if (of == "covariance") residual[, , i] <- covariance
  }
  structure(
    list(
      slopes = slopes, residual = residual, marginal = marginal,
      collapsible = is_collapsible(graph, sets$given)
    ),
    method = attr(draws, "method"), thin = attr(draws, "thin")
  )
}

# A squared slope is at most Sigma_aa K_bb, and a residual variance at most Sigma_aa. So all have
# means when delta > 2. The slopes then have variances too, and the residuals do when delta > 4.
conditional_table <- function(distribution, given, n, of, level, threads) {
  graph <- distribution$graph
  sets <- split_variables(given, graph)
  draws <- conditional_draws(distribution, given, n, of, "auto", threads)
  upper <- which(upper.tri(diag(length(sets$free)), diag = TRUE), arr.ind = TRUE)
  slopes <- matrix(aperm(draws$slopes, c(2L, 1L, 3L)), ncol = n)
  values <- rbind(
    slopes, matrix(draws$residual, ncol = n)[cell_numbers(upper, length(sets$free)), , drop = FALSE]
  )
  pairs <- rbind(as.matrix(expand.grid(sets$given, sets$free)), matrix(sets$free[upper], ncol = 2L))
  is_slope <- seq_len(nrow(values)) <= nrow(slopes)
  is_light <- !is_slope & of == "precision"
  sampled <- summarise_rows(values, level)
  sd <- ifelse(is_light | distribution$delta > ifelse(is_slope, 2, 4), sampled$sd, NA_real_)
  table <- data.frame(
    parameter = ifelse(is_slope, "slope", of), pair_table(graph, pairs),
    mean = ifelse(is_light | distribution$delta > 2, sampled$estimate, NA_real_),
    mcse = sd / sqrt(n), sd = sd, sampled[c("lower", "upper")]
  )[rowSums(values != 0) > 0L, ]
  heading <- paste0(
    "The slopes and the residual ", of, " matrix given ", list_of(vertex_ids(graph, sets$given)),
    ", ", intervals_text(level, n, attr(draws, "method")), ". The graph is ",
    if (draws$collapsible) {
      "collapsible onto those variables, so these parameters are independent of"
    } else {
      "not collapsible onto those variables, so these parameters may depend on"
    },
    " their covariance matrix."
  )
  new_entry_table(`rownames<-`(table, NULL), heading)
}
