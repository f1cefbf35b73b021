# Calibration of the multilevel model, on data from its priors in plain R; see helper-rows.R.

people_settings <- list(
  model = "concentration", method = "mcmc", delta = 3.5, D = diag(c(4, 1, 1, 0.25)),
  edge_prior = 0.5
)

half_normal <- function(scales) abs(stats::rnorm(length(scales), 0, scales))

people_case <- function(subjects, length, ranked) {
  is_ranked <- 1:4 %in% ranked
  case <- list(model = "concentration", ranked = is_ranked, arrows = plain_arrows(1))
  case$truth <- plain_model_draw(people_settings)
  units <- outer(1 / fixed_spreads$spreads, fixed_spreads$spreads)
  spreads <- half_normal(half_normal(c(0.25, 0.25))[1 + diag(4)] * units)
  case$own <- replicate(subjects, case$arrows + stats::rnorm(16, 0, spreads), simplify = FALSE)
  graph <- upper.tri(diag(4)) & stats::runif(16) < stats::rbeta(1, 1, 2)
  scales <- half_normal(2 * ifelse(is_ranked, 1, fixed_spreads$between))
  case$between <- plain_gwishart(graph | t(graph), 3, diag(4))
  means <- 5 + gaussian_rows(subjects, solve(case$between)) * rep(scales, each = subjects)
  case$location <- colMeans(means)
  starts <- free_rows(subjects, fixed_spreads$spreads, is_ranked)
  y <- do.call(rbind, lapply(seq_len(subjects), function(s) {
    x <- rbind(starts[s, ], gaussian_rows(length - 1, solve(case$truth)))
    for (t in 2:length) x[t, ] <- x[t, ] + x[t - 1, ] %*% case$own[[s]]
    x + rep(means[s, ], each = length)
  }))
  case$range <- max(abs(y[, !is_ranked]))
  y <- as.data.frame(y)
  for (j in ranked) y[[j]] <- cut_at_ranks(y[[j]], round(nrow(y) * c(0.2, 0.5, 0.8)))
  case$data <- data.frame(y, id = rep(seq_len(subjects), each = length))
  case
}

# Explosive series are passed over, which leaves the calibration as it is.
people_cases <- function(count, ...) {
  kind <- list(...)
  replicate(count, simplify = FALSE, repeat {
    case <- do.call(people_case, kind)
    if (case$range < 100) {
      return(case)
    }
  })
}

# A design effect of exactly 1 would ask for the textbook model.
people_scores <- function(case) {
  fit <- short_fit(case$data, people_settings, subject = "id", lags = 1, design_effect = 1 + 1e-9)
  draws <- posterior_draws(fit)
  drawn <- matrix(0, 6, draw_count(draws))
  drawn[between_of_draws(draws)] <- draws$between_values
  truth <- -stats::cov2cor(case$between)[upper.tri(case$between)]
  errors <- (truth != 0) - fit$indicators$between$probability
  slopes <- subject_slopes(fit, draws)
  is_known <- outer(!case$ranked, !case$ranked, `&`)
  z <- ((unlist(case$own) - slopes$means) / slopes$sds)[is_known, ]
  # An error must be uncorrelated with any function of the data, such as a subject's own products.
  products <- vapply(split(case$data[1:4], case$data$id), function(x) {
    x <- scale(data.matrix(x), scale = FALSE)
    c(crossprod(x[-nrow(x), ], x[-1, ]))
  }, numeric(16))
  sides <- sign(products - apply(products, 1, stats::median))[is_known, ]
  is_likely <- fit$indicators$between$probability > 0.5
  case$slopes <- matrix(0, 0, 4)
  c(
    row_scores(case, fit),
    between = rank_scores(c(truth, sum(truth != 0)), rbind(drawn, colSums(drawn != 0))),
    between_edges = sum(errors), likely_between = sum(errors[is_likely]),
    own_slopes = mean(z), own_shrinkage = mean(z * sides)
  )
}

test_that("own slopes and the graph between subjects are calibrated", {
  set.seed(1)
  local_fixed_spreads()
  denser <- function(case) {
    local_binding("between_prior", function(spec) beta_bernoulli(1, 0.5))
    people_scores(case)
  }
  kinds <- list(
    "12 subjects of 8 rows" = list(12, 8, NULL), "30 subjects of 3 rows" = list(30, 3, NULL),
    "12 subjects of 6 rows, two columns ranked" = list(12, 6, 2:3)
  )
  for (name in names(kinds)) {
    cases <- do.call(people_cases, c(600, kinds[[name]]))
    expect_p_values(
      paste("Calibration: own slopes and edges between", name),
      calibration_p_values(cases, people_scores), calibration_p_values(cases[1:300], denser),
      "a denser prior between subjects"
    )
  }
})
