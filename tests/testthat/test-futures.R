skip_if_not_installed("future")
kinds <- run_kinds()
on_threads <- lapply(kinds, function(run) with_seed(1, run()))

# Starting workers takes seconds, so these tests share them.
withr::defer(future::plan("sequential"))
future::plan("multisession", workers = 2)

# The value of `code` on each worker.
on_workers <- function(code) {
  code <- substitute(code)
  futures <- lapply(1:2, function(i) {
    future::future(bquote({
      Sys.sleep(0.3)
      .(code)
    }), substitute = FALSE, globals = FALSE)
  })
  lapply(futures, future::value)
}

test_that("two workers give the results of threads", {
  for (kind in names(kinds)) {
    expect_identical(with_seed(1, kinds[[kind]]()), on_threads[[kind]], info = kind)
  }
})

test_that("a run that is broken off on workers resumes on threads", {
  path <- withr::local_tempfile()
  local({
    withr::local_options(wishgraph.step_seconds = 0)
    local_binding("writing_share", Inf)
    local_watch("step_on_workers", function(chains, ...) {
      if (chains[[1]]$sweeps > 15) stop("broken")
    })
    expect_error(with_seed(1, kinds$latent_edge_by_edge(checkpoint = path)), "broken")
  })
  expect_gt(read_checkpoint(path)$runs$posterior$members[[1]]$chains[[3]]$sweeps, 15)
  local_binding("step_on_workers", function(chains, standardised, control, steps) {
    step_on_threads(chains, standardised, control)
  })
  expect_identical(kinds$latent_edge_by_edge(checkpoint = path), on_threads$latent_edge_by_edge)
})

test_that("a small run starts one future on each worker, and one more to tune the weights", {
  # The machine's speed must not decide where a step ends.
  withr::local_options(wishgraph.step_seconds = 1000)
  started <- 0
  count <- function() started <<- started + 1
  future <- asNamespace("future")
  suppressMessages(trace("future", as.call(list(count)), print = FALSE, where = future))
  withr::defer(suppressMessages(untrace("future", where = future)))
  kinds$edge_by_edge()
  expect_equal(started, 2)
  kinds$exact(checkpoint = withr::local_tempfile())
  expect_equal(started, 2 + 4)
})

test_that("a worker uses no more threads than it has cores", {
  on_workers(suppressMessages(trace(
    "core_advance_chains",
    quote(options(threads_used = c(getOption("threads_used"), control$threads))),
    print = FALSE, where = asNamespace("wishgraph")
  )))
  kinds$none(threads = 2)
  used <- on_workers({
    suppressMessages(untrace("core_advance_chains", where = asNamespace("wishgraph")))
    getOption("threads_used")
  })
  expect_equal(unique(unlist(used)), 1)
})

test_that("an error on a worker keeps its class", {
  fit <- on_threads$exact
  fit$state$fixed$tilt <- fit$state$fixed$tilt[-1]
  expect_refused(update(fit, iter = 10), "argument", "altered by hand")
  expect_identical(with_seed(1, kinds$none()), on_threads$none)
})

test_that("a chain's state goes to a worker whatever the limit on globals", {
  withr::local_options(future.globals.maxSize = 1000)
  expect_identical(with_seed(1, kinds$edge_by_edge()), on_threads$edge_by_edge)
  expect_equal(getOption("future.globals.maxSize"), 1000)
})

test_that("a worker that begins after its work was given up does none", {
  chains <- list(new_chain(1))
  model <- list(core_model(on_threads$none$spec))
  control <- list(
    seed = c(1, 2), until = 100, last_discarded = 100, batch_ends = 101, thin = 1, graph_sweeps = 1,
    probe_interval = 0, seconds = 0, threads = 1
  )
  expect_equal(work_on_chains(chains, model, control, 7, tempfile())[[1]]$sweeps, 0)
  on_another_disk <- file.path(tempfile(), "wanted")
  expect_equal(work_on_chains(chains, model, control, 7, on_another_disk)[[1]]$sweeps, 7)
})

# Interrupts an R of its own, once both of its workers have begun on hours of work. Returns what
# that R then makes of a short run, with warnings as errors, and the workers' process ids.
after_interrupt <- function(step_seconds) {
  testthat::skip_if_not_installed("callr")
  testthat::skip_on_os("windows")
  busy <- withr::local_tempdir()
  child <- callr::r_bg(function(busy, step_seconds) {
    future::plan("multisession", workers = 2)
    options(wishgraph.step_seconds = step_seconds, warn = 2)
    utils::assignInNamespace("unwatched_worker_steps", 1e6, "wishgraph")
    work <- asNamespace("wishgraph")$work_on_chains
    utils::assignInNamespace("work_on_chains", function(...) {
      file.create(file.path(busy, Sys.getpid()))
      work(...)
    }, "wishgraph")
    outcome <- tryCatch(
      wishgraph::learn_graph(datasets::attitude, iter = 1e4, thin = 1e5, correction = "none"),
      interrupt = function(condition) "interrupted"
    )
    set.seed(1)
    fit <- suppressWarnings(
      wishgraph::learn_graph(datasets::attitude, iter = 20),
      classes = "wishgraph_warning"
    )
    list(outcome = outcome, fit = fit, workers = list.files(busy))
  }, list(busy, step_seconds))
  withr::defer(child$kill_tree())
  wait_until(function() length(list.files(busy)) == 2)
  # By then the workers are inside their first step.
  Sys.sleep(0.5)
  child$interrupt()
  child$wait(60000)
  child$get_result()
}

future::plan("sequential")
short_fit <- with_seed(1, hushed(learn_graph(attitude, iter = 20)))

test_that("an interrupt stops the work, and the same workers take the next run", {
  result <- after_interrupt(step_seconds = 0.1)
  expect_equal(result$outcome, "interrupted")
  expect_identical(result$fit, short_fit)
  expect_length(result$workers, 2)
})

test_that("an interrupt cancels workers that do not stop, where future can", {
  skip_if_not_installed("future", "1.49.0")
  result <- after_interrupt(step_seconds = 1000)
  expect_equal(result$outcome, "interrupted")
  expect_identical(result$fit, short_fit)
})
