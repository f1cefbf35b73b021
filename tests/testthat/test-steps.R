# Neither threads, nor the length of a step, nor a break changes a result.
kinds <- run_kinds()

# The result of `run` at one sweep a step, and its checkpoint after each step, named by its place.
run_in_steps <- function(run) {
  withr::local_options(wishgraph.step_seconds = 0)
  path <- withr::local_tempfile()
  cuts <- list()
  keep <- keep_run
  local_binding("keep_run", function(job, name, run) {
    # A first look at hidden factors has no checkpoint.
    if (is.null(job$path)) {
      return(keep(job, name, run))
    }
    job$next_write <- 0
    keep(job, name, run)
    fit <- run$members[[1]]$fit
    place <- paste(name, run$stage, "after", kept_sweeps(fit) * fit$run$thin)
    cuts <<- c(cuts, stats::setNames(list(file_bytes(path)), place))
  })
  list(fit = with_seed(1, run(checkpoint = path, threads = 1)), cuts = cuts)
}

# The first and the middle one of the cuts at each place.
some_cuts <- function(cuts) {
  chosen <- lapply(split(seq_along(cuts), names(cuts)), function(i) i[c(1, length(i) %/% 2 + 1)])
  cuts[unique(unlist(chosen))]
}

expect_same_resumed <- function(run, cuts, expected) {
  path <- withr::local_tempfile()
  for (i in seq_along(cuts)) {
    writeBin(cuts[[i]], path)
    resumed <- with_seed(2, run(checkpoint = path))
    testthat::expect_identical(resumed, expected, info = names(cuts)[i])
  }
}

for (kind in names(kinds)) {
  test_that(paste("threads, steps and breaks do not change a run:", kind), {
    local_binding("weighing_step_draws", c(16, 16))
    run <- kinds[[kind]]
    unbroken <- with_seed(1, run(threads = 2))
    stepped <- run_in_steps(run)
    expect_identical(stepped$fit, unbroken)
    expect_same_resumed(run, some_cuts(stepped$cuts), unbroken)

    places <- names(stepped$cuts)
    count <- function(stage) sum(grepl(stage, places))
    correction <- leading_fit(unbroken)$run$correction
    is_exact <- correction == "exact"
    expect_equal(correction == "edge by edge", grepl("edge_by_edge", kind))
    expect_gte(count("sampling"), 19)
    expect_equal(count("tuning") > 1, is_exact && !grepl("update", kind))
    expect_equal(count("weighing") > 2, is_exact)
    expect_equal(count("posterior joining") > 1, grepl("target", kind))
    expect_equal(count("^prior sampling") > 1, kind == "sampled_prior")
  })
}

test_that("a resumed run does only the sweeps that are left", {
  cuts <- run_in_steps(kinds$none)$cuts
  path <- withr::local_tempfile()
  writeBin(cuts[[20]], path)
  starts <- numeric()
  local_watch("core_advance_chains", function(model, chains, control) {
    starts <<- c(starts, vapply(chains, `[[`, 0, "sweeps"))
  })
  kinds$none(checkpoint = path)
  expect_equal(min(starts), 20)
  starts <- numeric()
  kinds$none(checkpoint = path)
  expect_length(starts, 0)
})

test_that("a run that thins its draws as it doubles resumes too", {
  local_binding("max_growing_draws", 1)
  run <- function(...) {
    hushed(learn_plain(gappy_swiss, iter = 32, warmup = 10, chains = 2, correction = "none", ...))
  }
  target <- max(with_seed(1, run())$edges$mcse) / 1.6
  doubling <- function(...) run(target_se = target, ...)
  unbroken <- with_seed(1, doubling())
  expect_gt(unbroken$run$thin, 1)
  expect_equal(draw_count(unbroken$draws), 2 * sum(unbroken$run$batch_sizes))
  stepped <- run_in_steps(doubling)
  expect_identical(stepped$fit, unbroken)
  expect_same_resumed(doubling, some_cuts(stepped$cuts), unbroken)
})

test_that("the shortest runs do not depend on their steps either", {
  for (data in list(gappy_swiss, wide_rows)) {
    for (warmup in 0:1) {
      run <- function(...) hushed(learn_plain(data, iter = 1, warmup = warmup, chains = 1, ...))
      fit <- with_seed(1, run())
      expect_false(anyNA(fit$edges$log_odds))
      expect_identical(run_in_steps(run)$fit, fit)
      expect_equal(draw_count(hushed(update(fit, iter = 2))$draws), 3)
    }
  }
})

test_that("the length of a step must be a number of seconds", {
  for (seconds in list(-1, NA, "1", 1:2)) {
    withr::local_options(wishgraph.step_seconds = seconds)
    expect_refused(kinds$none(), "argument", "wishgraph.step_seconds")
  }
})
