# When a chain takes its column steps by local solves, and what a wide table cannot have.

# Below this size, no graph is sparse enough for local steps to be quicker.
least_local_size <- 300L
# In nanoseconds for each variable. A wide table is given up beyond this, where a default run on
# 10,000 variables would take about an hour of two cores.
max_local_work <- 4e5
# That of a local step on a typical sparse graph.
typical_local_work <- 3e4
# Local steps learn a little less from a sweep, so they must save this share of the dense work.
least_local_saving <- 1 / 3
# The error that a solve may leave where it is checked, times the root of the rows. That moves a
# pair's score by about as much. The bound on any other is this multiple, which the core has as
# kWorstError in its LocalInverse.
solve_error_score <- 0.04
worst_solve_error <- 15

solve_error <- function(spec) solve_error_score / sqrt(max(spec$df, 100))

# The most that a sweep of local steps may cost; zero where there can be none. A Wishart prior's
# correction, edges with priors of their own and linked groups all need the dense ones.
local_sweep_work <- function(spec, column_step) {
  size <- length(spec$variables)
  if (is_wide(spec)) {
    return(max_local_work * max(size, most_dense_size))
  }
  edges <- spec$prior$edges
  is_shared <- !is.numeric(edges) || (!is.matrix(edges) && edges > 0 && edges < 1)
  if (!has_slab(spec) || !is_shared || is_group(spec)) {
    return(0)
  }
  dense_work <- family_terms(spec$family)$sweep_work(size, 0)
  switch(check_choice(column_step, "wishgraph.column_step", c("auto", "dense", "local")),
    auto = (size >= least_local_size) * (1 - least_local_saving) * dense_work,
    dense = 0,
    local = Inf
  )
}

# A beta distribution with this weight is as good as a fixed probability.
fixing_weight <- 1e18

# What the core's model gains for local steps: the LocalSteps of src/model/graph_model.h.
core_local_steps <- function(spec, df, column_step) {
  work <- local_sweep_work(spec, column_step)
  edges <- spec$prior$edges
  steps <- list(sweep_work = work, solve_error = solve_error(spec))
  if (is.numeric(edges) && work > 0) steps$edge_shapes <- fixing_weight * c(edges, 1 - edges)
  if (is_wide(spec)) {
    steps$root <- spec$root * rep(sqrt(df / spec$df) / units_of(spec), each = nrow(spec$root))
    steps$listed_pairs <- spec$listed
    steps$least_listed_score <- least_listed_score(spec)
  }
  if (work > 0) steps
}

# Luck alone takes so many of a variable's pairs to the score at which they are listed.
listed_by_luck <- 6

least_listed_score <- function(spec) {
  -stats::qnorm(min(listed_by_luck / length(spec$variables), 0.1) / 2)
}

# So many of each variable's closest are listed if their plain correlation has that score.
listed_closest <- 10L

# The numbers of those pairs and of any in contrasts, in increasing order. The strongest of all is
# one in any case. NULL unless the table is wide.
plainly_listed <- function(spec) {
  if (!is_wide(spec)) {
    return(NULL)
  }
  scores <- abs(fisher_scores(spec$closest$correlations, spec$df + 1))
  is_listed <- row(scores) <= listed_closest & scores >= min(least_listed_score(spec), max(scores))
  closest <- pair_numbers(spec$closest$variables[is_listed], col(scores)[is_listed])
  sort(union(closest, spec$closest$contrasts))
}

# So many of a variable's closest are its near copies, if they have this squared correlation. The
# core has both numbers in src/chains/partners.
near_copies <- c(most = 3, least_square = 0.6)

# A variable that follows the difference between two near copies is hardly correlated with either.
# A wide sample gains its pairs with both, where luck would not explain it.
with_contrasts <- function(sample, threads) {
  closest <- sample$closest
  r <- closest$correlations %||% matrix(0)
  is_copy <- row(r) <= near_copies[["most"]] & r^2 > near_copies[["least_square"]]
  if (!any(is_copy)) {
    return(sample)
  }
  ends <- cbind(col(r)[is_copy], closest$variables[is_copy])
  own <- function(side) unit_columns(sample$root[, ends[, side], drop = FALSE])
  differences <- own(1L) - own(2L) * rep(sign(r[is_copy]), each = nrow(sample$root))
  found <- closest_columns(sample$root, differences, closest_count, threads)
  is_plain <- abs(fisher_scores(found$correlations, sample$df + 1)) > luckiest_score(sample$size)
  followers <- rep(found$variables[is_plain], 2L)
  copies <- c(ends[col(is_plain)[is_plain], ])
  sample$closest$contrasts <- pair_numbers(followers, copies)[followers != copies]
  sample
}

# Before any column is read. `prior` has what the other arguments ask for.
check_wide_request <- function(size, request, prior) {
  is_asked <- c(
    "`groups`" = !is.null(request$roles$keys$groups), "`prior_only`" = request$prior_only,
    "`correction = \"exact\"`" = prior$is_exact,
    "An `edge_prior` for each pair" = prior$is_by_pair,
    "`cov_data()`" = prior$has_no_rows, "`lags`" = request$roles$lags > 0L
  )
  if (any(is_asked)) {
    refuse_wide(size, names(which(is_asked))[1L], "Leave it out, or select fewer variables.")
  }
}

# Ranks and counts give the subjects' means a normal prior, with a matrix of its own.
check_wide_sample <- function(sample) {
  if (is_wide(sample) && has_normal_means(sample)) {
    refuse_wide(
      sample$size, "`subject` with ordinal, ranked or counted columns",
      "Give the subject among the `covariates`, or use `margins = \"scores\"`."
    )
  }
}
