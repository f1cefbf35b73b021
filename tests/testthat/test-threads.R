# The thread sanitizer runs this file, so each case is large enough to be split into tasks.
same_on_threads <- function(code) {
  code <- substitute(code)
  caller <- parent.frame()
  run <- function(threads) {
    withr::local_options(wishgraph.threads = threads)
    with_seed(1, eval(code, caller))
  }
  testthat::expect_identical(run(2), run(1))
}

test_that("threads do not change the results of the hyper inverse Wishart", {
  prior <- hiw(lattice_graph(4))
  K <- with_seed(1, rgwishart(2, prior))
  same_on_threads(log_constant(prior))
  same_on_threads(log_evidence(hiw(wheel_graph()), swiss[1:5]))
  same_on_threads(dgwishart(K, prior))
  same_on_threads(dhiw(solve(K[, , 1]), prior))
  same_on_threads(rgwishart(500, prior, method = "exact"))
  same_on_threads(rhiw(200, prior, method = "gibbs"))
  posterior <- update(hiw(cycle_graph(6)), swiss)
  same_on_threads(simulate(posterior, 500))
  same_on_threads(mean(posterior, nsim = 500))
  same_on_threads(summary(posterior, nsim = 500))
})

test_that("threads do not change the results of the covariance Wishart", {
  prior <- cov_wishart(yeast_graph)
  posterior <- update(prior, yeast_data())
  same_on_threads(log_constant(posterior))
  same_on_threads(log_evidence(prior, yeast_data()))
  same_on_threads(dcovwishart(with_seed(1, mean(posterior)), posterior, log = TRUE))
  same_on_threads(summary(posterior))
  same_on_threads(rcovwishart(3000, ~ a * b + a * c))
})

test_that("threads do not change a posterior over graphs", {
  gappy <- replace(transform(mtcars[1:7], cyl = ordered(cyl)), cbind(1:7, 1:7), NA)
  for (model in c("concentration", "covariance")) {
    same_on_threads(as.data.frame(learn_graph(swiss[1:5], model)))
    same_on_threads(as.data.frame(despite("homogeneous", quick_chain(mtcars, model, iter = 40))))
  }
  same_on_threads(quick_chain(mtcars, iter = 40, correction = "none"))
  same_on_threads(hushed(update(quick_chain(wide_rows, iter = 40), iter = 40)))
  same_on_threads(suppressWarnings(
    update(quick_chain(gappy, iter = 40), iter = 40), classes = "wishgraph_warning_convergence"
  ))
})

test_that("threads do not change a fit or a search", {
  for (model in c("concentration", "covariance")) same_on_threads(select_graph(swiss, model))
  y <- with_seed(1, resn(200, 0, decaying(3), c(3, -2, 0)))
  same_on_threads(select_graph(y, "skew_normal"))
  same_on_threads(quiet_skew_fit(y, path_graph(3), tau = NULL))
  fit <- fit_skew_normal(y, path_graph(3))
  same_on_threads(profile(fit))
  same_on_threads(anova(fit, nsim = 4))
  same_on_threads(pesn(seq(-2, 2, 0.1), 0, 1, 2))
  same_on_threads(pesn(y[1:20, 1:2], 0, decaying(2), c(3, -2)))
})

test_that("thousands of short threaded calls leave nothing behind", {
  skip_if_not(file.exists("/proc/self/status"))
  skip_if(nzchar(Sys.getenv("LD_PRELOAD")), "a sanitizer holds freed memory back")
  model <- core_model(learn_graph(trees)$spec)
  megabytes_after <- function(threads) {
    for (i in 1:5000) {
      core_draw_for_graphs(model, c(0L, 1L, 3L, 7L), list(seed = c(1, 2), threads = threads))
      if (i %% 1000 == 0) gc()
    }
    status <- readLines("/proc/self/status")
    as.numeric(gsub("\\D", "", grep("VmRSS", status, value = TRUE))) / 1024
  }
  before <- megabytes_after(1)
  expect_lt(megabytes_after(2) - before, 15)
})
