# Data from the priors of each kind of row, in plain R.

# The standard units of the lags and of the subjects' means are taken from the data, which no prior
# can do. So the calibrations fix them at these.
fixed_spreads <- list(spreads = c(1.5, 1, 1, 0.5), between = c(2, 1, 1, 0.4))

local_fixed_spreads <- function(arrow_factor = 1, frame = parent.frame()) {
  local_binding("prior_spreads", function(spec) {
    list(
      spreads = fixed_spreads$spreads * arrow_factor^(1:4 - 1),
      between = if (has_normal_means(spec)) fixed_spreads$between else numeric()
    )
  }, frame)
}

plain_nu <- function() {
  if (stats::runif(1) < 0.1) 1000^stats::runif(1) else 1000 * 10^stats::runif(1)
}

# Rows from an inverse Wishart covariance matrix, whose scale is learned for ranked variables.
free_rows <- function(n, spreads, ranked, slots = 1) {
  scales <- rep(ifelse(ranked, 4 * stats::rchisq(length(ranked), 1), spreads^2), slots)
  gaussian_rows(n, solve(stats::rWishart(1, length(scales) + 2, diag(1 / scales))[, , 1]))
}

plain_arrows <- function(lags) {
  spreads <- fixed_spreads$spreads
  do.call(rbind, lapply(seq_len(lags), function(lag) {
    chances <- ifelse(diag(4) == 1, stats::runif(1), stats::runif(1))
    (stats::runif(16) < chances) * stats::rnorm(16, sd = 0.5) * outer(1 / spreads, spreads)
  }))
}

# Deviations for `runs` unbroken series of `length` rows each.
plain_series <- function(runs, length, Sigma, arrows, nu, ranked) {
  lags <- NROW(arrows) / 4
  heavy <- function(x, nu) if (is.null(nu)) x else x / sqrt(stats::rchisq(nrow(x), nu) / nu)
  x <- heavy(gaussian_rows(runs * length, Sigma), nu)
  if (lags == 0) {
    return(x)
  }
  past <- heavy(free_rows(runs, fixed_spreads$spreads, ranked, lags), if (!is.null(nu)) plain_nu())
  at <- function(time) length * (seq_len(runs) - 1) + time
  for (lag in seq_len(lags)) x[at(lags + 1 - lag), ] <- past[, 4 * (lag - 1) + 1:4]
  for (time in seq(lags + 1, length)) {
    x[at(time), ] <- x[at(time), ] + past %*% arrows
    past <- cbind(x[at(time), , drop = FALSE], past)[, seq_len(4 * lags), drop = FALSE]
  }
  x
}

# `kind` gives the numbers of `subjects`, of `runs` for each, their `length`, the `lags` and the
# `covariates`; whether the `tails` are heavy; and the columns that are `ranked` or have `gaps`.
row_case <- function(kind, settings) {
  ranked <- 1:4 %in% kind$ranked
  case <- list(kind = kind, model = settings$model, ranked = ranked)
  if (kind$tails == "t") case$nu <- plain_nu()
  case$truth <- plain_model_draw(settings)
  case$arrows <- plain_arrows(kind$lags)
  Sigma <- if (settings$model == "covariance") case$truth else solve(case$truth)
  runs <- kind$subjects * kind$runs
  y <- plain_series(runs, kind$length, Sigma, case$arrows, case$nu, ranked)
  n <- nrow(y)
  subject <- rep(seq_len(kind$subjects), each = kind$runs * kind$length)
  means <- matrix(3 * stats::rnorm(4 * kind$subjects), ncol = 4)
  if (kind$subjects > 1 && (kind$lags > 0 || any(ranked))) {
    means <- 5 + free_rows(kind$subjects, fixed_spreads$between, ranked)
  }
  x <- matrix(stats::rnorm(n * kind$covariates), n)
  x <- sqrt(n) * qr.Q(qr(x - (rowsum(x, subject) / tabulate(subject))[subject, ]))
  case$slopes <- matrix(stats::rnorm(4 * ncol(x)), ncol = 4) *
    rep(ifelse(ranked, abs(stats::rnorm(4)), 1), each = ncol(x))
  case$location <- colMeans(means)
  y <- as.data.frame(y + means[subject, ] + x %*% case$slopes)
  residuals <- qr.resid(qr(cbind(outer(subject, seq_len(kind$subjects), `==`), x)), as.matrix(y))
  # Ranks hide the latent values, so only the other columns may be used to choose among cases.
  seen <- residuals[, !ranked & !1:4 %in% kind$gaps]
  case$kurtosis <- mean(scale(seen)^4)
  case$range <- max(abs(seen))
  cuts <- list(0.4, c(0.2, 0.5, 0.8))
  for (j in kind$ranked) y[[j]] <- cut_at_ranks(y[[j]], round(n * cuts[[1 + j %% 2]]))
  chances <- if (ncol(x) > 0) stats::plogis(2 * x[, 1])
  for (j in kind$gaps) y[sample(n, n / 6, prob = chances), j] <- NA
  time <- seq_len(n) + (seq_len(n) - 1) %/% kind$length
  case$data <- data.frame(y, x = x, id = subject, time = time)
  case
}

