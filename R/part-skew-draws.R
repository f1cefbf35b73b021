# Reading the draws of a skew-normal chain.
#
# They are of the precision matrix K of the variables and the hidden one, which comes last, with xi
# as their `parameters`. Two variables are *joined* if K has their edge. What a user sees is the
# inverse of Omega, which is K less the square of the *slopes* -K[, z] / sqrt(K[z, z]).

# A row for each variable and a column for each draw: its entry with the hidden variable.
hidden_entries <- function(draws, values = draws$values) {
  size <- nrow(draws$diagonals) - 1L
  is_hidden <- draws$pairs > choose(size, 2L)
  cells <- cbind(draws$pairs - choose(size, 2L), draw_of_edges(draws))[is_hidden, , drop = FALSE]
  replace(matrix(0, size, draw_count(draws)), cells, rep_len(values, length(is_hidden))[is_hidden])
}

# The draws of K among the variables alone.
joins_of <- function(draws) {
  size <- nrow(draws$diagonals) - 1L
  is_kept <- draws$pairs <= choose(size, 2L)
  draws$edge_counts <- tabulate(draw_of_edges(draws)[is_kept], draw_count(draws))
  draws[c("pairs", "values")] <- lapply(draws[c("pairs", "values")], `[`, is_kept)
  draws$diagonals <- draws$diagonals[seq_len(size), , drop = FALSE]
  draws
}

# Draws of the inverse of Omega, with their `slopes`.
without_hidden <- function(draws) {
  size <- nrow(draws$diagonals) - 1L
  scales <- draws$diagonals[size + 1L, ]
  slopes <- -hidden_entries(draws) / rep(sqrt(scales), each = size)
  skewed <- which(slopes != 0, arr.ind = TRUE)
  earlier <- sequence(tabulate(skewed[, 2L], ncol(slopes))) - 1L
  check_result_size(4 * sum(as.double(earlier)), "The skewed variables' edges", "Lower `iter`.")
  second <- skewed[rep.int(seq_along(earlier), earlier), , drop = FALSE]
  first <- skewed[sequence(earlier, from = seq_along(earlier) - earlier), , drop = FALSE]

  shown <- joins_of(draws)
  owners <- c(draw_of_edges(shown), first[, 2L])
  pairs <- c(shown$pairs, pair_numbers(first[, 1L], second[, 1L]))
  order <- order(owners, pairs)
  values <- c(shown$values, -slopes[first] * slopes[second])[order]
  is_repeat <- diff(c(0L, owners[order])) == 0L & diff(c(0L, pairs[order])) == 0L
  repeats <- which(is_repeat)
  values[repeats - 1L] <- values[repeats - 1L] + values[repeats]
  utils::modifyList(shown, list(
    edge_counts = tabulate(owners[order][!is_repeat], ncol(slopes)),
    pairs = unname(pairs[order][!is_repeat]), values = values[!is_repeat],
    diagonals = shown$diagonals - slopes^2, log_det = shown$log_det - log(scales), slopes = slopes
  ))
}

# Each draw's Omega, in the form of inverse_draws(), times its slopes.
omega_times <- function(Omega, slopes) {
  ends <- all_entries(nrow(slopes))
  times_slope <- function(side) {
    weights <- if (side == 1L) 1 else ends[, 1L] != ends[, 2L]
    rowsum(weights * Omega * slopes[ends[, side], , drop = FALSE], ends[, 3L - side])
  }
  unname(times_slope(1L) + times_slope(2L))
}

# The mean less xi of each draw.
mean_shifts <- function(Omega, slopes) {
  products <- omega_times(Omega, slopes)
  products * rep(sqrt(2 / pi / (1 + colSums(products * slopes))), each = nrow(slopes))
}

# As inverse_draws(), of Omega or of the variables' own covariances, which skewness makes smaller;
# or a row for each variable, of alpha or xi. Without data, xi has no distribution, and is what
# keeps the mean at that of the data. With covariates, it is their intercept.
skewed_derived_draws <- function(draws, type, spec) {
  if (type == "alpha") {
    return(map_omega(draws, function(Omega, slopes) slopes * sqrt(Omega[seq_len(nrow(slopes)), ])))
  }
  if (type == "xi" && spec$prior_only) {
    return(spec$centres - map_omega(draws, mean_shifts))
  }
  if (type == "xi") {
    to_intercept <- spec$parts$means$to_coefficients[1L, , drop = FALSE]
    return(kronecker(unname(to_intercept), diag(length(spec$variables))) %*% draws$parameters)
  }
  entries <- inverse_draws(draws, "covariance")
  if (type == "Omega") {
    return(entries)
  }
  shifts <- mean_shifts(entries, draws$slopes)
  ends <- all_entries(nrow(shifts))
  outer_square <- function(x) x[ends[, 1L], , drop = FALSE] * x[ends[, 2L], , drop = FALSE]
  entries <- entries - outer_square(shifts)
  if (type == "covariance") entries else entries / sqrt(outer_square(entries))
}

# As square_draws(), with the variables' own covariances.
skewed_square_draws <- function(draws, spec) {
  Map(function(draw, d) {
    products <- draw$covariance %*% draws$slopes[, d]
    scale <- 2 / pi / (1 + sum(products * draws$slopes[, d]))
    draw$covariance <- draw$covariance - scale * tcrossprod(products)
    draw
  }, square_draws(draws, spec), seq_len(draw_count(draws)))
}

# As inflation_draws(), of the variables' own covariances. These are Omega less the square of the
# mean's shift, which is Omega times a multiple of the slopes, so Sherman and Morrison's formula
# gives the diagonal of their inverse.
skewed_inflation_draws <- function(draws) {
  by_chunks(draws, function(chunk) {
    Omega <- inverse_draws(chunk, "covariance")
    slopes <- chunk$slopes
    products <- omega_times(Omega, slopes)
    squares <- rep(colSums(products * slopes), each = nrow(slopes))
    (Omega[seq_len(nrow(slopes)), , drop = FALSE] - 2 / pi * products^2 / (1 + squares)) *
      (chunk$diagonals + slopes^2 / (pi / 2 * (1 + squares) - squares))
  }, mapped_chunk_numbers)
}

# `f` makes a matrix with a column for each draw from the draws' Omega, and is called in chunks.
map_omega <- function(draws, f) {
  by_chunks(draws, function(chunk) f(inverse_draws(chunk, "covariance"), chunk$slopes))
}

# The odds that the rest of the graph gives each edge: that of a join, or else that both its ends
# are skewed. Among p variables of which s others are, that is (s + 1) (s + 2) / (p (p + 1)), unless
# an end has a forbidden edge with one of those.
skewed_rival_log_odds <- function(fit, log_odds_given_others) {
  is_skewed <- hidden_entries(fit$draws, 1)
  size <- nrow(is_skewed)
  is_open <- pair_matrix(fit, is_forbidden(fit)) %*% is_skewed == 0
  weights <- draw_weights(fit$draws) / ncol(is_skewed) / size / (size + 1)
  both <- function(first, second, ends) {
    others <- colSums(is_skewed) - ends
    first %*% (weights * (others + 1) * (others + 2) * t(second))
  }
  is_plain <- is_open * (1 - is_skewed)
  mixed <- both(is_skewed, is_plain, 1)
  chance <- both(is_plain, is_plain, 0) + mixed + t(mixed) + both(is_skewed, is_skewed, 2)
  chance <- chance[fit_pairs(fit)]
  join_odds <- exp(log_odds_given_others(fit, joins_of(fit$draws)))
  log(join_odds + chance) - log1p(-chance)
}
