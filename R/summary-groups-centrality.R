# Differences in centrality between groups.
#
# A larger group shows more of its weak edges, and a smaller one has noisier edges. So the posterior
# means of a measure differ with the groups' sizes, even where the networks are the same. A *gap*
# is free of that. It is a list with each variable's `estimate` of the first group less the second,
# its sampling `variance`, a further variance for the `doubt` about which edges differ, and its
# Monte Carlo variance, or `noise`, if it came from one scatter matrix. It may have a `limit` on
# its size.

# So many draws give the posterior's part in a gap to about 2% of its spread.
gap_draws <- 2000L

compare_groups <- function(fits, measures, node_groups, level) {
  scores <- group_scores(fits)
  effects <- lapply(fits, effect_draws, gap_draws)
  draws <- lapply(fits, centrality_draws, measures, node_groups, gap_draws)
  compared <- pairs_by_rows(length(fits))
  bind_rows(lapply(seq_len(nrow(compared)), function(k) {
    two <- compared[k, ]
    own <- paired_scores(scores[two], fits[[1L]]$spec, k)
    changes <- difference_draws(effects[[two[1L]]], effects[[two[2L]]])
    differing <- edge_comparison(changes, own, length(fits))(1L, 1L)
    common <- common_edges(own, differing$probability)
    bind_rows(lapply(measures, function(measure) {
      sums <- summed_measures[[measure]]
      gap <- if (is.null(sums)) {
        predictability_gap(fits[two], own, differing$probability)
      } else {
        summed_gap(sums, node_groups, effects[two], own, common, differing)
      }
      # The groups' draws come from one joint chain, so those with the same number belong together.
      gaps <- draws[[two[1L]]][[measure]] - draws[[two[2L]]][[measure]]
      data.frame(
        variable = fits[[1L]]$spec$variables, measure, first = names(fits)[two[1L]],
        second = names(fits)[two[2L]],
        gap_columns(gap, gaps, ncol(scores[[1L]]$scatters), isTRUE(sums$is_count), level)
      )
    }))
  }))
}

# A gap is taken as normal, and as no more certain than the posterior's `draws` of it. A count is
# that normal variable, rounded.
gap_columns <- function(gap, draws, scatters, is_count, level) {
  posterior <- summarise_with_errors(draws, level)
  noise <- gap$noise / scatters
  spread <- sqrt(pmax(gap$variance, posterior$sd^2) + gap$doubt + noise)
  reach <- stats::qnorm((1 + level) / 2) * spread
  limit <- min(gap$limit, Inf)
  held <- function(x) pmin(pmax(x, -limit), limit)
  shown <- if (is_count) round else held
  # The rounding of a count allows for ties. Other measures tie where neither group has an edge.
  untied <- if (is_count) 1 else rowMeans(draws != 0)
  above_zero <- function(centre) {
    untied * stats::pnorm(is_count / 2, centre, spread, lower.tail = FALSE)
  }
  list(
    estimate = held(gap$estimate), mcse = sqrt(posterior$mcse^2 + noise),
    lower = shown(gap$estimate - reach), upper = shown(gap$estimate + reach),
    greater = above_zero(gap$estimate), less = above_zero(-gap$estimate)
  )
}

# Pairs with a smaller share of common_edges() are left out, which keeps each variable's sum short.
least_share <- 0.01

# For one of `summed_measures`. As far as an edge is `differing`, it adds what the posterior's
# `effects` say, and otherwise what the `common` edges do, which is zero on average if it is equal.
summed_gap <- function(measure, node_groups, effects, scores, common, differing) {
  size <- nrow(scores[[1L]]$rows$r)
  pairs <- all_pairs(size)
  counted <- counted_edges(measure, pairs, node_groups)
  means <- lapply(effects, function(own) {
    counted * sum_by(measure$term(own$values), own$pairs, own$pair_count) / own$count
  })
  parts <- Map(function(own, edges) {
    weights <- counted * edges$shares * (edges$shares > least_share) * measure$slope(edges$signs)
    c(list(terms = weights * edges$effects), node_sum_variances(own, pairs, weights))
  }, scores, common)
  if_equal <- parts[[1L]]$terms - parts[[2L]]$terms
  shifts <- means[[1L]] - means[[2L]] - if_equal
  # The means already allow for the chance that neither group has the edge.
  chances <- ifelse(differing$either > 0, pmin(differing$probability / differing$either, 1), 0)
  by_node <- function(x) sum_by(c(x, x), c(pairs), size)
  c(joint_variances(parts), list(
    estimate = by_node(if_equal + chances * shifts),
    doubt = by_node(chances * (1 - chances) * shifts^2)
  ))
}

