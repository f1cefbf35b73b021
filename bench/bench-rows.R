# The kinds of row: what each remedy gains, its time beside the plain run's or a peer's, and growth.
t_rows <- function(n, Sigma, nu) normal_rows(n, Sigma) / sqrt(stats::rchisq(n, nu) / nu)
on_path <- function(p) abs(outer(seq_len(p), seq_len(p), `-`)) == 1
path_covariance <- function(p) solve(diag(p) - 0.35 * on_path(p))
series_rows <- function(length, arrows, Sigma = diag(nrow(arrows)), subjects = 1) {
  means <- normal_rows(subjects, diag(nrow(arrows)))
  state <- 0 * means
  rows <- vector("list", length)
  for (time in -99:length) {
    state <- state %*% arrows + normal_rows(subjects, Sigma)
    if (time > 0) rows[[time]] <- state + means
  }
  as.data.frame(do.call(rbind, rows))
}
false_edges <- function(fit) sum(upper_pairs(edge_probs(fit)) > 0.5)
wrong_edges <- function(fit) {
  sum(upper_pairs((edge_probs(fit) > 0.5) != on_path(ncol(edge_probs(fit)))))
}

found <- rowMeans(replicate(20L, {
  data <- series_rows(200, diag(0.9, 8))
  fit <- quiet_fit(data, lags = 1)
  arrows <- as.data.frame(fit, type = "temporal")
  c(
    false_edges(fit), sum(arrows$probability > 0.5 & arrows$from != arrows$to),
    false_edges(quiet_fit(data))
  )
}))
report(
  "Eight independent series, autocorrelation 0.9: false edges of both kinds",
  figure(sum(found[1:2])),
  paste("without `lags`:", figure(found[3])), sum(found[1:2]),
  at_most = 0.5, accuracy = paste(figure(found[2]), "of them temporal")
)

# Each variable follows itself, and as many other arrows are from 0.2 to 0.4 either way.
random_arrows <- function(p) {
  repeat {
    arrows <- diag(0.4, p)
    arrows[sample(which(arrows == 0), p)] <- sample(c(-1, 1), p, TRUE) * stats::runif(p, 0.2, 0.4)
    if (max(Mod(eigen(arrows)$values)) < 0.9) {
      return(arrows)
    }
  }
}
if (has_packages("graphicalVAR", "Temporal edges")) {
  loadNamespace("graphicalVAR")
  for (n in c(100, 300)) {
    runs <- rowMeans(replicate(5L, {
      arrows <- random_arrows(8)
      data <- series_rows(n, arrows, path_covariance(8))
      ours <- seconds(fit <- quiet_fit(data, lags = 1))
      ours_found <- matrix(as.data.frame(fit, type = "temporal")$probability > 0.5, 8, byrow = TRUE)
      peer <- lapply(c(0, 0.5), function(gamma) {
        time <- seconds(utils::capture.output(
          result <- graphicalVAR::graphicalVAR(data, nLambda = 20, gamma = gamma, verbose = FALSE)
        ))
        c(time, sum((result$PDC != 0) != (arrows != 0)))
      })
      c(ours, sum(ours_found != (arrows != 0)), unlist(peer))
    }))
    best <- if (runs[4] <= runs[6]) 3:4 else 5:6
    report(
      paste0("Temporal edges, p = 8, n = ", n, ": wrong ones"), figure(runs[2]),
      paste0("`graphicalVAR`, gamma = ", (best[1] - 3) / 4, ": ", figure(runs[best[2]])),
      runs[2] / runs[best[2]],
      at_most = 1
    )
    report("The same: time", duration(runs[1]), duration(runs[best[1]]), runs[best[1]] / runs[1])
  }
}

for (case in list(c(5, 0.5), c(10, 0.5), c(5, 0.8))) {
  found <- rowMeans(replicate(4L, {
    data <- series_rows(case[1], diag(case[2], 4), path_covariance(4), 300)
    data$id <- seq_len(300)
    arrows <- as.data.frame(
      quiet_fit(data, subject = "id", lags = 1, iter = 1000), type = "temporal"
    )
    line <- stats::lm(data$V1[-(1:300)] ~ utils::head(data$V1, -300) + factor(data$id[-(1:300)]))
    c(mean(arrows$estimate[arrows$from == arrows$to]), coef(line)[[2L]])
  }))
  report(
    sprintf("300 subjects of %d rows: estimate of an autocorrelation of %g", case[1], case[2]),
    figure(found[1]), paste("least squares within subjects:", figure(found[2]))
  )
}

