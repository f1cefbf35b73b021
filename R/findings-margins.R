# Which margins the columns need, and whether the rows need heavy tails.
#
# Under the wrong margins, a variable is not linear in its neighbours, and false edges around it
# make up for that.

# The chance that any column of a normal table is taken for something else.
margins_chance <- 0.012
# The tests see this many evenly spaced rows, and as many again of those that lie furthest out.
tested_rows <- 2500L

# The numbers of the residuals that the tests see.
rows_to_test <- function(sample) {
  n <- nrow(sample$centred)
  if (n <= 2L * tested_rows) {
    return(seq_len(n))
  }
  reach <- -stats::qnorm(far_out_chance / 2 / n / sample$size) * sqrt(sample$squares / sample$df)
  profile <- sample$table$profile
  ends <- pmax(profile$greatest - sample$centres, sample$centres - profile$least)
  far <- unique(unlist(lapply(which(ends > reach | sample$is_adjusted), function(j) {
    core_rows_beyond(sample$centred, j, 0, reach[j])
  })))
  far <- far[order(-abs(sample$centred[far, , drop = FALSE]) %*% (1 / reach))]
  union(spaced(n, tested_rows), utils::head(far, tested_rows %/% 100L))
}

# Those residuals, which are independent and alike if the rows are. Missing cells are NA.
tested_residuals <- function(sample, rows) {
  if (!sample$is_adjusted) {
    return(some_rows(sample$residuals, rows))
  }
  x <- sample$centred
  if (!is.null(sample$weights)) x <- x / sqrt(sample$weights)
  x <- contrasts_within(x, subjects_in_order(sample))
  x[is.na(sample$residuals)] <- NA
  x <- x[rows, , drop = FALSE]
  x[rowSums(!is.na(x)) > 0, , drop = FALSE]
}

# Whether Shapiro and Wilk's test rejects `x`, by more than ties with this `loss` would explain.
is_not_normal <- function(x, chance, loss = 0) {
  x <- x[!is.na(x)]
  if (length(x) < 8L || min(x) == max(x)) {
    return(FALSE)
  }
  test <- stats::shapiro.test(x / max(abs(x)))
  test$p.value < chance && 1 - test$statistic > 2 * loss
}

# Scores are of no use where the fault lies in the residuals alone, as with a series that jumps.
# They must take this share off the distance from normality.
least_mending <- 1 / 3

is_nearer_normal <- function(scores, x) {
  distance <- function(x) 1 - stats::shapiro.test(x / max(abs(x), na.rm = TRUE))$statistic
  distance(scores) < (1 - least_mending) * distance(x)
}

# At most this share of a column, or else one value, can be called wild.
max_wild_share <- 0.05

# Whether a few values of `x` lie far out, and the others look normal.
has_wild_values <- function(x, size, loss) {
  x <- x[!is.na(x)]
  distances <- abs(x - stats::median(x)) / stats::mad(x)
  is_wild <- distances > -stats::qt(far_out_chance / 2 / length(x), median_efficiency * length(x))
  isTRUE(sum(is_wild) %in% seq_len(max(max_wild_share * length(x), 1))) &&
    !is_not_normal(x[!is_wild], 0.05 / size, loss)
}

# One way to take the columns is more linear than another by this many standard errors.
linearity_margin <- 3

# What the correlations among the columns of `x` add to each row's log density. It is NULL if the
# rows are too few.
linear_gains <- function(x) {
  x <- spaced_columns(x, max_joint_size)
  if (ncol(x) < 2L || nrow(x) < 2 * ncol(x) + 10) {
    return(NULL)
  }
  z <- scale(x)
  z[!is.finite(z)] <- 0
  inverse <- ridged_inverse(core_crossprod(z) / nrow(z))
  (c(determinant(inverse)$modulus) - rowSums((z %*% inverse) * z) + rowSums(z^2)) / 2
}

is_more_linear <- function(x, other) {
  gains <- linear_gains(x) - linear_gains(other)
  length(gains) > 0L && isTRUE(mean(gains) > linearity_margin * stats::sd(gains) / sqrt(nrow(x)))
}