# Explosive series are passed over, and for heavy tails so are most of the data that look normal.
# Choosing by the data leaves the calibration as it is.
row_cases <- function(count, kind, settings) {
  kind <- utils::modifyList(
    list(subjects = 1, runs = 1, length = 24, lags = 0, covariates = 0, tails = "normal"), kind
  )
  replicate(count, simplify = FALSE, repeat {
    case <- row_case(kind, settings)
    is_wanted <- kind$tails == "normal" || case$kurtosis > 5 || stats::runif(1) < 0.02
    if (is_wanted && case$range < 300) {
      return(case)
    }
  })
}

row_fit <- function(case, settings, data = case$data, ...) {
  kind <- case$kind
  covariates <- grep("^x", names(data), value = TRUE)
  unused <- c(if (kind$subjects == 1) "id", if (kind$lags == 0) "time")
  # The log variances of all covariance graphs are flat, so any true ones are calibrated.
  if (identical(settings$graphs, "all")) settings$D <- NULL
  short_fit(data[setdiff(names(data), unused)], c(settings, list(
    covariates = if (length(covariates) > 0) stats::reformulate(covariates),
    subject = if (kind$subjects > 1) "id", time = if (kind$lags > 0) "time", lags = kind$lags,
    tails = kind$tails
  )), ...)
}

# Ranked variables are put to an innovation variance of 1.
row_quantities <- function(x, arrows, slopes, location, nu, case) {
  Sigma <- if (case$model == "covariance") x else solve(x)
  units <- ifelse(case$ranked, sqrt(diag(Sigma)), 1)
  x <- x * tcrossprod(units)^(if (case$model == "covariance") -1 else 1)
  if (!is.null(arrows)) arrows <- t(t(arrows * units) / units)
  c(
    entry = x[upper.tri(x, diag = TRUE)], edges = sum(x != 0), log_det = log(det(x)),
    arrow = arrows, arrows = sum(arrows != 0), own = sum(arrows[1 + 0:3 * (NROW(arrows) + 1)]),
    slope = t(t(slopes) / units), location = location[!case$ranked], nu = nu
  )
}

row_scores <- function(case, fit) {
  draws <- posterior_draws(fit)
  model <- fit$spec
  matrices <- map_matrices(draws, identity)
  drawn <- sapply(seq_along(matrices), function(d) {
    draw <- subset_draws(draws, d)
    parameters <- parameter_matrix(draw, model)
    slopes <- (model$parts$means$to_coefficients %*% parameters)[-1, , drop = FALSE]
    arrows <- if (!is.null(case$arrows)) arrow_matrix(draw, model)
    row_quantities(matrices[[d]], arrows, slopes, parameters[1, ], draw[["nu"]], case)
  })
  truth <- row_quantities(case$truth, case$arrows, case$slopes, case$location, case[["nu"]], case)
  temporal <- fit$indicators$temporal$probability
  errors <- c(case$arrows != 0) - temporal
  c(
    rank_scores(truth, drawn),
    edges = sum(((case$truth != 0) - edge_probs(fit))[upper.tri(case$truth)]),
    if (length(errors) > 0) c(arrows = sum(errors), likely_arrows = sum(errors[temporal > 0.5]))
  )
}
