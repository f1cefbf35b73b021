skewed <- with_seed(1, data.frame(on_path(400, 4, 0.7)))
skewed$X2 <- exp(skewed$X2)
ratings <- with_seed(2, data.frame(as_ratings(on_path(400, 4), c(0.5, 0.7, 0.9))))

margins_of <- function(...) hushed(sample_of(...))$choices$margins

for (name in setdiff(names(ordinary_tables), c("zeros_and_ones", "two_scales"))) {
  test_that(paste("the default call finds the graph of", name), {
    set.seed(1)
    errors <- edge_errors(ordinary_tables[[name]](), iter = 400, chains = 2)
    expect_lte(errors[["false"]], 4)
    expect_lte(errors[["certain"]], 0)
    expect_lte(errors[["missed"]], 2)
  })
}

test_that("the textbook model does not, so those tables are a test", {
  for (name in c("skewed_columns", "floors_and_ceilings", "one_wild_row", "series")) {
    set.seed(1)
    expect_gte(edge_errors(ordinary_tables[[name]](), learn_plain, iter = 400)[["certain"]], 2)
  }
})

test_that("independent normal rows keep the textbook model, and its very draws", {
  set.seed(3)
  is_kept <- replicate(150, {
    is_textbook(sample_of(on_path(sample(c(20, 60, 300), 1), sample(c(3, 8, 30), 1), runif(1))))
  })
  expect_gte(mean(is_kept), 0.93)
  x <- on_path(100, 8)
  fit <- with_seed(1, learn_graph(x, iter = 200, delta = 3))
  expect_identical(edge_probs(fit), edge_probs(with_seed(1, learn_plain(x, iter = 200))))
  expect_identical(fit$design_effect, 1)
  expect_match(printout(fit), "Gaussian margins and normal tails, since nothing spoke against")
})

test_that("each column gets the margin that it needs, whatever its place and units", {
  data <- data.frame(skewed[1:3], rating = ratings$X1, yes = ratings$X2 > 1)
  expected <- c("gaussian", "scores", "gaussian", "rank", "rank")
  expect_equal(margins_of(data), expected)
  expect_equal(margins_of(data[with_seed(1, sample(400)), 5:1]), rev(expected))
  expect_equal(margins_of(transform(data, X2 = 1e-9 * X2, X1 = 1e6 - X1)), expected)
  expect_match(
    printout(brief_fit(data)), "normal scores for X2 .not normal.; latent values behind rating"
  )
})

test_that("margins that were asked for are obeyed, by column or by I()", {
  data <- data.frame(skewed[1:3], rating = ratings$X1)
  expect_equal(margins_of(data, "gaussian"), rep("gaussian", 4))
  expect_equal(
    margins_of(data, c(X2 = "gaussian", X3 = "rank")), c("gaussian", "gaussian", "rank", "rank")
  )
  expect_equal(margins_of(transform(data, rating = I(rating)))[c(2, 4)], c("scores", "gaussian"))
  expect_identical(
    with_seed(1, edge_probs(learn_graph(I(data), delta = 3))),
    with_seed(1, edge_probs(learn_plain(data)))
  )
  refused <- function(kind, pattern, ...) expect_refused(learn_graph(data, ...), kind, pattern)
  refused("argument", "margins", margins = c("rank", "gaussian"))
  refused("argument", "margins", margins = c(X1 = "rank", X1 = "auto"))
  refused("argument", "margins", margins = c(X1 = "log"))
  expect_error(learn_graph(data, margins = c(age = "rank")), "age", class = "wishgraph_error")
  data$rating <- ordered(data$rating)
  refused("data", "numbers from factors.*rating", margins = c(rating = "gaussian"))
  expect_refused(learn_graph(cov_data(anxiety, 684), margins = "scores"), "data", "needs the rows")
})

test_that("normal scores give what any increasing function of the columns would", {
  scores <- lapply(skewed, function(x) stats::qnorm(stats::ppoints(400, 3 / 8))[rank(x)])
  expect_within(
    edge_probs(learn_graph(exp(skewed / 3), margins = "scores", tails = "normal")),
    edge_probs(learn_plain(data.frame(scores))), 0.003
  )
})

test_that("scores allow for covariates, and columns that are linear but not normal are left", {
  set.seed(4)
  x <- on_path(1500, 4, 0.7)
  arm <- rep(0:1, 750)
  shifted <- data.frame(x + outer(arm, c(0, 4, 0, 3)), arm)
  expect_equal(margins_of(shifted, covariates = ~arm), rep("gaussian", 4))
  shifted$X2 <- exp(shifted$X2 / 2)
  fit <- learn_graph(shifted, covariates = ~arm)
  expect_equal(edge_probs(fit) > 0.5, is_next(4), ignore_attr = TRUE)
  expect_within(coef(fit, "correlation")[, ], cor(x), 0.03)
  sums <- t(apply(matrix(stats::rexp(6000)^2, 1500), 1, cumsum))
  expect_equal(margins_of(sums), rep("gaussian", 4))
})

