# Columns that copy or sum others, exactly or but for rounding.

# A sum is nearly constant if its variance is below this share of that of its terms together. Two
# measurements with a correlation of -0.99 leave twice as much. More may be left where the terms
# look like parts of a whole, and far less if the terms need weights.
near_sum_shares <- c(plain = 0.005, parts = 0.1, weighted = 1e-4)
# Where a series is smooth, each column is near the mean of its neighbours. So a sum must also leave
# under this share of what the closest of its terms leaves alone.
near_copy_gain <- 0.02
# The chance that luck alone makes one sum seem that constant.
near_sum_chance <- 1e-4
# A term that moves a column by less than this share of its spread is no part of a sum for it.
least_term <- 0.02
# Among fewer rows than this, and two for each column, few-valued columns often agree by luck.
least_rows_for_coarse <- 20

# An identity is let through if any of its columns was in I(), and another is then looked for.
find_collinear <- function(data, joint) {
  found <- find_identity(data, joint) %||% find_rounded_mean(data, joint)
  excused <- found$columns[!data$is_checked[found$columns]]
  if (length(excused) == 0L) {
    return(found)
  }
  joint$correlations[excused, ] <- joint$correlations[, excused] <- 0
  diag(joint$correlations) <- 1
  find_collinear(data, joint)
}

find_identity <- function(data, joint) {
  # No sum has a smaller share than the least eigenvalue, which settles most tables at once.
  least_share <- near_sum_shares[[if (is.null(data$values)) "plain" else "parts"]]
  if (is.null(joint) || (joint$is_invertible && is_definite(joint$correlations, least_share))) {
    return(NULL)
  }
  dependent <- collinear_columns(joint$correlations, joint$df)
  near_sum <- Find(Negate(is.null), lapply(candidate_sums(joint), find_near_sum, data, joint))
  if (!is.null(near_sum)) {
    if (length(dependent) == 0L || !could_be_luck(dependent, data, joint)) near_sum
  } else if (length(dependent) > 0L && !could_be_luck(dependent, data, joint)) {
    finding("collinear", dependent, size = 0, cause = "copies")
  }
}

# A mean that was rounded to a whole number can leave a fifth of its variance, but is never over a
# half from that of its terms. That is no luck if the terms differ by 2 or more in this many rows.
least_telling_rows <- 20L

find_rounded_mean <- function(data, joint) {
  is_whole <- data$profile$is_whole & data$is_checked
  if (!isTRUE(joint$is_invertible) || sum(data$profile$is_whole) < 4L) {
    return(NULL)
  }
  inverse <- ridged_inverse(joint$correlations)
  x <- data$values[utils::head(joint$rows %||% seq_len(data$n), 1000L), , drop = FALSE]
  for (j in utils::head(intersect(order(-diag(inverse)), which(is_whole)), 5L)) {
    slopes <- replace(-inverse[, j] / joint$spreads, j, 0)
    for (terms in list(which(slopes > max(slopes) / 3), seq_len(data$size)[-j])) {
      if (is_rounded_mean(x[, j], x[, terms, drop = FALSE])) {
        return(finding("collinear", c(j, terms), cause = "derived"))
      }
    }
  }
}

is_rounded_mean <- function(y, terms) {
  ncol(terms) >= 3L && all(abs(y - rowMeans(terms)) <= 0.5) &&
    sum(apply(terms, 1L, function(row) diff(range(row)) >= 2)) >= least_telling_rows
}

# Rounded values on a few complete rows can agree by luck, and so can few-valued ones on more.
could_be_luck <- function(dependent, data, joint) {
  if (is.null(data$values)) {
    return(FALSE)
  }
  is_coarse <- all(data$profile$is_whole[dependent], !is.na(data$profile$levels[dependent]))
  if (!is_coarse) {
    return(joint$df < min(data$df, data$size + 5, least_rows_for_coarse))
  }
  # The chance of a copy by luck is about the number of pairs of columns, over the number of ways to
  # arrange a column's values.
  log_ways <- apply(data$values[, dependent], 2L, function(x) {
    lfactorial(sum(!is.na(x))) - sum(lfactorial(table(x)))
  })
  joint$df < least_rows_for_coarse + 2 * length(dependent) ||
    2 * log(data$size) - max(log_ways) > log(near_sum_chance)
}

# With few rows every set of many columns is dependent, so only copies stand out. With barely more
# rows than columns, luck brings a set close to that.
collinear_columns <- function(correlations, df) {
  size <- nrow(correlations)
  if (df >= size) {
    degenerate_variables(correlations, if (df >= 1.2 * size + 5) identity_share else 1e-10)
  } else {
    which(colSums(abs(correlations) > 1 - 1e-10) > 1L)
  }
}

