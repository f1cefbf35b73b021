# Hidden factors. The part has whether their number `is_learned`, and their `first_loadings`, with a
# column for each that the chain holds. Under "auto", most of those shrink to nothing.
#
# The block of draws is `factors`: how many are strong. The chains keep only a sum for the loadings.
#
# The many variables of a wide table leave no doubt about the `scores`. So after the first look of
# R/run-factors.R, its part holds those fixed, and its chains take them as covariates.

hidden_part <- function() {
  list(
    arguments = function(request) if (!is.null(request$hidden)) c(hidden = "`hidden`"),
    new = function(table, request) {
      if (!is.null(request$hidden)) {
        list(is_learned = request$hidden == "auto", asked = request$hidden)
      }
    },
    first_fit = without_factors, needs_rows = TRUE, is_modelled = TRUE,
    to_core = hidden_to_core,
    request = function(spec) list(spec$parts$hidden$asked, held_factors(spec)),
    work = function(spec) spec$n * hidden_work(spec, held_factors(spec)),
    goal = list(se = 0.01, cheap_se = 0.005),
    fields = function(fit) list(hidden = factor_probabilities(fit)), describe = describe_hidden,
    estimates = list(loadings = list(point = loadings_of, intervals = function(...) {
      abort("argument", "Loadings are known only up to a rotation, and have no intervals.")
    })),
    loo_fault = function(spec) "cannot take `hidden`, since a fit keeps no draws of its loadings.",
    whole_precisions = with_factors
  )
}

# NULL for none.
read_hidden <- function(hidden) {
  if (identical(hidden, "auto")) {
    return(hidden)
  }
  if (!is_number(hidden) || hidden != round(hidden) || hidden < 0 || hidden > max_factors) {
    refuse(hidden, "hidden", paste("\"auto\", or a whole number from 0 to", max_factors))
  }
  if (hidden > 0) as.integer(hidden)
}

max_factors <- 60L
# Under "auto", the chain holds so many more than the data seem to have, or a third more, but no
# more than this share of the variables or of the rows.
spare_factors <- 2L
most_factors_share <- 1 / 3

held_factors <- function(spec) ncol(spec$parts$hidden$first_loadings)

has_fixed_scores <- function(spec) !is.null(spec$parts$hidden$scores)

# Of one row.
hidden_work <- function(spec, count) {
  size <- length(spec$variables)
  dense <- if (is_wide(spec)) 0 else 0.1 * size^2 * (1 + size / spec$n)
  size * (8 + 1.5 * count) + count * (40 + 4 * count) + dense
}

# The first fit, less the factors. Their scores come from R/run-factors.R, and until then from the
# leading principal components. The chain also holds some spare ones, which begin small.
without_factors <- function(sample) {
  spreads <- residual_spreads(sample)
  in_units <- function(x) x * rep(spreads, each = nrow(x))
  x <- replace(sample$residuals, is.na(sample$residuals), 0)
  x <- x / rep(spreads, each = nrow(x))
  df <- max(sample$df)
  scores <- sample$table$factor_scores[sample$at, , drop = FALSE]
  found <- if (is.null(scores)) {
    plain_components(x, sample$weights, df)
  } else {
    regressed_factors(x, scores, sample$weights)
  }
  sample$residuals <- sample$residuals - in_units(found$effects)
  if (is_wide(sample) && !is.null(scores)) {
    sample$parts$hidden$first_loadings <- spreads * found$loadings
    sample$parts$hidden$scores <- sample$table$factor_scores
    return(replace(sample, "df", list(sample$df - ncol(scores))))
  }
  count <- held_count(sample$parts$hidden$asked, ncol(found$loadings), min(df, ncol(x)))
  spare <- spare_size * matrix(fixed_noise(ncol(x) * count), ncol(x))
  loadings <- cbind(found$loadings, spare)[, seq_len(count), drop = FALSE]
  sample$parts$hidden$first_loadings <- spreads * loadings
  sample
}

spare_size <- 0.02

# The `loadings` of the components beyond the threshold of Gavish and Donoho (2014), and the
# `effects` whose removal leaves noise in their place.
plain_components <- function(x, weights, df) {
  ranks <- sort(c(df, ncol(x)))
  parts <- La.svd(weighted(x, weights), 0L, min(ranks[1L], max_factors))
  values <- parts$d[seq_len(ranks[1L])]
  ratio <- ranks[1L] / ranks[2L]
  limit <- stats::median(values) * (1.43 + ratio * (1.82 + ratio * (0.56 * ratio - 0.95)))
  plain <- seq_len(min(sum(values > limit), max_factors))
  axes <- signed_axes(t(parts$vt[plain, , drop = FALSE]))
  spread <- sqrt(sum(values[values <= limit]^2) / (ncol(x) - ncol(axes)) / df)
  list(
    loadings = axes * rep(values[plain] / sqrt(df), each = nrow(axes)),
    effects = tcrossprod(x %*% axes - spread * fixed_noise(nrow(x) * ncol(axes)), axes)
  )
}

# The signs of singular vectors differ between libraries.
signed_axes <- function(axes) axes * rep(sign(colSums(axes^3) + 1e-12), each = nrow(axes))

regressed_factors <- function(x, scores, weights) {
  slopes <- qr.coef(qr(weighted(scores, weights)), weighted(x, weights))
  slopes <- matrix(replace(slopes, is.na(slopes), 0), ncol(scores), ncol(x))
  list(loadings = t(slopes), effects = scores %*% slopes)
}

