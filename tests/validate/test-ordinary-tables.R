# The default call on the tables of ../testthat/helper-tables.R, with the textbook model as the
# method that must fail.
seeds <- 1:20

mean_errors <- function(name, learn, has_remedy = FALSE) {
  rowMeans(vapply(seeds, function(seed) {
    case <- with_seed(seed, ordinary_tables[[name]]())
    if (has_remedy) case$arguments <- c(case$arguments, case$remedy)
    with_seed(seed, edge_errors(case, learn))
  }, c(false = 0, certain = 0, missed = 0)))
}

for (name in names(ordinary_tables)) {
  test_that(paste("the default call is right on", name), {
    limits <- if (name == "random_walks") c(4, 0.5) else c(1.5, 0.3)
    # With that many true edges, one is lost in a twentieth of tables by luck.
    spare <- 0.5 + 0.05 * sum(ordinary_tables[[name]]()$truth) / 2
    missed <- mean_errors(name, learn_plain, has_remedy = TRUE)[["missed"]]
    passes <- function(errors) all(errors <= c(limits, missed + spare))
    describe <- function(errors) paste(sprintf("%.2f", errors), collapse = ", ")
    check <- sprintf("%s: false, certain and missed edges (an expert misses %.2f)", name, missed)
    ours <- mean_errors(name, learn_graph)
    if (name %in% c("two_scales", "sorted_by_total")) {
      accuracy$rows <- c(accuracy$rows, sprintf("| %s | %s | |", check, describe(ours)))
      expect_true(passes(ours))
    } else {
      expect_told_apart(check, ours, mean_errors(name, learn_plain), "textbook", passes, describe)
    }
  })
}

test_that("tight scales keep the correlations between them", {
  probable <- function(between, learn, ...) {
    mean(vapply(seeds, function(seed) {
      fit <- with_seed(seed, hushed(learn(two_scales(100, between), "covariance", ...)))
      mean(edge_probs(fit)[1:6, 7:12] > 0.5)
    }, 0))
  }
  expect_told_apart(
    "Share found of 36 correlations of 0.4 between two scales (at least 0.85)",
    probable(0.4, learn_graph), probable(0.4, learn_plain, graphs = "all"), "without the boosts",
    function(share) share >= 0.85, function(share) sprintf("%.2f", share)
  )
  # Between independent scales, the boosts add no edge.
  expect_lte(probable(0, learn_graph), probable(0, learn_graph, edge_prior = beta_bernoulli()))
})

ambiguous_tables <- list(
  codes = function() {
    x <- as_ratings(on_path(500), 1:4 / 5)
    replace(x, row(x) <= 60 & runif(5000) < 0.3, -99)
  },
  level_order = function() {
    words <- c("nie", "selten", "manchmal", "oft", "immer")
    items <- lapply(data.frame(as_ratings(on_path(500), 1:4 / 5)), function(x) words[x])
    data.frame(Map(ordered, items, list(words, words, sort(words))[1 + 0:9 %% 3]))
  },
  collinear = function() transform(data.frame(on_path(300)), total = X1 + X2 + X3 + X4 + X5),
  totals = function() stats::addmargins(on_path(60) + 5, 1)[, ],
  # A whole table of percentages is modelled as shares.
  collinear = function() {
    cbind(round(100 * proportions(exp(on_path(300) / 2), 1), 1), stats::rnorm(300, 50, 10))
  }
)

test_that("what only the user can know is refused by name", {
  for (i in seq_along(ambiguous_tables)) {
    for (seed in seeds) {
      data <- with_seed(seed, ambiguous_tables[[i]]())
      expect_refused(learn_graph(data), names(ambiguous_tables)[i], "`data`")
    }
  }
})

test_that("independent normal rows keep the textbook model", {
  set.seed(1)
  shares <- vapply(c(20, 50, 100, 500, 2000, 5000), function(n) {
    mean(replicate(1000, {
      is_textbook(sample_of(on_path(n, sample(c(3, 5, 10, 25), 1), stats::runif(1, 0, 0.8))))
    }))
  }, 0)
  accuracy$rows <- c(accuracy$rows, sprintf(
    "| Share of normal tables that keep the textbook rows, for 20 to 5,000 rows | %s | |",
    toString(sprintf("%.3f", shares))
  ))
  expect_gte(min(shares), 0.95)
})

test_that("no real table is refused without cause", {
  tables <- list(
    datasets = c(
      "airquality", "attitude", "EuStockMarkets", "faithful", "freeny", "iris", "LifeCycleSavings",
      "longley", "mtcars", "quakes", "rock", "Seatbelts", "stackloss", "state.x77", "swiss",
      "trees", "USArrests", "USJudgeRatings"
    ),
    MASS = c(
      "biopsy", "birthwt", "Boston", "cpus", "crabs", "gilgais", "hills", "Pima.tr2", "survey",
      "UScereal", "UScrime", "waders"
    ),
    psych = c("bfi", "sat.act"), sn = c("ais", "wines"), ggm = c("marks", "glucose")
  )
  for (package in names(tables)) {
    for (name in tables[[package]]) {
      data <- if (package == "datasets") get(name) else package_data(name, package)
      fit <- brief_fit(Filter(is.numeric, as.data.frame(data)), iter = 100)
      expect_equal(nobs(fit), nrow(data), label = name)
    }
  }
})

test_that("random halves of people do not differ", {
  rate <- function(...) {
    mean(vapply(1:100, function(seed) {
      set.seed(seed)
      data <- unlike_people(40, 60, 6)
      if (seed %% 2 == 0) data[1:6] <- autoregressive(rbind(data[1:100, 1:6], data[1:6]), 0.5)
      do_halves_differ(data, iter = 500, ...)
    }, NA))
  }
  expect_told_apart(
    "Share of random halves of 40 people that differ (limit 0.05)", rate(), rate(design_effect = 1),
    "no design effect", function(share) share <= 0.05, function(share) sprintf("%.2f", share)
  )
})

# The graph and its matrix come from the prior, and the rows are then spoiled in one of these ways.
spoilers <- list(
  identity, function(x) exp(x * rep(stats::runif(ncol(x)), each = nrow(x))),
  function(x) apply(x, 2, function(z) findInterval(z, sort(stats::runif(4, -1.2, 1.2)))),
  function(x) x / sqrt(stats::rchisq(nrow(x), 3) / 3),
  function(x) replace(x, cbind(7, sample(ncol(x), 3)), 15),
  function(x) autoregressive(x, 0.7, 20)
)

test_that("the probabilities are calibrated, choices and all", {
  judged <- function(learn) {
    do.call(rbind, lapply(1:600, function(seed) {
      set.seed(seed)
      graph <- matrix(0, 7, 7)
      graph[upper.tri(graph)] <- stats::runif(21) < stats::runif(1)
      K <- rgwishart(1, graph + t(graph), 3, diag(7))[, , 1]
      x <- spoilers[[1 + seed %% 6]](gaussian_rows(200, stats::cov2cor(solve(K))))
      fit <- hushed(learn(data.frame(x), iter = 400, chains = 2))
      cbind(edge_probs(fit)[upper.tri(graph)], graph[upper.tri(graph)])
    }))
  }
  near <- function(edges) colMeans(edges[abs(edges[, 1] - 0.89) < 0.09, ])
  expect_told_apart(
    "Edges from 0.8 to 0.98: their mean probability, and the share that is true (within 0.05)",
    near(judged(learn_graph)), near(judged(learn_plain)), "textbook",
    function(x) abs(x[1] - x[2]) < 0.05, function(x) toString(sprintf("%.3f", x))
  )
})