test_that("heavy tails are found behind skewed margins, and far down a long table", {
  set.seed(5)
  x <- on_path(1000, 6) / sqrt(stats::rchisq(1000, 3) / 3)
  x[, c(2, 4)] <- exp(asinh(x[, c(2, 4)]))
  fit <- brief_fit(x)
  expect_match(printout(fit), "normal scores for V2.*V4 .*; t tails")
  expect_equal(edge_probs(fit) > 0.5, is_next(6), ignore_attr = TRUE)
  long <- replace(on_path(30000, 4), cbind(12346, c(1, 4)), 200)
  expect_equal(sample_of(long)$choices$tails, "t")
})

test_that("groups share their choices, and have thresholds of their own", {
  set.seed(6)
  low <- as_ratings(on_path(700, 4), c(0.7, 0.85, 0.95))
  data <- data.frame(rbind(low, as_ratings(on_path(700, 4), 1:3 / 4)), arm = rep(1:2, each = 700))
  fit <- brief_fit(data, groups = "arm")
  expect_false(any(differences(fit)$verdict == "different"))
  expect_match(printout(fit), "latent values behind X1, X2, X3 and X4")
  mixed <- data.frame(rbind(skewed, data.frame(on_path(400, 4))), arm = rep(1:2, each = 400))
  for (own in brief_fit(mixed, groups = "arm")) expect_match(printout(own), "normal scores for X2")
})

test_that("covariance graphs keep the correlations between tight scales, and add none", {
  set.seed(7)
  probable <- function(x) sum(edge_probs(brief_fit(x, "covariance"))[1:6, 7:12] > 0.5)
  expect_gte(probable(two_scales(100, 0.4)), 34)
  expect_equal(probable(two_scales(100, 0)), 0)
})

test_that("covariance graphs are homogeneous only where the call needs that", {
  is_homogeneous <- function(...) {
    grepl("restricted to homogeneous", printout(brief_fit(virginica, "covariance", ...)))
  }
  expect_false(is_homogeneous())
  expect_true(is_homogeneous(D = diag(4)))
  expect_true(is_homogeneous(graphs = "homogeneous"))
  path <- with_seed(1, gaussian_rows(2000, diag(4) + 0.4 * is_next(4)))
  expect_true(is_homogeneous(method = "enumerate"))
  expect_refused(learn_graph(path, "covariance", "enumerate"), "data", "do not form one")
})

test_that("a checkpoint continues under the choices that it began with", {
  path <- withr::local_tempfile()
  run <- function(...) brief_fit(skewed, method = "mcmc", checkpoint = path, ...)
  first <- run()
  local_binding("made_choices", function(...) stop("chosen again"))
  expect_identical(edge_probs(run()), edge_probs(first))
  expect_identical(hushed(update(first, iter = 10))$spec, first$spec)
})

test_that("a treatment or a dose acts by its values, and a rating of the same shape does not", {
  set.seed(8)
  for (z in list(stats::rbinom(1000, 1, 0.5), sample(3, 1000, TRUE))) {
    caused <- data.frame(a = 1.5 * z + rnorm(1000), z, b = 1.5 * z + rnorm(1000))
    expect_equal(edge_probs(brief_fit(caused)) > 0.5, is_next(3), ignore_attr = TRUE)
    viewed <- on_path(1000, 3, 0.7)
    viewed[, 2] <- sort(z)[rank(viewed[, 2])]
    expect_equal(edge_probs(brief_fit(viewed)) > 0.5, is_next(3), ignore_attr = TRUE)
  }
})

test_that("series that only grow are not made copies of one another", {
  set.seed(9)
  totals <- apply(matrix(stats::rpois(1800, 5), 300), 2, cumsum)
  expect_equal(margins_of(totals), rep("gaussian", 6))
  expect_gt(brief_fit(totals)$design_effect, 10)
  expect_lt(max(edge_probs(brief_fit(totals, lags = 1))), 0.9)
})

test_that("wild rows are found among many gaps", {
  for (seed in 1:5) {
    set.seed(seed)
    x <- replace(rbind(matrix(rnorm(48, sd = 10), 6), on_path(200, 8)), runif(1648) < 0.35, NA)
    expect_equal(hushed(sample_of(x))$choices$tails, "t")
  }
})
