gappy_cars <- replace(transform(mtcars[1:8], cyl = ordered(cyl)), cbind(1:8, 1:8), NA)
short_run <- function(data = gappy_cars, ...) {
  with_seed(1, despite("homogeneous", quick_chain(data, iter = 60, ...)))
}

test_that("one thread, two threads and forks give identical results", {
  fits <- list(short_run(threads = 1), short_run(mtcars, "covariance", threads = 1))
  expect_identical(list(short_run(threads = 2), short_run(mtcars, "covariance")), fits)
  skip_on_os("windows")
  expect_identical(parallel::mclapply(1:2, function(i) short_run(), mc.cores = 2), fits[c(1, 1)])
})

test_that("a killed run resumes to the same result", {
  skip_if_not_installed("callr")
  path <- withr::local_tempfile()
  run <- function(data, path) {
    set.seed(1)
    wishgraph::learn_graph(data, iter = 500, thin = 60, checkpoint = path, threads = 1)
  }
  environment(run) <- globalenv()
  child <- callr::r_bg(run, list(gappy_cars, path))
  wait_until(function() isTRUE(file.size(path) > 5e4))
  expect_true(child$kill())
  partial <- file.size(path)
  expect_identical(run(gappy_cars, path), run(gappy_cars, NULL))
  expect_gt(file.size(path), partial)
})

test_that("a finished checkpoint gives its run back, whatever the seed", {
  path <- withr::local_tempfile()
  fit <- short_run(checkpoint = path)
  expect_identical(with_seed(2, quick_chain(gappy_cars, iter = 60, checkpoint = path)), fit)
})

test_that("a damaged or foreign checkpoint is refused, and left as it is", {
  path <- withr::local_tempfile()
  short_run(checkpoint = path)
  bytes <- readBin(path, "raw", file.size(path))
  expect_refused(short_run(gappy_cars[-9, ], checkpoint = path), "checkpoint", "other data")
  expect_refused(short_run(delta = 4, checkpoint = path), "checkpoint", "other delta")
  expect_identical(readBin(path, "raw", 1e8), bytes)
  flipped <- replace(bytes, 5000, !bytes[5000])
  for (damaged in list(bytes[1:1000], flipped, charToRaw("a,b\n1,2\n"), raw())) {
    writeBin(damaged, path)
    expect_refused(short_run(checkpoint = path), "checkpoint", "damaged")
    expect_identical(readBin(path, "raw", 1e8), damaged)
  }
  expect_refused(short_run(checkpoint = file.path(path, "run")), "checkpoint", "folder")
})

test_that("progress shows the time left when asked, and scripts are quiet", {
  withr::local_options(wishgraph.progress = NULL, cli.progress_show_after = 0, cli.dynamic = FALSE)
  if (!interactive()) expect_silent(short_run())
  withr::local_options(wishgraph.progress = TRUE)
  expect_match(paste(capture_messages(short_run()), collapse = ""), "Sampling.*time left")
})

test_that("an interrupt ends a long chain, and R is sound afterwards", {
  skip_if_not_installed("callr")
  skip_on_os("windows")
  path <- withr::local_tempfile()
  child <- callr::r_bg(function(data, path) {
    outcome <- tryCatch(
      wishgraph::learn_graph(data, iter = 1e4, thin = 1e4, warmup = 10, checkpoint = path),
      interrupt = function(condition) "interrupted"
    )
    set.seed(1)
    list(outcome, suppressWarnings(wishgraph::learn_graph(data, iter = 60)))
  }, list(gappy_cars, path))
  withr::defer(child$kill())
  wait_until(function() isTRUE(file.size(path) > 1e4))
  child$interrupt()
  child$wait(60000)
  expected <- with_seed(1, hushed(learn_graph(gappy_cars, iter = 60)))
  expect_identical(child$get_result(), list("interrupted", expected))
})

test_that("a checkpoint from other data is refused, in whatever units", {
  set.seed(1)
  ours <- as.matrix(attitude[1:4])
  for (units in list(rep(1e-12, 4), c(1e-9, 1, 1, 1e9))) {
    path <- withr::local_tempfile()
    in_units <- function(x) t(t(x) * units)
    fit <- short_run(in_units(ours), checkpoint = path)
    other <- replace(ours, 1:30, sample(ours[, 1]))
    expect_refused(short_run(in_units(other), checkpoint = path), "checkpoint", "other data")
    rounded <- short_run(in_units(ours) * (1 + 2e-16), checkpoint = path)
    expect_identical(rounded$draws, fit$draws)
  }
  path <- withr::local_tempfile()
  short_run(edge_prior = 1e-14, checkpoint = path)
  expect_refused(short_run(edge_prior = 1e-20, checkpoint = path), "checkpoint", "edge_prior")
  shifted <- transform(gappy_cars, mpg = mpg + 10)
  expect_refused(short_run(shifted, edge_prior = 1e-14, checkpoint = path), "checkpoint", "means")
})

test_that("a checkpoint under the variances is not taken for one under the default", {
  path <- withr::local_tempfile()
  short_run(trees, D = "variances", checkpoint = path)
  expect_refused(short_run(trees, checkpoint = path), "checkpoint", "other D")
})

test_that("wildcards in the name of a checkpoint touch no other file", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  others <- file.path(folder, c("run1.part", "run-notes.part", "runs"))
  file.create(others)
  for (name in c("run*", "run?", "run[1]")) short_run(checkpoint = file.path(folder, name))
  expect_setequal(list.files(folder), c(basename(others), "run*", "run?", "run[1]"))
})