# The columns of `raw` to replace by those of `scored`. They are the `flagged` ones, unless the
# table is plainly more linear with none or with all of the `open` ones.
columns_to_score <- function(raw, scored, flagged, open) {
  mixed <- function(columns) replace(raw, col(raw) %in% which(columns), scored[, columns])
  if (is_more_linear(raw, mixed(flagged))) {
    flagged & FALSE
  } else if (any(open & !flagged) && is_more_linear(mixed(open), mixed(flagged))) {
    open
  } else {
    flagged
  }
}

# A column wanders if half of its mean squared step is below this `share` of its variance, and its
# mean is worth fewer than so many independent `rows`.
wandering <- c(share = 0.2, rows = 8)

is_wandering <- function(squared_steps, variances, n) {
  limit <- min(wandering[["share"]], 2 * wandering[["rows"]] / n)
  unname(squared_steps / 2 < limit * variances) %in% TRUE
}

# Columns that drift down the table have a path, and no margin to speak of. The scores of any two
# that keep rising would be the same. One alone may be what the rows were sorted by.
are_wandering <- function(sample) {
  rows <- sample$rows$series$rows
  at <- spaced(length(rows) - 1L, tested_rows)
  x <- sample$table$values[rows[at], , drop = FALSE]
  steps <- colMeans((sample$table$values[rows[at + 1L], , drop = FALSE] - x)^2, na.rm = TRUE)
  variances <- colMeans((x - rep(colMeans(x, na.rm = TRUE), each = nrow(x)))^2, na.rm = TRUE)
  found <- is_wandering(steps, variances, length(rows)) & is.na(sample$table$profile$levels)
  found & sum(found) > 1L
}

# What the first fit of one group calls for: the `latent` and the `scored` among the `open` columns,
# whether the tails are `heavy`, and the `nu` of scores under those. `heavy` is given as NA if it is
# open too. fit_scored(columns) is the first fit with the scores of those.
find_row_model <- function(sample, open, heavy, fit_scored, chance = margins_chance) {
  ties <- find_ties(sample)
  wanders <- are_wandering(sample)
  open <- open & !wanders
  found <- list(latent = open & ties$is_harmful, scored = open & FALSE, heavy = heavy, nu = Inf)
  is_smooth <- !(ties$is_harmful | is_ranked(sample) | (wanders & !sample$is_adjusted))
  open <- open & is_smooth
  rows <- rows_to_test(sample)
  x <- raw <- tested_residuals(sample, rows)
  among <- function(columns, test) replace(columns, columns, vapply(which(columns), test, NA))
  chance <- chance / max(sum(open), 1L)
  flagged <- among(open, function(j) is_not_normal(raw[, j], chance, ties$losses[j]))
  is_wild <- among(flagged, function(j) has_wild_values(raw[, j], sum(open), ties$losses[j]))
  if (any(flagged) && all(is_wild == flagged) && !isFALSE(heavy)) {
    return(replace(found, "heavy", TRUE))
  }
  if (any(flagged)) {
    scored <- tested_residuals(fit_scored(open), rows)
    is_mended <- among(flagged, function(j) is_nearer_normal(scored[, j], raw[, j]))
    found$scored <- columns_to_score(raw, scored, is_mended, open)
    x[, found$scored] <- scored[, found$scored]
  }
  found$latent <- found$latent & !acts_by_values(sample, x, found$latent, is_smooth)
  # Wild values can make the columns look linear, and gaps can hide them from a test of whole rows.
  is_left_wild <- sum(is_wild & !found$scored) > 1L
  if (is.na(heavy)) found$heavy <- is_left_wild || has_far_rows(x[, is_smooth, drop = FALSE])
  if (found$heavy && any(found$scored)) {
    found$nu <- copula_nu(x[, is_smooth, drop = FALSE])
    found$scored <- among(if (found$nu < plainly_heavy_nu) open else found$scored, function(j) {
      is_not_normal(as_if_t(raw[, j], found$nu), chance, ties$losses[j])
    })
  }
  found
}