found <- replicate(20L, {
  data <- normal_rows(100, diag(6))
  data[17L, 1:2] <- 10
  fit <- quiet_fit(data, tails = "t", iter = 1000)
  c(edge_probs(fit)[1L, 2L], edge_probs(quiet_fit(data))[1L, 2L], which.min(weights(fit)) == 17L)
})
report(
  "An edge made by one wild row: mean probability under t", figure(mean(found[1L, ])),
  paste("normal rows:", figure(mean(found[2L, ]))), mean(found[1L, ]),
  at_most = 0.2,
  accuracy = sprintf(
    "greatest %.2g; the row has the least weight in %d of 20", max(found[1L, ]), sum(found[3L, ])
  )
)
found <- replicate(10L, {
  heavy <- t_rows(300, path_covariance(15), 3)
  light <- normal_rows(300, path_covariance(15))
  moved <- edge_probs(quiet_fit(light, tails = "t")) - edge_probs(quiet_fit(light))
  c(wrong_edges(quiet_fit(heavy, tails = "t")), wrong_edges(quiet_fit(heavy)), max(abs(moved)))
})
report(
  "t data, nu = 3, p = 15, n = 300: most wrong edges in 10 sets", max(found[1L, ]),
  paste("normal rows:", max(found[2L, ])), max(found[1L, ]),
  at_most = 1, accuracy = paste("mean", c(figure(mean(found[1L, ])), figure(mean(found[2L, ]))))
)
report(
  "Normal data: the most that t moves an edge in 10 sets", figure(max(found[3L, ])),
  ratio = max(found[3L, ]), at_most = 0.04
)
timed_fit <- function(...) {
  list(seconds = seconds(fit <- quiet_fit(...)), mcse = worst_mcse(fit))
}
for (nu in c(Inf, 3)) {
  Sigma <- path_covariance(50)
  data <- if (is.finite(nu)) t_rows(1000, Sigma, nu) else normal_rows(1000, Sigma)
  ours <- apart(timed_fit(data, tails = "t"))
  other <- apart(timed_fit(data))
  report(
    paste0(
      "`tails = \"t\"`, default run, p = 50, n = 1,000, ", if (is.finite(nu)) "t" else "normal",
      " data"
    ),
    duration(ours$seconds), paste("normal rows:", duration(other$seconds)),
    ours$seconds / other$seconds,
    at_most = 3, accuracy = c(paste("s.e. at most", figure(ours$mcse)), figure(other$mcse)),
    sides = list(ours, other)
  )
}

# A chain of fixed length, so that the growth is that of the work and not of the error.
growing_rows <- function(n, kind) {
  data <- as.data.frame(normal_rows(n, path_covariance(10)))
  if (!is.null(kind$subject)) data$id <- rep(seq_len(n / 5), each = 5L)
  if (!is.null(kind$covariates)) {
    data[c("age", "sex")] <- list(stats::rnorm(n), seq_len(n) %% 2 == 0)
  }
  data
}
sweep_costs <- function(n, kind, sweeps) {
  data <- growing_rows(n, kind)
  run <- function(thin) {
    do.call(
      quiet_fit,
      c(list(data), kind, iter = 100, thin = thin, warmup = 0, chains = 1, correction = "none")
    )
  }
  run(1)
  short <- median_seconds(function() run(1), 3L)
  long <- seconds(fit <- run(sweeps / 100))
  list(fixed = short, sweep = (long - short) / (sweeps - 100), size = length(serialize(fit, NULL)))
}
kinds <- list(
  "Covariates" = list(covariates = ~ age + sex), "Subjects of 5 rows" = list(subject = "id"),
  "One series with a lag" = list(lags = 1), "t rows" = list(tails = "t"),
  "Subjects of 5 rows with a lag" = list(subject = "id", lags = 1)
)
for (name in names(kinds)) {
  kind <- kinds[[name]]
  is_reduced <- match(name, names(kinds)) <= 3L
  sweeps <- if (is_reduced) 1e5 else 500
  small <- apart(sweep_costs(1e4, kind, sweeps))
  large <- apart(sweep_costs(1e5, kind, sweeps))
  report(
    paste0(name, ", p = 10: a sweep at n = 100,000"), duration(large$sweep),
    paste("n = 10,000:", duration(small$sweep)), large$sweep / small$sweep,
    at_most = if (is_reduced) 1.5 else NA,
    accuracy = sprintf(
      "a run of 100 sweeps %s / %s; the fit %.1f / %.1f MB", duration(large$fixed),
      duration(small$fixed), large$size / 2^20, small$size / 2^20
    ),
    sides = list(large, small), growth = growth_text(large$fixed / small$fixed, "n")
  )
}
