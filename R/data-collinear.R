# Columns that copy or sum others, exactly or but for rounding.

# A sum is nearly constant if its variance is below this share of that of its terms together. Two
# measurements with a correlation of -0.99 leave twice as much. More may be left where the terms
# look like parts of a whole, and far less if the terms need weights.
near_sum_shares <- c(plain = 0.005, parts = 0.1, weighted = 1e-4)
# The chance that luck alone makes one sum seem that constant.
near_sum_chance <- 1e-4
# A term that moves a column by less than this share of its spread is no part of a sum for it.
least_term <- 0.02
# Among fewer rows than this, and two for each column, few-valued columns often agree by luck.
least_rows_for_coarse <- 20

collinear_text <- function(data, joint) {
  # No sum has a smaller share than the least eigenvalue, which settles most tables at once.
  least_share <- near_sum_shares[[if (is.null(data$values)) "plain" else "parts"]]
  if (is.null(joint) || (joint$is_invertible && is_definite(joint$correlations, least_share))) {
    return(NULL)
  }
  dependent <- collinear_columns(joint$correlations, joint$df)
  near_sums <- unlist(lapply(candidate_sums(joint), near_sum_text, data, joint))
  if (length(dependent) == 0L || identical(names(near_sums)[1L], "constant")) {
    return(unname(near_sums[1L]))
  }
  if (!could_be_luck(dependent, data, joint)) {
    paste0(
      "In `data`, some of ", list_of(column_names(data, dependent)), " duplicate others or are ",
      "sums of them. The result is still defined, but that identity can dominate their edges. ",
      "Consider removing the derived columns."
    )
  }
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
# and ones for all.
candidate_sums <- function(joint) {
  inverse <- if (joint$is_invertible) ridged_inverse(joint$correlations)
  explained <- if (joint$is_invertible) utils::head(order(-diag(inverse)), 5L)
  regressions <- lapply(explained, function(j) {
    standardised <- inverse[, j] / inverse[j, j]
    standardised * (abs(standardised) > least_term) * joint$spreads[j] / joint$spreads
  })
  c(lapply(regressions, round), list(rep(1, length(joint$spreads))), regressions)
}

near_sum_text <- function(weights, data, joint) {
  terms <- which(weights != 0)
  weights <- weights[terms]
  scaled <- weights * joint$spreads[terms]
  variance <- sum(scaled * joint$correlations[terms, terms] %*% scaled)
  is_plain <- all(abs(weights) == 1)
  df <- joint$df - if (is_plain) 0 else length(terms) - 1
  share <- variance / sum(scaled^2) * joint$df / stats::qchisq(near_sum_chance, df)
  if (length(terms) < 2L || !isTRUE(share < max(near_sum_shares))) {
    return(NULL)
  }
  if (all(weights == 1)) {
    c(constant = constant_sum_text(terms, share, data, joint))
  } else {
    is_total <- is_plain && min(sum(weights < 0), sum(weights > 0)) == 1L
    is_near <- share < near_sum_shares[[if (is_total) "plain" else "weighted"]]
    if (is_near && length(terms) >= 4L - is_total) {
      derived_column_text(column_names(data, terms), which.max(abs(scaled)))
    }
  }
}

constant_sum_text <- function(terms, share, data, joint) {
  are_parts <- length(terms) >= 3L && !is.null(data$profile) && all(data$profile$least[terms] >= 0)
  is_whole <- any(abs(sum(joint$means[terms]) / c(1, 100) - 1) < 0.005)
  if (share < near_sum_shares[["plain"]] || are_parts || is_whole) {
    paste0(
      "In `data`, ", list_of(column_names(data, terms)), " nearly sum to a constant, as shares or ",
      "percentages do. That alone gives them strong negative partial correlations, and certain ",
      "edges. Use the logs of their ratios to one of them, or the amounts behind the shares."
    )
  }
}

derived_column_text <- function(names, derived) {
  paste0(
    "In `data`, ", names[derived], " is nearly a sum or an average of ", list_of(names[-derived]),
    ". That identity can dominate their edges. Remove the column that was computed from the others."
  )
}
