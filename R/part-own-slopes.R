# Each subject's own slopes on the past, which are normal about the common ones. The part has the
# `subjects` that have a row with a past, in the order of the core's series.
#
# The chains keep only the sums of "own_slopes" and of their "own_spreads"; see row_average().

own_slopes_part <- function() {
  list(
    new = function(table, request) {
      if (is.null(own_slopes_fault(table))) list(subjects = unique(window_subjects(table)))
    },
    to_core = own_slopes_to_core, work = own_slopes_work, describe = describe_own_slopes,
    most_draws = function(spec) max(ceiling(own_slopes_round_work / own_slopes_work(spec)), 300)
  )
}

least_sloped_subjects <- 2L
# The typical subject needs this many rows with a past.
least_own_rows <- 2L
# In nanoseconds: the most for one sweep, and for a chain's first round.
max_own_slopes_work <- 5e8
own_slopes_round_work <- 3e9

window_subjects <- function(table) {
  table$subject[series_windows(table$rows$series, table$roles$lags)[, 1L]]
}

slopes_work <- function(subjects, size, lags) {
  past <- size * lags
  subjects * (3000 + size * (500 + past^2 * (25 + past)))
}

own_slopes_work <- function(spec) {
  slopes_work(length(spec$parts$own_slopes$subjects), length(spec$variables), lags_of(spec))
}

# Why all subjects share their slopes; or NULL.
own_slopes_fault <- function(table) {
  roles <- table$roles
  if (!isTRUE(roles$models_people) || is.null(table$subjects) || roles$lags == 0L) {
    return("the textbook model was asked for")
  }
  counts <- tabulate(window_subjects(table))
  if (sum(counts > 0L) < least_sloped_subjects) {
    paste("slopes of their own need", least_sloped_subjects, "subjects")
  } else if (stats::median(counts) < least_own_rows) {
    paste(
      "the series are too short for slopes of their own, which need", least_own_rows,
      "rows with a past"
    )
  } else if (slopes_work(length(counts), table$size, roles$lags) > max_own_slopes_work) {
    "slopes of their own would take too long with so many variables and lags"
  }
}

# The first `fit` on the `past`, less what each subject's own slopes explain. Those are ridge
# estimates, with one spread that comes from the moments of their scores. Left in, they would make
# a subject's rows look alike.
less_own_slopes <- function(fit, past, subject) {
  members <- split(seq_along(subject), subject)
  x <- unit_columns(less_own_means(past, match(subject, unique(subject))))
  e <- replace(fit$residuals, is.na(fit$residuals), 0)
  squares <- lapply(members, function(own) crossprod(x[own, , drop = FALSE]))
  scores <- lapply(members, function(own) crossprod(x[own, , drop = FALSE], e[own, , drop = FALSE]))
  excess <- Reduce(`+`, lapply(scores, function(own) colSums(own^2))) - colSums(rowSums(x^2) * e^2)
  ridge <- sum(unlist(squares)^2) / mean(excess / colMeans(e^2))
  for (s in seq_along(members)[isTRUE(ridge > 0)]) {
    own <- members[[s]]
    inverse <- chol2inv(chol(squares[[s]] + diag(ridge, ncol(x))))
    fit$residuals[own, ] <- fit$residuals[own, ] - x[own, ] %*% (inverse %*% scores[[s]])
    fit$df <- fit$df * (1 - sum(inverse * squares[[s]]) / length(subject))
  }
  fit
}

# The subjects' slopes account for what they have in common, so only a design effect that was given
# also holds for the arrows.
own_slopes_to_core <- function(rows, spec) {
  if (is.null(spec$choices$asked$design_effect)) rows$arrow_design_effect <- 1
  replace(rows, "has_own_slopes", TRUE)
}

# The posterior `means` and standard deviations `sds` of each subject's slopes on the data's scale,
# with a row for each arrow. A subject with no past has those of a new one. `draws` are from
# posterior_draws().
subject_slopes <- function(fit, draws) {
  spec <- fit$spec
  units <- arrow_units(spec)
  common <- summarise_arrows(draws, spec, 0.95)
  shaped <- function(x) matrix(x, length(units), length(spec$parts$means$counts))
  means <- shaped(common$estimate)
  sds <- shaped(sqrt(common$sd^2 + row_average(fit, "squared_own_spreads") * units^2))
  drawn <- row_average(fit, "own_slopes")
  own <- spec$parts$own_slopes$subjects
  means[, own] <- drawn * units
  sds[, own] <- sqrt(pmax(row_average(fit, "squared_own_slopes") - drawn^2, 0)) * units
  list(means = means, sds = sds, deviations = means - common$estimate)
}

describe_own_slopes <- function(spec, fit, ...) {
  ends <- arrow_ends(spec)
  squares <- row_average(fit, "squared_own_spreads") * (arrow_units(spec) * standard_units(spec))^2
  spreads <- sqrt(tapply(squares, ends$from == ends$to, mean))
  sprintf(
    paste(
      "Each subject has slopes of their own, and the temporal edges are the average subject's. In",
      "standard units, slopes vary by %.2f between variables and %.2f on themselves; see",
      "as.data.frame(fit, type = \"subjects\")."
    ),
    spreads[["FALSE"]], spreads[["TRUE"]]
  )
}