# Weights for the columns, in their own units: those that nearly cancel the best explained columns,
# those that make one of these or an outer column the sum or mean of others, and ones for all.
candidate_sums <- function(joint) {
  size <- length(joint$spreads)
  inverse <- if (joint$is_invertible) ridged_inverse(joint$correlations)
  explained <- if (joint$is_invertible) utils::head(order(-diag(inverse)), 5L)
  regressions <- lapply(explained, function(j) {
    standardised <- inverse[, j] / inverse[j, j]
    standardised * (abs(standardised) > least_term) * joint$spreads[j] / joint$spreads
  })
  total_of <- function(j, terms, divisor) replace(-terms / divisor, j, 1)
  means <- Map(function(j, weights) {
    terms <- weights < min(weights) / 2
    total_of(j, terms, max(sum(terms), 1L))
  }, explained, regressions)
  totals <- Map(total_of, c(1L, size), list(rep(TRUE, size)), rep(c(1L, size - 1L), each = 2L))
  c(lapply(regressions, round), means, totals, list(rep(1, size)), regressions)
}

# Its size is the share of variance that the sum leaves. A derived column comes first.
find_near_sum <- function(weights, data, joint) {
  terms <- which(weights != 0)
  weights <- weights[terms]
  scaled <- weights * joint$spreads[terms]
  variance <- sum(scaled * joint$correlations[terms, terms] %*% scaled)
  is_mean <- length(terms) > 2L && sum(weights == -1 / (length(terms) - 1L)) == length(terms) - 1L
  is_plain <- is_mean || all(abs(weights) == 1)
  df <- joint$df - if (is_plain) 0 else length(terms) - 1
  share <- variance / sum(scaled^2) * joint$df / stats::qchisq(near_sum_chance, df)
  if (length(terms) < 2L || !isTRUE(share < max(near_sum_shares))) {
    return(NULL)
  }
  if (all(weights == 1)) {
    if (share < near_sum_shares[["plain"]] || look_like_shares(terms, data, joint)) {
      finding("collinear", terms, size = share, cause = "constant_sum")
    }
  } else if (is_derived(weights, share, is_plain)) {
    derived <- terms[which.max(abs(scaled))]
    others <- setdiff(terms, derived)
    nearest <- joint$spreads[derived]^2 * (1 - max(joint$correlations[derived, others]^2))
    if (variance > near_copy_gain * nearest * max(weights[terms == derived]^2, 1e-300)) {
      return(NULL)
    }
    finding("collinear", union(derived, terms), size = share, cause = "derived")
  }
}

is_derived <- function(weights, share, is_plain) {
  is_total <- is_plain && min(sum(weights < 0), sum(weights > 0)) == 1L
  limit <- near_sum_shares[[if (is_total) "plain" else "weighted"]]
  share < limit && length(weights) >= 4L - is_total
}

look_like_shares <- function(terms, data, joint) {
  are_parts <- length(terms) >= 3L && !is.null(data$profile) && all(data$profile$least[terms] >= 0)
  are_parts || any(abs(sum(joint$means[terms]) / c(1, 100) - 1) < 0.005)
}

# Two columns count as copies only on this many common rows, since on fewer they agree by luck.
least_copy_rows <- c(gaussian = 4, ranked = 10)

# Without a D, nothing keeps the covariance matrix from the singular one that fits such columns.
check_not_collinear <- function(sample) {
  data <- checked_data(sample)
  joint <- joint_moments(data)
  dependent <- if (!is.null(joint)) collinear_columns(joint$correlations, joint$df)
  if (has_cells(data)) {
    dependent <- setdiff(dependent, which(is_ranked(data)))
    if (length(dependent) < 2L || could_be_luck(dependent, data, joint)) {
      dependent <- copied_columns(data$residuals, is_ranked(data))
    }
  }
  if (length(dependent) > 0L) {
    abort(
      "data", "In `data`, some of ", list_of(data$variables[dependent]), " duplicate others ",
      "or are sums of them, in value or in rank. The posterior over all covariance graphs then ",
      "lies on singular matrices. Remove the derived columns."
    )
  }
}

copied_columns <- function(values, ranked) {
  r <- suppressWarnings(stats::cor(values, use = "pairwise.complete.obs"))
  least <- least_copy_rows[1L + outer(ranked, ranked, `|`)]
  is_copy <- abs(r) > 1 - 1e-10 & core_crossprod(1 - is.na(values)) >= least
  which(colSums(is_copy & diag(nrow(r)) == 0, na.rm = TRUE) > 0)
}
