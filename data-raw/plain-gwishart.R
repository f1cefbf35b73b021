# The G-Wishart constant log I_G(delta, D) in plain R, for the reference-*.R scripts. None of them
# loads wishgraph. A graph is a symmetric matrix of zeros and ones.

adjacency_of <- function(edges, size = max(edges)) {
  replace(matrix(0, size, size), rbind(edges, edges[, 2:1]), 1)
}

cycle_adjacency <- function(size) adjacency_of(cbind(seq_len(size), c(2:size, 1L)))

log_det <- function(x) c(determinant(x)$modulus)

# The matrix that agrees with D on the graph and whose inverse is zero off it.
completion <- function(D, adjacency) {
  dimnames(D) <- dimnames(adjacency) <- rep(list(paste0("v", seq_len(nrow(D)))), 2L)
  unname(ggm::fitConGraph(adjacency, D, n = 1, tol = 1e-10)$Shat)
}

# A complete graph has the constant of a Wishart distribution.
log_wishart <- function(delta, D) {
  size <- nrow(D)
  (delta + size - 1) / 2 * (size * log(2) - log_det(D)) + size * (size - 1) / 4 * log(pi) +
    sum(lgamma((delta + seq_len(size) - 1) / 2))
}

# The cycle 1-2-3-4, by Fourier inversion over the chord 1-3 (Wong, Moffa and Kuipers,
# arXiv:2404.06803). Adding z to the chord's entries of D multiplies the determinant of a triangle
# by 1 + 2 z P_13 + z^2 (P_13^2 - P_11 P_33), where P is the triangle's inverse.
log_four_cycle <- function(delta, D) {
  D <- completion(D, cycle_adjacency(4L))
  blocks <- lapply(list(c(1, 3, 2), c(1, 3, 4), c(1, 3)), function(set) D[set, set])
  signs <- c(1, 1, -1)
  width <- sqrt(D[1L, 1L] * D[3L, 3L] / delta)
  integrand <- function(t) {
    z <- 1i * t * width
    terms <- Map(function(block, sign) {
      P <- solve(block)
      change <- 1 + 2 * z * P[1L, 2L] + z^2 * (P[1L, 2L]^2 - P[1L, 1L] * P[2L, 2L])
      -sign * (delta + nrow(block) - 1) / 2 * log(change)
    }, blocks, signs)
    Re(exp(Reduce(`+`, terms)))
  }
  area <- width * stats::integrate(integrand, 0, Inf, rel.tol = 1e-12)$value
  sum(signs * vapply(blocks, log_wishart, 0, delta = delta)) + log(area / pi)
}

# The graph with the edges that appear when its vertices are eliminated in order.
filled_in <- function(adjacency) {
  for (r in seq_len(nrow(adjacency))) {
    later <- which(adjacency[r, ] == 1 & seq_len(nrow(adjacency)) > r)
    adjacency[later, later] <- 1 - diag(length(later))
  }
  adjacency
}

# Adds a row of Phi, whose entries are in `columns`, to the sums of the later fill-ins.
add_products <- function(sums, row, columns, is_fill) {
  for (a in seq_len(length(columns) - 1L)) {
    for (b in which(is_fill[columns[a], columns])) {
      key <- paste(columns[a], columns[b])
      sums[[key]] <- row[, a] * row[, b] + if (is.null(sums[[key]])) 0 else sums[[key]]
    }
  }
  sums
}

# One estimate by the importance sampler of Roverato (2002, section 5), whose exponential is
# unbiased. It draws the rows of Phi, where K = Phi'Phi, and resamples after each weighted row.
# D must be completed. Without fill-in the result is exact.
sample_once <- function(adjacency, delta, D, draws) {
  size <- nrow(D)
  is_fill <- filled_in(adjacency) > adjacency & upper.tri(D)
  # For each fill-in (r, s) to come, the sum of Phi_ir Phi_is over the rows so far.
  sums <- list()
  total <- 0
  for (r in seq_len(size)) {
    free <- which(adjacency[r, ] == 1 & seq_len(size) > r)
    fill <- which(is_fill[r, ])
    columns <- c(free, fill, r)
    U <- chol(D[columns, columns])
    f <- seq_along(free)
    z <- length(free) + seq_along(fill)
    last <- length(columns)
    nu <- delta + length(free)
    total <- total + length(free) / 2 * log(2 * pi) + nu / 2 * log(2) + lgamma(nu / 2) -
      nu * log(U[last, last]) - sum(log(diag(U)[f]))
    row <- matrix(0, draws, last)
    row[, last] <- sqrt(stats::rchisq(draws, nu)) / U[last, last]
    if (length(fill) > 0L) {
      row[, z] <- -do.call(cbind, sums[paste(r, fill)]) / row[, last]
      sums[paste(r, fill)] <- NULL
      weights <- exp(-rowSums(tcrossprod(row, U[z, , drop = FALSE])^2) / 2)
      total <- total + log(mean(weights))
      points <- (seq_len(draws) - stats::runif(1L)) / draws * sum(weights)
      kept <- findInterval(points, cumsum(weights)) + 1L
      row <- row[kept, , drop = FALSE]
      sums <- lapply(sums, `[`, kept)
    }
    if (length(free) > 0L) {
      noise <- stats::rnorm(draws * length(free)) - tcrossprod(row, U[f, , drop = FALSE])
      row[, f] <- tcrossprod(noise, solve(U[f, f, drop = FALSE]))
    }
    sums <- add_products(sums, row, columns, is_fill)
  }
  total
}

# The estimate and its standard error, from `draws` draws in independent groups.
log_sampled <- function(adjacency, delta, D, draws, groups = 25L) {
  D <- completion(D, adjacency)
  if (all(filled_in(adjacency) == adjacency)) {
    return(c(estimate = sample_once(adjacency, delta, D, 1L), se = 0))
  }
  logs <- replicate(groups, sample_once(adjacency, delta, D, ceiling(draws / groups)))
  ratios <- exp(logs - max(logs))
  c(estimate = max(logs) + log(mean(ratios)), se = stats::sd(ratios) / mean(ratios) / sqrt(groups))
}
