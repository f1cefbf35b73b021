test_that("among weak edges, the learned prior is calibrated and calls few absent", {
  set.seed(1)
  judged <- function(rows, K, ...) {
    fit <- brief_fit(rows, ...)
    edges <- summary(fit)$edges
    is_edge <- K[cbind(match(edges$from, names(rows)), match(edges$to, names(rows)))] != 0
    c(
      excess = mean(edges$probability - is_edge), brier = mean((edges$probability - is_edge)^2),
      absent = mean(edges$evidence[is_edge] == "absent"),
      small = mean(edges$bayes_factor[is_edge] < 1 / 3)
    )
  }
  for (kind in c("normal rows", "ratings", "t rows")) {
    results <- rowMeans(dims = 2, replicate(15, {
      K <- weak_network(15)
      rows <- gaussian_rows(500, stats::cov2cor(solve(K)))
      rows <- data.frame(switch(kind,
        ratings = as_ratings(rows, c(0.4, 0.65, 0.8, 0.92)),
        "t rows" = rows / sqrt(stats::rchisq(500, 4) / 4),
        rows
      ))
      cbind(judged(rows, K), judged(rows, K, delta = 3))
    }))
    expect_lt(abs(results["excess", 1]), 0.08)
    expect_gaps(
      paste("Brier score over the textbook prior's:", kind),
      results["brier", 1] / results["brier", 2], 1, "that prior", 0.9
    )
    expect_gaps(
      paste("True edges called absent:", kind), results["absent", 1], results["small", 2],
      "its Bayes factors alone", 0.1
    )
  }
})

test_that("groups whose edge differs by 0.2 are seldom called the same", {
  set.seed(2)
  for (n in c(200, 350, 700)) {
    shares <- rowMeans(replicate(300, {
      # The edge is missing from one group in half of the runs.
      first <- sample(c(0, 0.15), 1) + c(0, 0.2)
      covariances <- lapply(first, function(effect) ring_covariance(c(effect, rep(0.3, 7))))
      fit <- brief_fit(grouped_rows(c(n, n), covariances), groups = "group", iter = 100)
      changes <- differences(fit)
      c(
        edge = changes$verdict[1] == "same", whole = all(changes$verdict == "same"),
        improbable = changes$probability[1] < 0.5
      )
    }))
    expect_gaps(
      paste("A difference of 0.2 called the same, n =", n, "in each group"), shares[1:2], shares[3],
      "by its probability alone", 0.05
    )
  }
})