# `rank` is the lesser of the numbers of variables and of rows.
held_count <- function(asked, plain, rank) {
  is_learned <- asked == "auto"
  most <- min(floor(if (is_learned) most_factors_share * rank else (rank - 1) / 2), max_factors)
  if (most < if (is_learned) 1L else asked) {
    count <- if (is_learned) 1L else asked
    abort(
      "argument", "`hidden` cannot tell ", count_of(count, "factor"), " from the graph with so ",
      "few variables or rows: that takes ", 2L * count + 1L, " of each. Lower `hidden`."
    )
  }
  if (is_learned) min(plain + max(spare_factors, plain %/% 3L), most) else asked
}

# Scores are to be fixed only where their factor is so many times as strong as the least.
fixed_strength_multiple <- 3

# A factor's *strength* is L'KL. Below the root of variables over rows, no method can tell it from
# noise (Baik et al. 2005). The prior expects about one factor above that.
hidden_to_core <- function(rows, spec) {
  size <- length(spec$variables)
  count <- held_factors(spec)
  if (has_fixed_scores(spec)) {
    rows$covariates <- cbind(rows$covariates, spec$parts$hidden$scores)
    return(c(rows, score_count = count))
  }
  rows$first_loadings <- spec$parts$hidden$first_loadings / units_of(spec)
  rows$factor_scale <- sqrt(sqrt(size / spec$df) / size) / (count + 1)
  rows$least_strength <- sqrt(size / spec$df) * if (is_wide(spec)) fixed_strength_multiple else 1
  # Each factor's loadings count as a row, but for those of a wide table.
  replace(rows, "df", rows$df + (!is_wide(spec)) * count / rows$design_effect)
}

# By their number, from 0.
factor_probabilities <- function(fit) {
  count <- held_factors(fit$spec)
  is_drawn <- fit$spec$parts$hidden$is_learned && !has_fixed_scores(fit$spec)
  drawn <- if (is_drawn) fit$draws$factors else count
  log_weights <- if (length(drawn) > 1L) fit$draws$log_weights
  weights <- rep_len(exp((log_weights %||% 0) - max(log_weights %||% 0)), length(drawn))
  stats::setNames(sum_by(weights, drawn + 1L, count + 1L) / sum(weights), 0:count)
}

# The principal axes of the covariances that the factors add, for their most probable number.
loadings_of <- function(fit) {
  spec <- fit$spec
  if (!has_factors(spec)) {
    abort("argument", "The fit has no hidden factors. Fit with `hidden = \"auto\"` for those.")
  }
  count <- which.max(fit$hidden) - 1L
  if (count == 0L) {
    return(matrix(0, length(spec$variables), 0L, dimnames = list(spec$variables, NULL)))
  }
  loadings <- if (has_fixed_scores(spec)) spec$parts$hidden$first_loadings else mean_loadings(fit)
  # Only the differences between the loadings of shares are known.
  shares <- spec$parts$amounts$columns
  loadings[shares, ] <- scale(loadings[shares, , drop = FALSE], scale = FALSE)
  axes <- svd(loadings / spec$parts$means$spreads)
  sizes <- outer(spec$parts$means$spreads, axes$d)
  loadings <- (signed_axes(axes$u) * sizes)[, seq_len(count), drop = FALSE]
  dimnames(loadings) <- list(spec$variables, paste0("factor", seq_len(count)))
  loadings
}

# The chains sum the factors' covariances times the first loadings, from which Nystrom's formula
# recovers them.
mean_loadings <- function(fit) {
  spec <- fit$spec
  first <- spec$parts$hidden$first_loadings / units_of(spec)
  sums <- matrix(row_average(fit, "factor_covariances"), nrow(first))
  inner <- crossprod(first, sums)
  scales <- 1 / sqrt(diag(inner))
  root <- chol((inner + t(inner)) / 2 * tcrossprod(scales) + diag(least_ridge, ncol(first)))
  t(backsolve(root, t(sums) * scales, transpose = TRUE)) * units_of(spec)
}

describe_hidden <- function(spec, fit, ...) {
  count <- which.max(fit$hidden) - 1L
  is_learned <- spec$parts$hidden$is_learned
  chance <- if (is_learned) sprintf(" (probability %.2f; see fit$hidden)", max(fit$hidden))
  if (is_learned && has_fixed_scores(spec)) chance <- " (as a first run found)"
  if (count == 0L) {
    return(paste0("Hidden factors: none", chance, "."))
  }
  is_full <- is_learned && count == held_factors(spec) && !has_fixed_scores(spec)
  paste0(
    "Hidden factors: ", count, chance %||% ", as given", ". The edges are those given the ",
    "factors; see coef(fit, type = \"loadings\").",
    if (is_full) " That is all that were tried, and there may be more."
  )
}

# A new row's scores are unknown, so its precision matrix is that of the factors and the rest
# together. The loadings are taken as known.
with_factors <- function(precisions, fit) {
  loadings <- loadings_of(fit)
  lapply(precisions, function(K) {
    pulls <- K %*% loadings
    inner <- diag(ncol(loadings)) + crossprod(loadings, pulls)
    if (ncol(loadings) == 0L) K else K - pulls %*% solve(inner, t(pulls))
  })
}

# What the factors and any levels add to the rows in a chain's last state, in the core's units.
hidden_effects <- function(fit, chain) {
  state <- fit$state$rows[[chain]]
  if (is.null(state$rows.hidden.scores)) {
    return(0)
  }
  scores <- matrix(state$rows.hidden.scores, fit$spec$n)
  tcrossprod(scores, matrix(state$rows.hidden.loadings, ncol = ncol(scores)))
}
