# The back end is chosen by the environment, so each test starts an R of its own.
back_end <- function(name) c(callr::rcmd_safe_env(), RCPP_PARALLEL_BACKEND = name)

# A shared library whose function shrink() gives new threads the 128 KB stack of musl.
small_stack_library <- function(folder) {
  writeLines(c(
    "#define _GNU_SOURCE",
    "#include <pthread.h>",
    "void shrink(int* failed) {",
    "  pthread_attr_t defaults;",
    "  *failed = pthread_attr_init(&defaults) ||",
    "            pthread_attr_setstacksize(&defaults, 128 << 10) ||",
    "            pthread_setattr_default_np(&defaults);",
    "}"
  ), file.path(folder, "shrink.c"))
  built <- callr::rcmd("SHLIB", "shrink.c", wd = folder)
  testthat::skip_if(built$status != 0, "the size of thread stacks cannot be set here")
  file.path(folder, "shrink.so")
}

for (name in c("tbb", "tinythread")) {
  test_that(paste("an interrupt ends one long call to the core, on", name), {
    skip_if_not_installed("callr")
    skip_on_os("windows")
    prior <- hiw(lattice_graph(5))
    child <- callr::r_bg(function(prior) {
      options(wishgraph.threads = 2)
      wishgraph::log_constant(prior)
      outcome <- tryCatch(
        {
          cat("started\n")
          wishgraph::log_constant(prior, target_se = 1e-9, max_draws = 1e12)
        },
        interrupt = function(condition) "interrupted"
      )
      set.seed(1)
      list(outcome, wishgraph::log_constant(prior))
    }, list(prior), env = back_end(name))
    withr::defer(child$kill())
    expect_equal(child$poll_io(120000)[["output"]], "ready")
    # By then the child has left R for the core.
    Sys.sleep(1)
    child$interrupt()
    child$wait(20000)
    expect_identical(child$get_result(), list("interrupted", with_seed(1, log_constant(prior))))
  })
}

test_that("threads with small stacks give the same results", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_on_os(c("windows", "mac", "solaris"))
  skip_if(nzchar(Sys.getenv("LD_PRELOAD")), "a sanitizer needs larger stacks")
  draw <- function(library = NULL) {
    if (!is.null(library)) {
      dyn.load(library)
      stopifnot(.C("shrink", 1L)[[1L]] == 0L)
    }
    options(wishgraph.threads = 2)
    set.seed(1)
    # Near these sizes, Eigen's work arrays are as large as it would put on a stack.
    lapply(c(90, 120, 200), function(size) {
      apply(wishgraph::rhiw(40, wishgraph::hiw(wishgraph::ugraph(1 - diag(size)))), 3, sum)
    })
  }
  library <- small_stack_library(withr::local_tempdir())
  expect_identical(callr::r(draw, list(library), env = back_end("tinythread")), callr::r(draw))
})
