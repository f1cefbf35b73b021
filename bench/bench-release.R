# Today's package against the last release: the ratio of their times for the same seeded calls, on
# one thread.
source("bench/release.R")

# Rows whose concentration graph is a path. They owe nothing to either side's package.
path_rows <- function(n, p) as.data.frame(normal_rows(n, stats::toeplitz(0.5^(seq_len(p) - 1))))
with_gaps <- function(x) replace(x, matrix(stats::runif(prod(dim(x))) < 0.1, nrow(x)), NA)
as_items <- function(x) list2DF(lapply(x, cut, c(-Inf, -1, 0, 1, Inf), ordered_result = TRUE))

# `call` is timed. It sees `x`, and the `fit` that each side makes for itself beforehand.
new_case <- function(x, call, fit = NULL) {
  list(x = x, call = substitute(call), fit = substitute(fit))
}
cases <- list(
  enumeration = new_case(datasets::swiss, learn_graph(x)),
  concentration = new_case(path_rows(300, 25), learn_graph(x)),
  homogeneous = new_case(datasets::attitude, learn_graph(x, "covariance", graphs = "homogeneous")),
  covariance = new_case(path_rows(300, 10), learn_graph(x, "covariance", graphs = "all")),
  skew_normal = new_case(datasets::trees, learn_graph(x, "skew_normal")),
  missing = new_case(with_gaps(path_rows(300, 15)), learn_graph(x, iter = 1000)),
  ranked = new_case(as_items(path_rows(300, 15)), learn_graph(x, iter = 1000)),
  covariates = new_case(
    data.frame(path_rows(20000, 15), age = stats::runif(20000), site = gl(20, 1000)),
    learn_graph(x, covariates = ~ age + site, iter = 500)
  ),
  subject = new_case(
    data.frame(path_rows(20000, 15), id = gl(4000, 5)), learn_graph(x, subject = "id", iter = 500)
  ),
  lags = new_case(
    data.frame(path_rows(1000, 8), id = gl(20, 50), day = 1:50),
    learn_graph(x, subject = "id", time = "day", lags = 1, iter = 1000)
  ),
  t = new_case(path_rows(300, 15), learn_graph(x, tails = "t", iter = 1000)),
  groups = new_case(
    data.frame(path_rows(600, 15), group = 1:2), learn_graph(x, groups = "group", iter = 1000)
  ),
  tall = new_case(path_rows(1e5, 20), learn_graph(x, iter = 100)),
  wide = new_case(path_rows(500, 300), learn_graph(x, iter = 20, warmup = 20, chains = 2)),
  printing = new_case(
    path_rows(300, 150), utils::capture.output(print(fit), print(summary(fit))),
    learn_graph(x, iter = 300)
  ),
  predict = new_case(
    path_rows(1000, 15), predict(fit, x, vars = 1:2, level = 0.9), learn_graph(x, iter = 250)
  ),
  fit_concentration = new_case(
    path_rows(2000, 500), fit_concentration(x, cbind(1:500, c(2:500, 1)))
  ),
  select_graph = new_case(path_rows(500, 60), select_graph(x))
)

# A fresh process for one side. Its first call loads whatever the case needs, and is not counted.
start_side <- function(case, libraries) {
  side <- callr::r_session$new(callr::r_session_options(libpath = libraries))
  side$run(function(case) {
    library(wishgraph)
    source("bench/measure.R")
    options(wishgraph.threads = 1)
    set.seed(1)
    case$fit <- suppressWarnings(eval(case$fit, case))
    assign("case", case, globalenv())
    NULL
  }, list(case))
  time_side(side)
  side
}

time_side <- function(side) {
  side$run(function() {
    case <- get("case", globalenv())
    gc()
    set.seed(2)
    seconds(suppressMessages(suppressWarnings(eval(case$call, case))))
  })
}

# The sides take turns. Other work on the machine only adds time, so each side's least counts.
compare <- function(name, turns = 5L) {
  today <- start_side(cases[[name]], .libPaths())
  on.exit(today$close())
  release <- start_side(cases[[name]], c(normalizePath(release_library), .libPaths()))
  on.exit(release$close(), add = TRUE)
  times <- apply(replicate(turns, c(time_side(today), time_side(release))), 1L, min)
  report(
    paste("Time beside the release:", name), duration(times[1L]),
    paste("release:", duration(times[2L])), times[1L] / times[2L],
    at_most = 1.1
  )
}

chosen <- chosen_by("BENCH_CALLS", names(cases))
if (has_release()) for (name in chosen) compare(name)
