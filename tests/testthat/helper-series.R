# `subjects` stationary series of `length` rows each, whose means have the standard deviation
# `between`. Entry (i, j) of `arrows` is the slope of variable j on the last value of variable i.
series_rows <- function(length, arrows, Sigma = diag(nrow(arrows)), subjects = 1, between = 0) {
  means <- between * gaussian_rows(subjects, diag(nrow(arrows)))
  state <- 0 * means
  rows <- list()
  for (time in -99:length) {
    state <- state %*% arrows + gaussian_rows(subjects, Sigma)
    if (time > 0) rows[[time]] <- cbind(id = seq_len(subjects), time = time, state + means)
  }
  rows <- as.data.frame(do.call(rbind, rows))
  names(rows)[-(1:2)] <- paste0("V", seq_len(nrow(arrows)))
  if (subjects == 1) rows[-1] else rows
}

t_rows <- function(n, Sigma, nu) gaussian_rows(n, Sigma) / sqrt(stats::rchisq(n, nu) / nu)

# A short run that says nothing.
brief_fit <- function(..., iter = 500) hushed(learn_graph(..., iter = iter, chains = 2))
