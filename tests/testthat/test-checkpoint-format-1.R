# Fits and checkpoints that release 0.1.0 wrote. data-raw/format-1-fixtures.R describes them.
script <- new.env()
sys.source(test_path("format-1", "calls.R"), script)
runs <- readRDS(Sys.getenv("WISHGRAPH_FORMAT_1_RUNS", test_path("format-1", "runs.rds")))
fits <- lapply(runs, `[[`, "fit")

resumed_from <- function(cut, call, path = withr::local_tempfile()) {
  writeBin(cut$bytes, path)
  with_seed(2, hushed(call(path, fits)))
}

# The places of each chain's first `count` draws. The release's fits have no `run`.
first_draws <- function(fit, count) {
  run <- fit[["run"]] %||% fit
  c(outer(seq_len(count), sum(run$batch_sizes) * (seq_len(run$chains) - 1), `+`))
}

expect_same_first_draws <- function(new, old, count, info = NULL) {
  testthat::expect_identical(
    subset_draws(new$draws[names(old$draws)], first_draws(new, count)),
    subset_draws(old$draws, first_draws(old, count)),
    info = info
  )
}

for (name in names(runs)) {
  old <- fits[[name]]
  cuts <- runs[[name]]$cuts
  before <- if (startsWith(name, "update")) 48 else 0

  test_that(paste("a checkpoint of format 1 resumes with its prior and its draws:", name), {
    for (place in names(cuts)) {
      cut <- cuts[[place]]
      # With no draws to keep, a default run goes on to today's stopping rule, which takes a while.
      if (name == "default_length" && cut$kept == 0 && place != names(cuts)[3]) next
      new <- resumed_from(cut, script$calls[[name]])
      settings <- c("chains", "warmup")
      expect_equal(new$run[settings], old[settings], info = place)
      prior <- c(new$spec["family"], new$spec$prior[c("delta", "D", "edges")])
      expect_equal(unname(prior), unname(old$model[c("type", "delta", "D", "edge_prior")]))
      expect_false(anyNA(c(new$edges$log_odds, new$edges$mcse, new$imputed$cells)), info = place)
      if (cut$kept == 0) next
      expect_same_first_draws(new, old, before + cut$kept, place)
      target <- c("correction", "thin")
      expect_equal(new$run[target], old[target], info = place)
      expect_equal(new$state$fixed$tilt, old$tilt, info = place)
      expect_equal(lengths(new$draws[c(1, 4)]), lengths(old$draws[c(1, 4)]), info = place)
      expect_length(new$draws$log_weights, length(old$log_weights))
      weighed <- setdiff(seq_along(old$log_weights), first_draws(old, before))[seq_len(cut$weighed)]
      expect_equal(new$draws$log_weights[weighed], old$log_weights[weighed], info = place)
    }
  })

  test_that(paste("a finished checkpoint of format 1 gives the release's posterior:", name), {
    path <- withr::local_tempfile()
    new <- resumed_from(cuts[[length(cuts)]], script$calls[[name]], path)
    expect_equal(new$draws[names(old$draws)], old$draws)
    expect_equal(new$edges[c("log_odds", "mcse", "rhat")], old[c("log_odds", "mcse", "rhat")])
    expect_equal(new$run[c("batch_sizes", "edge_means")], old[c("batch_sizes", "edge_means")])
    expect_equal(new$state$latent, old$latent)
    expect_equal(c(known_means(new$spec, new)$means), old$model$means)
    expect_equal(new$imputed$cells, old$imputed)
    expect_equal(new$imputed$log_weights, old$imputed_log_weights)
    expect_identical(hushed(script$calls[[name]](path, fits)), new)
  })

  test_that(paste("a fit of format 1 continues with its target and its draws:", name), {
    new <- with_seed(1, hushed(update(old, iter = 8)))
    expect_same_first_draws(new, old, sum(old$batch_sizes))
    expect_equal(sum(new$run$batch_sizes), sum(old$batch_sizes) + 8)
    expect_identical(new$spec$prior$D, old$model$D)
    expect_identical(new$run[c("correction", "thin")], old[c("correction", "thin")])
    expect_identical(new$state$fixed$tilt, old$tilt)
    expect_output(print(new), "Correction")
  })
}

# A cut in the first batch, after which nearly all draws are new.
early_cut <- function(name) Find(function(cut) cut$kept > 0, runs[[name]]$cuts)

test_that("a run of format 1 goes on to the enumerated posterior", {
  exact <- with_seed(1, learn_plain(swiss, D = "variances", iter = 1))
  for (fit in list(fits$exact, resumed_from(early_cut("exact"), script$calls$exact))) {
    long <- with_seed(1, hushed(update(fit, iter = 3000)))
    expect_within(pair_probabilities(long), pair_probabilities(exact), 5 * long$edges$mcse + 0.003)
  }
})

test_that("the weights of new draws undo the tilt that the release's chain had", {
  # A decomposable graph's weight is exact, so it is the same in either part of a run.
  new <- resumed_from(early_cut("default_length"), script$calls$default_length)
  by_edges <- function(weights, draws) c(tapply(weights, draws$edge_counts, mean))[c("2", "3")]
  old <- fits$default_length
  expect_equal(by_edges(new$draws$log_weights, new$draws), by_edges(old$log_weights, old$draws))
  # A tilt that the chain ignored, or took with the wrong sign, would leave these weights a bias.
  steep <- fits$exact
  steep$tilt <- 0.4 * (0:15)
  steep$log_weights <- steep$log_weights - 100
  exact <- with_seed(1, learn_plain(swiss, D = "variances", iter = 1))
  long <- with_seed(1, hushed(update(steep, iter = 3000)))
  weights <- exp(long$draws$log_weights - max(long$draws$log_weights))
  edges <- stats::weighted.mean(long$draws$edge_counts, weights)
  expect_within(edges, sum(plogis(exact$edges$log_odds)), 0.2)
})

test_that("a run of format 1 can be broken off again", {
  cut <- early_cut("latent")
  path <- withr::local_tempfile()
  local({
    withr::local_options(wishgraph.step_seconds = 0)
    local_binding("writing_share", Inf)
    local_watch("step_chains", function(sampler, chains, ...) {
      if (chains[[1]]$sweeps > 20) stop("broken")
    })
    expect_error(resumed_from(cut, script$calls$latent, path), "broken")
  })
  expect_equal(readLines(path, 1), "wishgraph checkpoint 3")
  expect_identical(hushed(script$calls$latent(path)), resumed_from(cut, script$calls$latent))
})

test_that("a checkpoint of format 1 from other settings is refused, and left as it is", {
  cut <- early_cut("exact")
  path <- withr::local_tempfile()
  others <- list(
    "other iter" = function(path, fits) {
      learn_plain(swiss, method = "mcmc", chains = 2, checkpoint = path)
    },
    "other correction" = script$calls$none, "other data" = script$calls$latent,
    "starting states" = script$calls$update_exact
  )
  for (fault in names(others)) {
    expect_refused(resumed_from(cut, others[[fault]], path), "checkpoint", fault)
    expect_identical(file_bytes(path), cut$bytes)
  }
})
