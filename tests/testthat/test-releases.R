# What a release stored still opens, and a program written against it still gives its answers.
# docs/releasing.md says how each folder of releases/ was made.

for (folder in list.dirs(test_path("releases"), recursive = FALSE)) {
  release <- basename(folder)
  script <- new.env()
  sys.source(file.path(folder, "script.R"), script)
  objects <- readRDS(file.path(folder, "objects.rds"))
  answers <- readRDS(file.path(folder, "answers.rds"))

  test_that(paste("the objects of", release, "print, plot and give the same answers"), {
    expect_equal(hushed(script$read_objects(objects)), answers$read, tolerance = 1e-6)
    for (object in objects) {
      expect_output(print(object))
      if (!is.null(getS3method("plot", class(object)[1], optional = TRUE))) plotted(plot(object))
    }
  })

  test_that(paste("a script for", release, "gives the same answers"), {
    expect_equal(hushed(script$exact_answers()), answers$exact, tolerance = 1e-5)
    expect_within(unlist(hushed(script$sampled_answers())), unlist(answers$sampled), 0.04)
    expect_equal(lapply(hushed(script$make_objects()), class), lapply(objects, class))
  })

  test_that(paste("the chains of", release, "continue, with their prior and their draws"), {
    for (old in objects[c("chain", "covariance_chain", "latent_chain")]) {
      new <- with_seed(1, hushed(update(old, iter = 100)))
      expect_identical(new$model$D, old$model$D)
      expect_identical(subset_draws(new$draws, c(1:100, 201:300)), old$draws)
      expect_within(plogis(new$log_odds), plogis(old$log_odds), 4 * old$mcse + 0.01)
      expect_output(print(new), "D = sample variances")
    }
  })

  test_that(paste("an unfinished checkpoint of", release, "resumes, with its prior and draws"), {
    path <- withr::local_tempfile()
    file.copy(file.path(folder, "unfinished.checkpoint"), path)
    resumed <- with_seed(2, hushed(script$checkpointed_run(path)))
    unbroken <- answers$unbroken_run
    expect_equal(resumed$model$D, unbroken$model$D)
    # Another build may round differently after the break, so only the stored draws are the same.
    expect_identical(subset_draws(resumed$draws, 1:12), subset_draws(unbroken$draws, 1:12))
    expect_within(
      plogis(resumed$log_odds), plogis(unbroken$log_odds), 6 * (resumed$mcse + unbroken$mcse) + 1e-3
    )
    expect_identical(hushed(script$checkpointed_run(path)), resumed)
  })
}