# sum_variances() over the pairs of each variable in turn.
node_sum_variances <- function(scores, pairs, weights) {
  kept <- which(weights != 0)
  own_rows <- split(c(kept, kept), factor(pairs[kept, ], seq_len(nrow(scores$rows$r))))
  variances <- vapply(unname(own_rows), function(rows) {
    if (length(rows) == 0L) c(0, 0) else sum_variances(scores, pairs, rows, weights[rows])
  }, c(0, 0))
  list(within = variances[1L, ], between = variances[2L, ])
}

# `most` is that of without_pull().
joint_variances <- function(parts, most = Inf) {
  total <- function(f) f(parts[[1L]]) + f(parts[[2L]])
  list(
    variance = total(function(part) whole_variance(part$within, part$between)),
    noise = total(function(part) {
      ratio <- ifelse(part$between > 0, part$between / part$within, 0)
      part$between * (1 + pmin(ratio, most))^2
    })
  )
}

# A predictor needs this much partial correlation, or probability of a difference.
least_predictor <- 0.01

# Both groups regress each variable on the same others. These are chosen on the two together, so
# that the choice flatters neither more than the other.
predictability_gap <- function(fits, scores, differing) {
  df <- vapply(fits, function(fit) fit$spec$df, 0)
  partials <- Map(function(own, df) df * stats::cov2cor(own$rows$precision), scores, df)
  merits <- abs(partials[[1L]] + partials[[2L]]) / sum(df) + pair_matrix(fits[[1L]], differing)
  diag(merits) <- 0
  predictors <- apply(merits, 2L, simplify = FALSE, function(x) {
    utils::head(order(-x), min(scores[[1L]]$most, sum(x > least_predictor)))
  })
  parts <- Map(function(own, df) {
    covariance <- chol2inv(chol(own$rows$precision))
    found <- vapply(seq_along(predictors), function(j) {
      unexplained_share(own, covariance, df, j, predictors[[j]])
    }, numeric(3L))
    list(share = found[1L, ], within = found[2L, ], between = found[3L, ])
  }, scores, df)
  gap <- joint_variances(parts, max_share_pull)
  # Another run may take or leave a predictor that is near the limit, and with it a square of noise.
  is_marginal <- abs(merits / least_predictor - 1) < 1 / 4
  gap$noise <- gap$noise + unname(colSums(is_marginal)) * sum(1 / df^2) / 2
  c(gap, list(estimate = parts[[2L]]$share - parts[[1L]]$share, doubt = 0, limit = 1))
}

# Near an R squared of zero the pull of latent cells is not linear, and undoing all of it would give
# nonsense where most of a variable is unseen. The variance still has it all.
max_share_pull <- 1

# One less the adjusted R squared of variable `j` on those that are `given`, and its variances
# within and between the scatter matrices. `covariance` is the fitted matrix.
unexplained_share <- function(scores, covariance, df, j, given) {
  if (length(given) == 0L) {
    return(c(1, 0, 0))
  }
  used <- c(given, j)
  last <- length(used)
  share_in <- function(x) chol(matrix(x, last))[last, last]^2 / x[last^2]
  cells <- outer(used, used, function(a, b) choose(pmax(a, b), 2L) + pmin(a, b))
  left <- df - length(given)
  shares <- apply(scores$scatters[cells, , drop = FALSE], 2L, share_in) * df / left
  fitted <- share_in(covariance[used, used])
  # The log of the share is, to first order, the mean of each row's squared residual less its
  # squared value, both standardised.
  of_row <- 4 * (1 - fitted)
  values <- scores$rows$values
  if (!is.null(values)) {
    squares <- stats::.lm.fit(values[, given, drop = FALSE], values[, j])$residuals^2
    of_row <- max(of_row, stats::var(squares / mean(squares) - values[, j]^2), na.rm = TRUE)
  }
  # The second term is all that is left where the predictors explain nothing.
  within <- fitted^2 * (of_row + 2 * length(given) / df) / left
  between <- max(stats::var(shares), 0, na.rm = TRUE)
  c(without_pull(mean(shares), fitted, within, between, max_share_pull), within, between)
}
