# Normal scores: some `columns` are replaced by an increasing function of themselves, which has the
# same mean and variance, and the margin that the model expects. Under heavy tails, that is
# Student's t with `nu` degrees of freedom.
#
# Each of the `maps` is a margin_of() the column, with the `scores` of its values. A coarse one has
# the `cuts` between those too, so that it only ever gives back values that occur.

scores_part <- function() {
  list(
    new = function(table, request) {
      columns <- which(request$margins == "scores")
      if (length(columns) > 0L) list(columns = columns, nu = request$scores_nu %||% Inf)
    },
    prepare = with_scores, request = function(spec) NULL, loo_fault = function(spec) NULL,
    describe = function(spec, ...) {
      given <- spec$variables[is_scored(spec) & !spec$choices$is_open]
      if (length(given) > 0L) paste0("Columns treated by normal scores: ", list_of(given), ".")
    },
    locate = locate_scores,
    simulator = function(spec, fit, rows) {
      function(inner, n, ...) {
        x <- inner(n)
        for (j in which(is_scored(spec))) x[, j] <- from_scores(x[, j], score_map_of(spec, j))
        x
      }
    }
  )
}

with_scores <- function(sample) {
  part <- sample$parts$scores
  values <- sample$values
  rows <- if (has_row_means(sample)) sample$parts$means
  for (j in part$columns) {
    map <- score_map(values[, j], rows, sample$parts$weights$counts, part$nu)
    values[, j] <- to_scores(values[, j], map)
    part$maps <- c(part$maps, list(map))
  }
  sample$parts$scores <- part
  replace(sample, "values", list(values))
}

# NULL for a variable that has none.
score_map_of <- function(spec, j) {
  part <- spec$parts$scores
  if (j %in% part$columns) part$maps[[match(j, part$columns)]]
}

# Values beyond those of the data count as the nearest.
to_scores <- function(x, map) {
  stats::approx(map$values, map$scores, x, rule = 2L, ties = "ordered")$y
}

from_scores <- function(scores, map) {
  if (is.null(map)) {
    scores
  } else if (map$is_coarse) {
    map$values[1L + findInterval(scores, map$cuts)]
  } else {
    stats::approx(map$scores, map$values, scores, rule = 2L, ties = "ordered")$y
  }
}

# Where `rows` have means of their own, the model's margin is a mixture about those. The means and
# the scores are then found in turn, this many times.
scoring_rounds <- 8L

score_map <- function(x, rows, weights, nu) {
  map <- margin_of(x, weights)
  quantiles <- function(shares) stats::qt(shares, nu)
  for (round in seq_len(if (is.null(rows)) 0L else scoring_rounds)) {
    scores <- to_scores(x, c(map, list(scores = quantiles(map$middle))))
    residuals <- drop(fit_means(cbind(scores), rows, weights)$residuals)
    quantiles <- mixture_quantiles(scores - residuals, residuals, nu)
  }
  scores <- to_scores(x, c(map, list(scores = quantiles(map$middle))))
  own <- weighted_moments(x, weights)
  like_column <- function(y, moments) own[1L] + own[2L] * (y - moments[1L]) / moments[2L]
  map$scores <- like_column(quantiles(map$middle), weighted_moments(scores, weights))
  if (map$is_coarse) {
    untied <- quantiles(stats::ppoints(min(length(x), 1000L), 3 / 8))
    map$cuts <- like_column(quantiles(map$below), weighted_moments(untied))
  }
  map
}

weighted_moments <- function(x, weights = NULL) {
  weights <- rep_len(weights %||% 1, length(x))
  centre <- stats::weighted.mean(x, weights, na.rm = TRUE)
  c(centre, sqrt(stats::weighted.mean((x - centre)^2, weights, na.rm = TRUE)))
}

# The quantile function of one of the `means` plus noise with the spread of the `residuals`.
mixture_quantiles <- function(means, residuals, nu) {
  spread <- if (is.finite(nu)) {
    stats::quantile(abs(residuals), 0.8, na.rm = TRUE, names = FALSE) / stats::qt(0.9, nu)
  } else {
    sqrt(mean(residuals^2, na.rm = TRUE))
  }
  nodes <- seq(-5.5, 5.5, by = 0.125)
  centres <- stats::quantile(means, stats::ppoints(100L), na.rm = TRUE, names = FALSE)
  points <- outer(max(spread, 1e-6) * stats::qt(stats::pnorm(nodes), nu), centres, `+`)
  order <- order(points)
  masses <- rep(stats::dnorm(nodes), length(centres))[order]
  scores <- stats::qnorm((cumsum(masses) - masses / 2) / sum(masses))
  function(shares) {
    stats::approx(scores, points[order], stats::qnorm(shares), rule = 2L, ties = "ordered")$y
  }
}

locate_scores <- function(setting, spec, fit, draws) {
  for (j in which(is_scored(spec))) {
    setting$x[, j] <- to_scores(setting$x[, j], score_map_of(spec, j))
    if (!is.null(setting$latent)) setting$latent[, j] <- setting$x[, j]
  }
  predict <- setting$predict
  setting$predict <- function(setting, precisions) {
    fields <- prediction_fields(setting$level)
    targets <- intersect(unlist(setting$targets), which(is_scored(spec)))
    # A mean on the data's scale needs the spread of the scores. At level 0, that alone is found.
    if (length(targets) > 0L) setting$level <- setting$level %||% (has_heavy_tails(spec) / 2)
    prediction <- predict(setting, precisions)
    for (j in targets) {
      own <- lapply(prediction, function(x) x[, spec$variables[j]])
      own <- unscored_prediction(own, score_map_of(spec, j), setting$level)
      for (field in fields) prediction[[field]][, spec$variables[j]] <- own[[field]]
    }
    prediction[fields]
  }
  setting
}

# The ends of an interval go through the map. The moments are those of normal scores with the
# predicted mean and spread.
unscored_prediction <- function(own, map, level) {
  spread <- own$sd
  if (level > 0) spread <- pmin(spread, (own$upper - own$lower) / stats::qnorm((1 + level) / 2) / 2)
  nodes <- seq(-4.5, 4.5, by = 0.1)
  masses <- stats::dnorm(nodes) / sum(stats::dnorm(nodes))
  values <- from_scores(own$estimate + outer(spread, nodes), map)
  dim(values) <- c(length(spread), length(nodes))
  estimate <- drop(values %*% masses)
  sd <- sqrt(drop((values - estimate)^2 %*% masses))
  c(
    list(estimate = estimate, sd = sd), lapply(own[c("lower", "upper")], from_scores, map),
    lapply(own[c("mcse", "mcse_lower", "mcse_upper")], `*`, sd / spread)
  )
}
