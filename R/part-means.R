# The rows' means: one for each subject, and the effects of covariates. Every spec has this part,
# since one mean is the case of one subject and no covariates. It has
#
#   subject, basis       for each row; the basis spans the covariates, and has no column of ones
#   column, subjects, counts    the subjects' column and labels, if any, and their numbers of rows
#   covariates, course   their recipe, if any; and that of R/part-means-course.R, if one was sought
#   to_coefficients, covariate_means, is_kept, aliases    from covariate_basis()
#   means, slopes        of the first fit: of each subject less the centre, and on the basis
#   spreads              the standard deviation of each variable about that fit
#
# Its block of draws is `parameters`: each variable's location, and then its slopes on the basis.

means_part <- function() {
  list(
    arguments = function(request) {
      c(
        if (!is.null(request$roles$terms)) c(covariates = "`covariates`"),
        if (!is.null(request$roles$keys$subject)) c(subject = "`subject`")
      )
    },
    new = new_means, first_fit = fit_row_means, of_rows = means_of_rows, to_core = means_to_core,
    request = means_request, on_data_scale = parameters_on_data_scale, describe = describe_means,
    estimates = list(covariates = list(intervals = covariate_table, coef = covariate_matrix)),
    loo_fault = function(spec) NULL, read_rows = read_new_means, locate = locate_means,
    simulator = means_simulator
  )
}

new_means <- function(table, request) {
  is_pooled <- is_cross_lagged(table)
  subject <- if (is_pooled) rep(1L, table$n) else as.integer(table$subject)
  counts <- if (is.null(table$subject)) table$n else tabulate(subject)
  course <- if (seeks_course(table, request)) find_course(table, subject)
  covariates <- with_course(table$covariates, course, table)
  basis <- covariate_basis(covariates, subject, !is.null(table$keys$groups))
  c(basis, list(
    subject = subject, column = request$roles$keys$subject,
    subjects = if (!is_pooled) table$subjects, counts = counts,
    covariates = table$covariates$recipe, means = matrix(0, length(counts), table$size),
    slopes = matrix(0, ncol(basis$basis), table$size)
  ), without_null(list(course = course)))
}

# Over all covariance graphs, ranked columns can take no means beyond one, and a course alone must
# not bring those in.
seeks_course <- function(table, request) {
  roles <- request$roles
  has_means <- !is.null(table$subjects) || roles$lags > 0L || !is.null(roles$terms)
  is_cross_lagged(table) || all(
    isTRUE(roles$models_people), !is.null(roles$keys$time), !isTRUE(request$prior_only),
    has_means || !identical(request$family, "full_covariance")
  )
}

fit_row_means <- function(sample) {
  x <- sample$values
  fit <- reweighted(
    function(weights) fit_means(x, sample$parts$means, weights, sample$names),
    sample$weights, sample$reweigh
  )
  check_residuals(fit, colSums(weighted(x, fit$weights)^2, na.rm = TRUE), sample$names)
  sample$parts$means[c("means", "slopes", "spreads")] <- list(
    fit$means, fit$slopes, residual_spreads(fit)
  )
  at <- sample$rows$series$rows
  with_residuals(sample, fit, at, rows = at)
}

means_of_rows <- function(part, rows) {
  replace(part, c("subject", "basis"), list(part$subject[rows], part$basis[rows, , drop = FALSE]))
}

# The subjects' means are taken to vary by at least this share of a variable's spread within them.
least_between_share <- 0.1

# The standard units of the variables, and of the subjects' means if those are normal.
prior_spreads <- function(spec) {
  part <- spec$parts$means
  between <- sqrt(colMeans(part$means^2) + (least_between_share * part$spreads)^2)
  list(spreads = part$spreads, between = if (has_normal_means(spec)) between)
}

means_to_core <- function(rows, spec) {
  part <- spec$parts$means
  offsets <- core_offsets(spec)
  in_units <- function(x) t(t(x) / units_of(spec))
  rows$values <- in_units(spec$values - fitted_rows(part, offsets$means, offsets$slopes))
  rows$covariates <- part$basis
  if (!has_modelled_rows(spec)) {
    return(rows)
  }
  # The chain then draws the means, and so they take no degrees of freedom.
  rows$df <- spec$n / rows$design_effect
  c(rows, lapply(prior_spreads(spec), `/`, units_of(spec)), list(
    subjects = part$subject, subject_count = length(part$counts), offsets = in_units(offsets$means),
    windows = series_windows(spec$rows$series, 0L), starts = series_starts(spec$rows$series, 0L),
    has_heavy_tails = FALSE, counts = as.double(spec$parts$weights$counts)
  ))
}

# Settings are compared relative to their size. Adding 1, the basis's root mean square, keeps
# entries near zero from differing by rounding alone.
means_request <- function(spec) {
  list(spec$parts$means$subject, spec$rows$series$rows, abs(spec$parts$means$basis) + 1)
}

parameters_on_data_scale <- function(draws, spec) {
  if (!is.null(draws$parameters)) {
    offsets <- core_offsets(spec)
    origin <- c(offsets$centres + colMeans(offsets$means), t(offsets$slopes))
    draws$parameters <- origin + draws$parameters * units_of(spec)
  }
  draws
}

describe_means <- function(spec, ...) {
  part <- spec$parts$means
  c(
    if (has_covariates(spec)) {
      paste0(
        "Adjusted for ", list_of(part$covariates$terms$term.labels), " (",
        count_of(covariate_count(spec) - course_count(spec), "term"),
        "); see coef(fit, type = \"covariates\")."
      )
    },
    describe_aliases(part$is_kept), describe_course(spec),
    if (has_subjects(spec)) {
      paste0(
        "Within subjects: ", count_of(length(part$counts), "subject"), " (", part$column, ") with ",
        paste(with_commas(unique(range(part$counts))), collapse = " to "),
        " rows, each with a mean of their own.",
        if (!has_between_graph(spec) && is.null(between_fault(spec))) {
          " For the network of those means, see as.data.frame(fit, type = \"between\")."
        }
      )
    }
  )
}

