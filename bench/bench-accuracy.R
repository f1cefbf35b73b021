# Default runs of learn_graph() against long references, on one thread. All have D = I, and numeric
# data are standardised.
#
# The references are kept in build/references, until the data, the prior or their lengths change.
# Delete that folder to renew them after a change to the chain.

# `runs` counts the default runs. A reference is the mean of two runs with the given `correction`,
# whose chains each keep `iter` draws, `thin` sweeps apart, after `warmup` sweeps. Where the weights
# are too noisy for that to be "exact", it is checked against one weighted run of `check_iter`
# draws, `check_thin` apart. The fifty stocks have a stored reference.
run_lengths <- utils::read.table(header = TRUE, row.names = 1L, text = "
  case          runs  correction  iter  thin  warmup  check_iter  check_thin
  stocks50         2          NA    NA    NA      NA          NA          NA
  bfi25            5       exact  2000    50    1000          NA          NA
  stocks100        1        auto  1000    24     500         100           4
  genes100         1        auto  1000    48     500        1000           2
  simulated25      5       exact  4000    25    1000          NA          NA
  simulated100     2        auto  1000    12     500        1000           4
  ordinal17        8       exact  4000    25    1000          NA          NA
  covariance17     2       exact  1000    25    2000          NA          NA
")

bfi_items <- function(rows, items) {
  stats::na.omit(packaged("bfi", "psych")[1:25])[seq_len(rows), seq_len(items)]
}

# The items have six levels. Joining the two mildest answers gives the usual five.
survey <- function() {
  list2DF(lapply(bfi_items(360L, 17L), function(answers) ordered(answers - (answers > 3L))))
}

simulated <- function(size) scale(simulate_data(igraph::sample_gnm(size, round(1.5 * size)), 300))

# The greatest error on an edge, and the least share of edges within three reported errors.
gaussian_targets <- c(worst = 0.02, covered = 0.98)

# `package` has the data, and `...` goes to learn_graph().
new_case <- function(label, data, package = NULL, targets = gaussian_targets, ...) {
  list(label = label, data = data, package = package, targets = targets, settings = list(...))
}
cases <- list(
  stocks50 = new_case("50 stocks", function() stock_scores(101:150), "huge", edge_prior = 0.3),
  bfi25 = new_case("25 `bfi` items as numbers", function() scale(bfi_items(500L, 25L)), "psych"),
  stocks100 = new_case("100 stocks", function() stock_scores(1:100), "huge"),
  genes100 = new_case(
    "`geneExpression`", function() scale(packaged("geneExpression", "BDgraph")), "BDgraph"
  ),
  simulated25 = new_case("Simulated, p = 25", function() simulated(25L), edge_prior = 0.2),
  simulated100 = new_case("Simulated, p = 100", function() simulated(100L), edge_prior = 0.2),
  ordinal17 = new_case("17 ordinal items", survey, "psych", NA),
  covariance17 = new_case(
    "17 ordinal items, covariance graphs", survey, "psych", NA,
    model = "covariance", graphs = "homogeneous"
  )
)

# Runs of learn_graph() as repeated() gives them, with the reported `errors` beside the values. Only
# the call itself is timed. The variance of a single run is the one that it reports.
graph_runs <- function(arguments, times) {
  quiet_fit(datasets::attitude, iter = 20)
  runs <- lapply(seq_len(times), function(run) {
    textbook <- replace(arguments, "data", list(I(arguments$data)))
    time <- seconds(fit <- do.call(quiet_fit, textbook))
    edges <- as.data.frame(fit)
    position <- function(ends) match(ends, colnames(arguments$data))
    c(edges[order(position(edges$from), position(edges$to)), ], seconds = time)
  })
  gather <- function(name) do.call(cbind, lapply(runs, `[[`, name))
  values <- gather("probability")
  errors <- gather("mcse")
  list(
    values = values, errors = errors, seconds = mean(gather("seconds")),
    variance = mean(if (times > 1L) apply(values, 1L, stats::var) else errors^2)
  )
}

# Beside what scored() needs, a reference has each edge's `error`, and the `rounding` to allow.
stored_reference <- function(name) {
  edges <- utils::read.csv(file.path("bench", paste0(name, ".csv")), comment.char = "#")
  list(value = edges$probability, noise = mean(edges$mcse^2), error = edges$mcse, rounding = 1e-4)
}

long_reference <- function(name, arguments) {
  arguments <- c(arguments, run_lengths[name, c("correction", "iter", "thin", "warmup")])
  runs <- cached(name, arguments, apart(graph_runs(arguments, 2L)))
  list(
    value = rowMeans(runs$values), noise = runs$variance / 2,
    error = sqrt(rowMeans(runs$errors^2) / 2), rounding = 0
  )
}

# The share of edges, over all runs, within three errors of the reference, counting its error too.
covered_share <- function(runs, reference) {
  allowed <- 3 * sqrt(runs$errors^2 + reference$error^2) + reference$rounding
  mean((abs(runs$values - reference$value) <= allowed) %in% TRUE)
}

worst_errors <- function(runs, reference) apply(abs(runs$values - reference$value), 2L, max)

percent <- function(share) sprintf("%.1f%%", 100 * share)

report_weighted_run <- function(name, arguments, reference) {
  run <- run_lengths[name, ]
  arguments <- c(
    arguments,
    correction = "exact", iter = run$check_iter, thin = run$check_thin, warmup = run$warmup
  )
  weighted <- cached(paste0(name, "-weighted"), arguments, apart(tryCatch(
    graph_runs(arguments, 1L),
    wishgraph_error = function(error) list(refusal = conditionMessage(error))
  )))
  measure <- paste0(cases[[name]]$label, ": a weighted run within three errors of the reference")
  if (!is.null(weighted$refusal)) {
    return(report_skipped(measure, weighted$refusal))
  }
  report(
    measure, percent(covered_share(weighted, reference)),
    accuracy = paste("its reported error", figure(sqrt(weighted$variance)))
  )
}

report_runs <- function(case, runs, reference) {
  worst <- worst_errors(runs, reference)
  covered <- covered_share(runs, reference)
  errors <- vapply(sqrt(c(runs$mse, reference$noise)), figure, "")
  report(
    paste0(case$label, ", default run"), duration(runs$seconds),
    accuracy = paste(c("error", "reference"), errors),
    sides = list(runs)
  )
  report(
    paste0(case$label, ": worst edge of each run"), toString(sprintf("%.4f", worst)),
    ratio = max(worst), at_most = case$targets["worst"],
    accuracy = sprintf("reference s.e. at most %.4f", max(reference$error))
  )
  report(
    paste0(case$label, ": edges within three reported errors"), percent(covered),
    ratio = covered, at_least = case$targets["covered"]
  )
}

# Each step has its own seed, so that no result depends on which cases are chosen or cached.
compare <- function(name) {
  case <- cases[[name]]
  run <- run_lengths[name, ]
  set.seed(1)
  data <- case$data()
  colnames(data) <- paste0("v", seq_len(ncol(data)))
  arguments <- c(list(data = data, delta = 3, D = diag(ncol(data))), case$settings)
  set.seed(2)
  reference <- if (is.na(run$iter)) stored_reference(name) else long_reference(name, arguments)
  set.seed(3)
  report_runs(case, scored(apart(graph_runs(arguments, run$runs)), reference), reference)
  set.seed(5)
  if (!is.na(run$check_iter)) report_weighted_run(name, arguments, reference)
}

for (name in chosen_by("BENCH_CASES", names(cases))) {
  if (has_packages(cases[[name]]$package, cases[[name]]$label)) compare(name)
}
