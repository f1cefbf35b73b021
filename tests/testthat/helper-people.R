# Diaries in which each subject's slopes, the attribute "own", are normal about `arrows`. `within`
# is the innovations' covariance matrix, or a list of one for each subject.
people_rows <- function(subjects, length, arrows, spread = 0, within = diag(nrow(arrows)),
                        between = diag(nrow(arrows))) {
  own <- replicate(subjects, simplify = FALSE, repeat {
    drawn <- arrows + stats::rnorm(length(arrows), 0, spread)
    if (max(Mod(eigen(drawn, only.values = TRUE)$values)) < 0.9) {
      return(drawn)
    }
  })
  rows <- Map(function(id, slopes, Sigma) {
    x <- gaussian_rows(length + 30, Sigma)
    for (t in 2:nrow(x)) x[t, ] <- x[t, ] + x[t - 1, ] %*% slopes
    x <- x[-(1:30), , drop = FALSE] + rep(gaussian_rows(1, between), each = length)
    data.frame(id, time = seq_len(length), unname(x))
  }, seq_len(subjects), own, if (is.list(within)) within else list(within))
  structure(do.call(rbind, rows), own = own)
}

diary_fit <- function(data, ..., time = "time") {
  brief_fit(data, subject = "id", time = time, lags = 1, ...)
}

# A column of a table of arrows between X1, X2 and so on, with a row for each `from`.
arrow_square <- function(arrows, column) {
  unname(tapply(arrows[[column]], arrows[c("from", "to")], sum))
}

# Correlations that are zero but for one pair.
one_correlation <- function(size, ends, value) replace(diag(size), rbind(ends, rev(ends)), value)

# The same people in a wave for each covariance matrix. A `lasting` share of the variance recurs.
paired_rows <- function(people, covariances, lasting = 0.8) {
  size <- nrow(covariances[[1]])
  traits <- gaussian_rows(people, diag(size))
  do.call(rbind, Map(function(wave, Sigma) {
    z <- sqrt(lasting) * traits + sqrt(1 - lasting) * gaussian_rows(people, diag(size))
    data.frame(id = seq_len(people), wave, unname(z %*% chol(Sigma)))
  }, seq_along(covariances), covariances))
}
