# A truth from the prior, with its data.
prior_cases <- function(count, settings, n) {
  replicate(count, new_case(plain_model_draw(settings), settings$model, n), simplify = FALSE)
}

test_that("the intervals of centralities cover the truth", {
  set.seed(1)
  sets <- c(1, 1, 1, 2, 2, 2, 2)
  for (model in c("concentration", "covariance")) {
    settings <- list(model = model, delta = 3.5, D = uneven_scale(7, 0), edge_prior = 0.4)
    cases <- prior_cases(1000, settings, 25)
    # A measure has an atom at zero, and the degree has several. So the truth is strictly inside at
    # most 90% of the intervals, and inside or on an end of at least 90%.
    coverage <- function(cases, ...) {
      rowMeans(sapply(cases, function(case) {
        fit <- short_fit(case$data, settings, iter = 400, thin = 2, ...)
        found <- node_centrality(fit, sets, level = 0.9)
        Sigma <- if (model == "covariance") case$truth else solve(case$truth)
        weights <- cov2cor(case$truth) * if (model == "covariance") 1 else -1
        truth <- plain_centralities(weights, Sigma, sets)
        margin <- pmin(truth - found$lower, found$upper - truth)
        c(tapply(margin > -1e-9, found$measure, mean), tapply(margin > 1e-9, found$measure, mean))
      }))
    }
    expect_told_apart(
      paste("Coverage of 90% intervals, 6 centralities,", model, "graphs (limits 88.5% and 91.5%)"),
      coverage(cases), coverage(cases[1:300], edge_prior = 0.1), "edge prior 0.1 for 0.4",
      function(shares) min(shares[1:6]) > 0.885 && max(shares[7:12]) < 0.915,
      function(shares) {
        worst <- 100 * c(min(shares[1:6]), max(shares[7:12]))
        sprintf("at least %.1f%%; without ends at most %.1f%%", worst[1], worst[2])
      }
    )
  }
})

test_that("the FDR rule holds its level on data from the prior", {
  set.seed(2)
  levels <- c(0.05, 0.1, 0.2)
  for (size in c(7, 15)) {
    settings <- list(model = "concentration", delta = 3, D = diag(size), edge_prior = 2.5 / size)
    cases <- prior_cases(1500, settings, 30)
    rates <- function(cases, ...) {
      rowMeans(sapply(cases, function(case) {
        fit <- short_fit(case$data, settings, iter = 300, thin = 2, ...)
        vapply(levels, function(level) {
          edges <- hushed(best_graph(fit, "fdr", level))$edges
          sum(case$truth[edges] == 0) / max(nrow(edges), 1)
        }, 0)
      }))
    }
    # The margin is about three standard errors.
    expect_told_apart(
      sprintf("False discovery rates at 0.05, 0.1 and 0.2, p = %d (limit 0.008 above)", size),
      rates(cases), rates(cases[1:300], edge_prior = 0.6), "edge prior 0.6",
      function(x) all(x < levels + 0.008), function(x) toString(sprintf("%.3f", x))
    )
  }
})

# For each measure, the share of the 95% intervals of the groups' differences that miss the `truth`.
# Those of the plain posterior come second.
missed_differences <- function(fit, sets, truth = 0) {
  found <- node_centrality(fit, sets, compare = "groups")
  measures <- unique(found$measure)
  draws <- lapply(fit, function(own) do.call(rbind, centrality_draws(own, measures, sets)))
  missed <- function(x) tapply(truth < x$lower - 1e-9 | truth > x$upper + 1e-9, found$measure, mean)
  cbind(missed(found), missed(summarise_rows(draws[[1]] - draws[[2]])))
}

test_that("centralities seldom differ between random splits of bfi, whatever their sizes", {
  set.seed(3)
  numbers <- stats::na.omit(package_data("bfi", "psych")[1:25])
  kinds <- list(numbers = numbers, "ordered factors" = data.frame(lapply(numbers, ordered)))
  sizes <- list(c(1200, 1200), c(150, 300), c(800, 1600), c(100, 2300))
  for (kind in names(kinds)) {
    shares <- sapply(sizes, function(counts) {
      apply(rowMeans(dims = 2, replicate(60, {
        rows <- cbind(kinds[[kind]][sample(nrow(numbers), sum(counts)), ], group = rep(1:2, counts))
        missed_differences(brief_fit(rows, groups = "group", iter = 300), rep(1:5, each = 5))
      })), 2, max)
    })
    expect_told_apart(
      paste("Centralities that differ between splits of `bfi` as", kind, "(limit 0.07)"),
      shares[1, ], shares[2, ], "the plain posterior", function(x) all(x < 0.07),
      function(x) toString(sprintf("%.3f", x))
    )
  }
})

test_that("the intervals of differences in centrality cover real ones", {
  set.seed(4)
  sets <- rep(1:4, each = 5)
  for (model in c("concentration", "covariance")) {
    shares <- rowMeans(dims = 2, replicate(200, {
      effects <- stats::runif(20, 0.15, 0.4) * sample(c(-1, 1), 20, replace = TRUE)
      rings <- lapply(sample(list(effects, replace(effects, sample(20, 3), 0))), ring_covariance)
      covariances <- if (model == "covariance") lapply(rings, solve) else rings
      truths <- mapply(function(ring, Sigma) {
        weights <- round(solve(ring), 9) * if (model == "covariance") 1 else -1
        plain_centralities(weights, Sigma, sets)
      }, rings, covariances)
      fit <- do.call(brief_fit, c(
        list(grouped_rows(c(100, 500), covariances), model, groups = "group", iter = 300),
        if (model == "covariance") list(graphs = "all")
      ))
      truth <- truths[, 1] - truths[, 2]
      cbind(missed_differences(fit, sets, truth)[, 1], missed_differences(fit, sets, -truth)[, 1])
    }))
    expect_gaps(
      paste("Differences in centrality outside their 95% intervals,", model, "graphs"),
      shares[, 1], shares[, 2], "the groups exchanged", 0.08
    )
  }
})
