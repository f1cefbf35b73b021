evidence_of <- function(fit) summary(fit)$edges

test_that("an edge is absent only where the data rule out an effect that matters", {
  # The correlations are exactly zero, and a likelihood ratio of 3 against 0.1 needs 220 rows.
  absent <- function(n) sum(evidence_of(learn_graph(cov_data(diag(4), n)))$evidence == "absent")
  expect_equal(vapply(c(60, 200, 240), absent, 0), c(0, 0, 6))
  expect_lt(max(as.data.frame(learn_graph(cov_data(diag(4), 200)))$bayes_factor), 1 / 3)
  # At 1,000 rows, it allows an estimate of up to 0.039.
  R <- diag(4)
  R[1, 2] <- R[2, 1] <- -0.045
  R[3, 4] <- R[4, 3] <- 0.03
  edges <- evidence_of(learn_graph(cov_data(R, 1000)))
  expect_lt(max(edges$bayes_factor), 1 / 3)
  expect_equal(unlist(edges[edges$evidence != "absent", 1:2], use.names = FALSE), c("V1", "V2"))
})

test_that("gaps and coarse values say less", {
  set.seed(1)
  x <- gaussian_rows(400, diag(5))
  absent <- function(x) sum(evidence_of(brief_fit(x))$evidence == "absent")
  expect_gt(absent(x), 0)
  expect_equal(absent((x > 1) + 0), 0)
  expect_equal(absent(replace(x, sample(2000, 800), NA)), 0)
})

test_that("few weak edges are called absent, and most missing ones of a sparse graph are", {
  set.seed(2)
  called <- function(K, n) {
    edges <- evidence_of(brief_fit(data.frame(gaussian_rows(n, solve(K)))))
    ends <- cbind(as.integer(substring(edges$from, 2)), as.integer(substring(edges$to, 2)))
    tapply(edges$evidence == "absent", K[ends] != 0, mean)
  }
  expect_lt(called(weak_network(15), 400)[["TRUE"]], 0.1)
  expect_gt(called(diag(10) - 0.4 * is_next(10), 2000)[["FALSE"]], 0.8)
})

test_that("the counts above the table are those of the table", {
  set.seed(3)
  fit <- brief_fit(gaussian_rows(300, diag(40)), iter = 100)
  edges <- evidence_of(fit)
  expect_gt(sum(edges$bayes_factor > 3), sum(edges$probability > 0.5))
  expect_true(all(edges$probability[edges$evidence == "present"] > 0.5))
  counts <- tabulate(edges$evidence, 3)
  headline <- sprintf("%d present, %d absent and %d undecided", counts[1], counts[3], counts[2])
  expect_match(printout(fit), headline)
  expect_equal(table(plotted(plot(fit, "evidence"))$evidence), table(edges$evidence))
})

test_that("groups whose edge differs by 0.2 are not the same, and the headline is the table's", {
  set.seed(4)
  covariances <- lapply(c(0.15, 0.35), function(effect) ring_covariance(c(effect, rep(0.3, 4))))
  found <- replicate(25, {
    fit <- brief_fit(grouped_rows(c(350, 350), covariances), groups = "group", iter = 100)
    changes <- differences(fit)
    headline <- summary(fit)$description[2]
    expect_equal(grepl("look the same", headline), all(changes$verdict == "same"))
    if (any(changes$probability > 0.5)) expect_match(headline, "networks differ|may differ")
    changes$verdict[1] == "same"
  })
  expect_lte(sum(found), 3)
})

test_that("a tie is no sign that one variable is the more central", {
  set.seed(5)
  # The first two are joined only to each other, and so have equal measures.
  allowed <- kronecker(diag(2), matrix(0.5, 2, 2))
  Sigma <- replace(diag(4), c(2, 5), 0.6)
  fit <- learn_graph(gaussian_rows(200, Sigma), edge_prior = allowed)
  found <- node_centrality(fit, compare = "nodes")
  expect_equal(max(found[found$first == "V1" & found$second == "V2", c("greater", "less")]), 0)
  fit <- brief_fit(grouped_rows(c(2000, 2000), list(Sigma, Sigma)), groups = "group")
  found <- node_centrality(fit, measures = "strength", compare = "groups")
  expect_lt(max((found$greater + found$less)[3:4]), 0.3)
})

test_that("two variables that are seldom seen together are neither apart nor the same", {
  set.seed(6)
  rows <- function() {
    x <- gaussian_rows(2000, diag(4))
    x[1:990, 1] <- x[1011:2000, 2] <- NA
    x
  }
  edges <- evidence_of(brief_fit(rows()))
  expect_equal(as.character(edges$evidence[edges$to == "V2"]), "inconclusive")
  expect_gte(mean(edges$evidence == "absent"), 0.5)
  both <- data.frame(rbind(rows(), rows()), g = gl(2, 2000))
  changes <- differences(brief_fit(both, groups = "g"))
  expect_equal(as.character(changes$verdict[c(1, 6)]), c("undecided", "same"))
})
