# The tests, intervals and searches of the maximum-likelihood fits, against the textbook's.

shown_rates <- function(rates) toString(sprintf("%.3f", rates))

for (model in c("concentration", "covariance")) {
  for (nu in c(Inf, 8)) {
    test_that(paste("fits of", model, "graphs hold their levels with nu =", nu), {
      set.seed(1)
      for (shape in list(c(6, 12), c(10, 20), c(25, 50), c(10, 200))) {
        rates <- function(times, correct = TRUE) {
          rowMeans(replicate(times, judged_fit(model, shape[1], shape[2], nu, correct = correct)))
        }
        passes <- function(x) all(x[1:3] >= 0.03, x[1:3] <= 0.08, x[4:5] >= 0.92)
        check <- sprintf(
          "A %s path of %d, %d rows, nu = %g: sizes of 3 tests, and coverage of 2 kinds", model,
          shape[1], shape[2], nu
        )
        ours <- rates(1500)
        # With many normal rows the textbook is right too, so the twin always has few.
        shape[2] <- 2 * shape[1]
        expect_told_apart(check, ours, rates(60, correct = FALSE), "textbook", passes, shown_rates)
      }
    })
  }
}

test_that("the default search adds few false edges to a path of 100", {
  false_edges <- function(seeds, ...) {
    mean(vapply(seeds, function(seed) {
      found <- as.matrix(ugraph(hushed(select_graph(with_seed(seed, on_path(200, 100)), ...))))
      sum(found == 1 & !is_next(100)) / 2
    }, 0))
  }
  expect_gaps(
    "False edges of select_graph() on a path of 100 with 200 rows", false_edges(1:20),
    false_edges(1:2, criterion = "bic"), "BIC", 3
  )
})

test_that("tests of skew-normal edges stay valid where the fit turns to the penalty", {
  set.seed(2)
  # The edge from 1 to 3 is absent, although it lies within the clique that is fitted.
  rejects <- replicate(600, {
    y <- resn(100, numeric(4), decaying(4, 0.4), c(3, 2, 0, 0))
    edges <- summary(hushed(fit_skew_normal(I(y))))$edges
    edges$p_value[edges$from == 1 & edges$to == 3] < 0.05
  })
  row <- sprintf("| Size of a skew-normal test of an edge (limit 0.08) | %.3f | |", mean(rejects))
  accuracy$rows <- c(accuracy$rows, row)
  expect_lte(mean(rejects), 0.08)
})

test_that("a child that loads the package after its parent has used TBB does not hang", {
  skip_on_os("windows")
  sums <- callr::r(timeout = 300, function() {
    use_threads <- Rcpp::cppFunction(
      depends = "RcppParallel", includes = "#include <RcppParallel.h>
        struct Idle : RcppParallel::Worker { void operator()(std::size_t, std::size_t) {} };",
      "void use_threads() { Idle idle; RcppParallel::parallelFor(0, 100000, idle); }"
    )
    replicate(20, {
      use_threads()
      parallel::mccollect(parallel::mcparallel({
        set.seed(1)
        sum(wishgraph::edge_probs(wishgraph::learn_graph(datasets::attitude, threads = 2)))
      }))[[1]]
    })
  })
  expect_equal(sums, rep(with_seed(1, sum(edge_probs(learn_graph(attitude)))), 20))
})
