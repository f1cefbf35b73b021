# For tests in which warnings and messages about the data or a short run do not matter.
hushed <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "wishgraph_warning"), "wishgraph_message")
}

file_bytes <- function(path) readBin(path, "raw", file.size(path))

# Gives something in the package another value, until the calling test ends.
local_binding <- function(name, value, frame = parent.frame()) {
  old <- get(name, asNamespace("wishgraph"), inherits = FALSE)
  withr::defer(utils::assignInNamespace(name, old, "wishgraph"), frame)
  utils::assignInNamespace(name, value, "wishgraph")
}

# Calls watch() with the arguments of each call to a function of the package, before that call.
local_watch <- function(name, watch, frame = parent.frame()) {
  original <- get(name, asNamespace("wishgraph"), inherits = FALSE)
  local_binding(name, function(...) {
    watch(...)
    original(...)
  }, frame)
}

gappy_swiss <- replace(
  transform(swiss, Catholic = ordered(findInterval(Catholic, c(5, 50)))), cbind(1:4, 1:4), NA
)
wide_rows <- withr::with_seed(1, gaussian_rows(60, decaying(13)))
path_rows <- withr::with_seed(1, gaussian_rows(500, stats::toeplitz(c(1, 0.4, 0, 0, 0))))
# Two variables are skewed, each in its own way, so the chains get replicas.
skewed_rows <- cbind(exp(wide_rows[, c(1, 13)] / 1.5), wide_rows[, 2:12])

diary_rows <- cbind(gappy_swiss, id = rep(1:3, length.out = 47), age = sin(1:47))

grouped_wide_rows <- data.frame(wide_rows, arm = 1:2)
grouped_swiss <- cbind(gappy_swiss, arm = rep(1:3, length.out = 47))

leading_fit <- function(fit) if (inherits(fit, "group_posterior")) fit[[1]] else fit

# A short run of each kind, as functions of `checkpoint` and `threads`. A target is well below the
# error of the first round, so the run doubles whatever its random numbers.
run_kinds <- function() {
  on_weak_rows <- with_seed(1, gaussian_rows(200, solve(weak_network(8))))
  people <- with_seed(1, people_rows(12, 8, diag(0.3, 3), 0.1))
  people$X1 <- people$X1 + people$time
  pairs <- with_seed(1, paired_rows(40, rep(list(decaying(3, 0.5)), 2)))
  reads <- with_seed(1, matrix(stats::rpois(200, 3 * exp(stats::rnorm(200))), 40))
  short <- function(data, ..., iter = 12) {
    settings <- list(data, ..., method = "mcmc", iter = iter, thin = 2, warmup = 13, chains = 3)
    function(...) hushed(do.call(learn_graph, c(settings, list(...))))
  }
  with_target <- function(run) {
    target <- max(leading_fit(with_seed(1, run()))$edges$mcse) / 1.6
    function(...) run(target_se = target, ...)
  }
  continued <- function(run) {
    fit <- with_seed(3, run())
    function(...) hushed(update(fit, iter = 10, ...))
  }
  under <- function(setting, run) function(...) withr::with_options(setting, run(...))
  wide <- function(...) under(list(wishgraph.dense_size = 6), short(...))
  kinds <- list(
    local = under(list(wishgraph.column_step = "local"), short(on_weak_rows)),
    wide = wide(on_weak_rows), wide_given = wide(wide_rows, delta = 3),
    wide_rows = wide(replace(on_weak_rows, 1:5 * 70, NA) + sin(1:200), hidden = 1, tails = "t"),
    wide_counts = wide(cbind(reads, reads[40:1, ]), margins = "counts"),
    exact = short(swiss), none = short(swiss, correction = "none"),
    edge_by_edge = short(wide_rows, delta = 3), slab = short(on_weak_rows),
    latent_slab = short(replace(on_weak_rows, 1:5 * 70, NA), margins = "rank"),
    tied = short(with_seed(1, as_ratings(on_path(1900, 3), 1:3 / 4))),
    grouped_slab = short(data.frame(on_weak_rows, g = 1:2), groups = "g"),
    wide_exact = short(wide_rows, correction = "exact", delta = 3), latent = short(gappy_swiss),
    latent_edge_by_edge = short(replace(wide_rows, 1:5 * 70, NA), margins = "rank", delta = 3),
    covariance = short(gappy_swiss, "covariance", graphs = "homogeneous"),
    sampled_prior = short(
      swiss, "covariance", graphs = "homogeneous",
      edge_prior = 0.2 + 0.1 * abs(outer(1:6, 1:6, `-`))
    ),
    tempered_forest = short(path_rows, "covariance", graphs = "homogeneous"),
    covariance_edge_by_edge = short(wide_rows, "covariance", graphs = "all"),
    latent_all_covariance = short(gappy_swiss, "covariance", graphs = "all"),
    skew_edge_by_edge = short(skewed_rows, "skew_normal"),
    latent_skew_normal = short(replace(skewed_rows[, 1:4], 1:5 * 30, NA), "skew_normal"),
    adjusted_skew_normal = short(
      data.frame(skewed_rows[, 1:4], age = sin(1:60)), "skew_normal",
      covariates = ~age
    ),
    lags_edge_by_edge = short(wide_rows, lags = 2, delta = 3),
    lags_slab = short(on_weak_rows, lags = 1),
    heavy_all_covariance = short(gappy_swiss, "covariance", graphs = "all", tails = "t"),
    every_row = short(diary_rows, subject = "id", covariates = ~age, lags = 1, tails = "t"),
    people = short(people, subject = "id", time = "time", lags = 1),
    rated_people = short(people, subject = "id", time = "time", lags = 1, margins = "rank"),
    hidden = short(on_weak_rows + sin(1:200), hidden = "auto"),
    hidden_latent = short(gappy_swiss, hidden = 1, tails = "t"),
    shares = short(round(reads / rowSums(reads), 2)),
    counts = short(cbind(data.frame(reads), a = 1:40), margins = "counts", covariates = ~a),
    paired_groups = short(pairs, groups = "wave", subject = "id"),
    groups_edge_by_edge = short(grouped_wide_rows, groups = "arm", delta = 3),
    latent_groups = short(
      grouped_swiss, "covariance", graphs = "all", groups = "arm", edge_prior = 0.3
    )
  )
  c(
    kinds,
    update = lapply(kinds[c("latent", "edge_by_edge", "slab", "covariance", "wide")], continued),
    update = lapply(kinds[c("covariance_edge_by_edge", "latent_skew_normal")], continued),
    update = lapply(kinds[c("every_row", "adjusted_skew_normal", "latent_groups")], continued),
    target = lapply(kinds[c("latent", "edge_by_edge", "groups_edge_by_edge")], with_target),
    update_target = with_target(continued(kinds$exact))
  )
}

wait_until <- function(condition, seconds = 120) {
  deadline <- Sys.time() + seconds
  while (!condition() && Sys.time() < deadline) Sys.sleep(0.02)
  testthat::expect_true(condition())
}