read_new_means <- function(rows, newdata, spec) {
  part <- spec$parts$means
  if (has_subjects(spec)) {
    labels <- read_key(newdata, part$column, "subject", "newdata")
    check_new_known(stats::setNames(list(labels), part$column))
    by_text <- match(label_text(labels), label_text(part$subjects))
    rows$subject <- ifelse(labels %in% part$subjects, match(labels, part$subjects), by_text)
    rows$subjects <- part$subjects
    refuse_columns(
      unique(labels), is.na(rows$subject[!duplicated(labels)]), "newdata",
      "has subjects whose means the fit does not know", "Fit again with some of their rows."
    )
  }
  if (is_two_waves(spec)) {
    labels <- read_key(newdata, part$column, "subject", "newdata")
    rows$person <- match(labels, unique(labels))
  }
  x <- cbind(
    if (has_covariates(spec)) new_covariates(newdata, part$covariates),
    if (has_course(spec)) new_course_columns(newdata, rows, spec)
  )
  if (!is.null(x)) rows$basis <- on_basis(x, rows$subject, part)
  rows
}

# The posterior `means` of the subjects' means, and their `variances` if the chain drew them.
known_means <- function(spec, fit = NULL) {
  part <- spec$parts$means
  by_subject <- function(x) rep(x, each = length(part$counts))
  drawn <- row_average(fit, "means")
  if (is.null(drawn)) {
    is_completed <- NROW(fit$imputed$cells) > 0L && !has_modelled_rows(spec)
    centres <- if (is_completed) completed_means(fit) else spec$centres %||% 0
    return(list(means = part$means + by_subject(centres)))
  }
  offsets <- core_offsets(spec)
  units <- by_subject(units_of(spec))
  means <- offsets$means + by_subject(offsets$centres) + drawn * units
  if (!has_normal_means(spec)) means[has_open_mean(spec)] <- NA
  variances <- pmax(row_average(fit, "squared_means") - drawn^2, 0) * units^2
  list(means = means, variances = matrix(variances, nrow(means)))
}

# About one mean, latent cells leave that of the completed data, which needs no draws.
uses_parameters <- function(draws, spec) {
  !is.null(draws$parameters) && (has_modelled_rows(spec) || !is.null(draws$slopes))
}

# The location and then the slopes of draw `d`, with a column for each variable.
parameter_matrix <- function(draws, spec, d = 1L) {
  matrix(draws$parameters[, d], ncol = length(spec$variables), byrow = TRUE)
}

# The variance of each row's fitted mean, over that of a row.
leverages <- function(rows, spec) {
  1 / spec$parts$means$counts[rows$subject] + rowSums(rows$basis^2) / spec$n
}

# Without `draws`, the means are taken as known.
locate_means <- function(setting, spec, fit, draws) {
  part <- spec$parts$means
  rows <- setting$rows
  known <- known_means(spec, fit)
  means <- replace(known$means, has_open_mean(spec), NA)
  if (!uses_parameters(draws, spec)) {
    return(c(setting, list(
      locations = fitted_rows(rows, means, part$slopes), inputs = rows$basis[, 0L, drop = FALSE],
      inflation = 1 + design_effect_of(spec) * leverages(rows, spec) * !is.null(draws)
    )))
  }
  c(setting, list(
    locations = means[rows$subject, , drop = FALSE], inputs = cbind(1, rows$basis),
    inflation = 1 + has_subjects(spec) / part$counts[rows$subject],
    coefficients = lapply(seq_len(draw_count(draws)), function(d) {
      parameters <- parameter_matrix(draws, spec, d)
      parameters[1L, ] <- if (has_subjects(spec)) 0 else parameters[1L, ] - means
      parameters
    }),
    extra = if (has_subjects(spec)) {
      extra_variances(known$variances, draws, spec)[rows$subject, , drop = FALSE]
    }
  ))
}

# Missing and ranked cells say less of a subject's mean than the inflation supposes. With lags, the
# mean matters only as far as the variable does not follow its own past.
extra_variances <- function(variances, draws, spec) {
  supposed <- outer(1 / spec$parts$means$counts, rowMeans(variance_draws(draws, spec)))
  pmax(variances * rep((1 - persistence(draws, spec))^2, each = nrow(variances)) - supposed, 0)
}

# What a draw leaves out of the means is drawn here, given the precision matrix with this Cholesky
# `factor`.
means_simulator <- function(spec, fit, rows) {
  part <- spec$parts$means
  known <- known_means(spec, fit)
  function(inner, n, draw, factor) {
    noisy <- function(x, counts) {
      x + normal_rows(nrow(x), factor) * sqrt(design_effect_of(spec) / counts)
    }
    means <- known$means
    if (uses_parameters(draw, spec)) {
      parameters <- parameter_matrix(draw, spec)
      slopes <- parameters[-1L, , drop = FALSE]
      means <- if (has_subjects(spec)) {
        means + sqrt(known$variances) * stats::rnorm(length(means))
      } else {
        parameters[1L, , drop = FALSE]
      }
    } else {
      if (!is.null(spec$centres) && is.null(draw$slopes)) means <- noisy(means, part$counts)
      slopes <- noisy(part$slopes, spec$n)
    }
    fitted_rows(rows, means, slopes) + inner(n)
  }
}
