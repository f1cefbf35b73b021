# What a release stored still opens, and a program written against it still gives its answers.
# docs/releasing.md says how each folder of releases/ was made. These tests use only exports and
# documented results, so that they hold whatever the layout of a stored object becomes.

read_release <- function(folder) {
  script <- new.env()
  sys.source(file.path(folder, "script.R"), script)
  answers <- readRDS(file.path(folder, "answers.rds"))
  # Release 0.1.0 has a single checkpoint.
  if (is.null(script$checkpoints)) {
    run <- function(path, x) script$checkpointed_run(path)
    script$checkpoints <- list(unfinished = list(run = run, kept = 12))
    answers$unbroken_runs <- list(unfinished = answers$unbroken_run)
  }
  list(
    folder = folder, script = script, objects = readRDS(file.path(folder, "objects.rds")),
    answers = answers
  )
}

folders <- list.dirs(test_path("releases"), recursive = FALSE)
releases <- lapply(stats::setNames(folders, basename(folders)), read_release)

is_posterior <- function(x) inherits(x, c("graph_posterior", "group_posterior"))

single_fits <- function(fit) {
  if (inherits(fit, "group_posterior")) lapply(names(fit), function(g) fit[[g]]) else list(fit)
}

is_chain <- function(x) is_posterior(x) && "rhat" %in% names(as.data.frame(single_fits(x)[[1]]))

# as_draws() resamples weighted draws, so its first ones change as a chain grows, unlike the trace.
trace_of <- function(fit) plotted(plot(fit, "trace"))[c("chain", "iteration", "edges", "log_det")]

first_draws <- function(trace, count) as.list(trace[trace$iteration <= count, ])

prior_line <- function(fit) grep("^Prior: ", utils::capture.output(print(fit)), value = TRUE)

# `new` has `total` draws in each chain, and begins with the first `kept` of `old`. Another build
# may round differently from there on, so the edges agree only to within their errors.
expect_same_run <- function(new, old, kept, total, margin) {
  trace <- trace_of(new)
  testthat::expect_equal(max(trace$iteration), total)
  testthat::expect_equal(
    first_draws(trace, kept), first_draws(trace_of(old), kept), tolerance = 1e-12
  )
  testthat::expect_length(prior_line(old), 1)
  testthat::expect_identical(prior_line(new), prior_line(old))
  new <- as.data.frame(new)
  old <- as.data.frame(old)
  testthat::expect_lte(max(abs(new$probability - old$probability) - margin(new$mcse, old$mcse)), 0)
}

draw_total <- function(fit) posterior::niterations(posterior::as_draws_array(fit, vars = 1:2))

for (release in names(releases)) {
  script <- releases[[release]]$script
  objects <- releases[[release]]$objects
  answers <- releases[[release]]$answers

  test_that(paste("the objects of", release, "give the same answers"), {
    read <- hushed(script$read_objects(objects))
    expect_named(read, names(answers$read))
    for (name in names(read)) {
      expect_equal(read[[name]], answers$read[[name]], tolerance = 1e-6, label = name)
    }
  })

  for (package in names(script$read_with)) {
    test_that(paste("the objects of", release, "give the same answers to", package), {
      skip_if_not_installed(package)
      read <- hushed(script$read_with[[package]](objects))
      expect_equal(read, answers$read_with[[package]], tolerance = 1e-6)
    })
  }

  test_that(paste("a script for", release, "runs, and gives the same answers as the textbook"), {
    expect_equal(lapply(hushed(script$make_objects()), class), lapply(objects, class))
    expect_named(hushed(script$exact_answers()), names(answers$exact))
    script$learn_graph <- function(..., margins = "auto") {
      learn_plain(..., margins = sub("auto", "gaussian", margins))
    }
    withr::defer(rm("learn_graph", envir = script))
    expect_equal(hushed(script$exact_answers()), answers$exact, tolerance = 1e-5)
    expect_within(unlist(hushed(script$sampled_answers())), unlist(answers$sampled), 0.04)
  })
}

for (release in names(releases)) {
  objects <- releases[[release]]$objects

  test_that(paste("the objects of", release, "print and plot"), {
    for (name in names(objects)) {
      object <- objects[[name]]
      expect_output(print(object), label = name)
      # This prior has no scale to draw until it has seen data.
      if (name == "scaled_hiw") next
      # The results of several groups refuse to be drawn as one.
      if (inherits(object, "group_results")) object <- object[[1]]
      if (!is.null(getS3method("plot", class(object)[1], optional = TRUE))) plotted(plot(object))
    }
  })
}

for (release in names(releases)) {
  objects <- releases[[release]]$objects

  test_that(paste("the fits of", release, "simulate"), {
    is_fit <- function(x) is_posterior(x) || inherits(x, c("gaussian_fit", "skew_normal_fit"))
    for (name in names(Filter(is_fit, objects))) {
      for (fit in single_fits(objects[[name]])) {
        rows <- hushed(simulate(fit, seed = 1))[[1]]
        expect_named(rows, rownames(as.matrix(fit)), label = name)
        expect_equal(nrow(stats::na.omit(rows)), nobs(fit), label = name)
      }
    }
  })
}

for (release in names(releases)) {
  objects <- releases[[release]]$objects

  for (name in names(Filter(is_chain, objects))) {
    test_that(paste(name, "of", release, "continues, with its prior and its draws"), {
      old <- single_fits(objects[[name]])
      kept <- draw_total(old[[1]])
      new <- single_fits(with_seed(1, hushed(update(objects[[name]], iter = kept))))
      expect_length(new, length(old))
      for (g in seq_along(old)) {
        expect_same_run(new[[g]], old[[g]], kept, 2 * kept, function(new, old) 4 * old + 0.01)
        if (release == "0.1.0") expect_output(print(new[[g]]), "D = sample variances")
      }
    })
  }
}

for (release in names(releases)) {
  folder <- releases[[release]]$folder
  script <- releases[[release]]$script
  objects <- releases[[release]]$objects
  answers <- releases[[release]]$answers

  for (name in names(script$checkpoints)) {
    test_that(paste("the", name, "checkpoint of", release, "resumes, with its prior and draws"), {
      checkpoint <- script$checkpoints[[name]]
      path <- withr::local_tempfile()
      expect_true(file.copy(file.path(folder, paste0(name, ".checkpoint")), path))
      # The run began under another seed, so a fresh start would not give its draws.
      resumed <- with_seed(2, hushed(checkpoint$run(path, objects)))
      new <- single_fits(resumed)
      old <- single_fits(answers$unbroken_runs[[name]])
      expect_length(new, length(old))
      for (g in seq_along(old)) {
        expect_same_run(
          new[[g]], old[[g]], checkpoint$kept, draw_total(old[[g]]),
          function(new, old) 6 * (new + old) + 1e-3
        )
      }
      again <- hushed(checkpoint$run(path, objects))
      expect_identical(as.data.frame(again), as.data.frame(resumed))
    })
  }
}
