# Helpers shared by the benchmarks.

elapsed_seconds <- function(code) {
  start <- Sys.time()
  force(code)
  as.numeric(Sys.time() - start, units = "secs")
}

# The process's CPU time, which other work on the machine disturbs less than elapsed time. R counts
# its two parts in milliseconds, so below a tenth of a second it only caps the elapsed time.
seconds <- function(code) {
  used <- function() sum(proc.time()[c("user.self", "sys.self")])
  start <- used()
  elapsed <- elapsed_seconds(code)
  cpu <- used() - start
  if (cpu >= 0.1) cpu else min(elapsed, cpu + 0.002)
}

median_seconds <- function(run, times = 5L) stats::median(replicate(times, seconds(run())))

# Evaluates `code`, which gives a named list, in a fresh R process with a copy of the caller's
# variables. Adds `peak`: that process's greatest resident size in MB, which needs Linux.
apart <- function(code) {
  callr::r(function(code, variables, seed) {
    library(wishgraph)
    source("bench/measure.R")
    set.seed(seed)
    result <- eval(code, variables)
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    c(result, peak = as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE)))[1L] / 1024)
  }, list(substitute(code), parent.frame(), sample.int(1e9, 1L)))
}

is_installed <- function(package) nzchar(system.file(package = package))

# Whether all of `packages` are there. If not, the table says that `measure` is left out.
has_packages <- function(packages, measure) {
  absent <- Filter(Negate(is_installed), packages)
  if (length(absent) > 0L) report_skipped(measure, paste(toString(absent), "not installed"))
  length(absent) == 0L
}

# Those of `choices` that an environment variable lists, with commas or spaces; all, if it is empty.
chosen_by <- function(variable, choices) {
  listed <- setdiff(strsplit(Sys.getenv(variable), "[, ]+")[[1L]], "")
  if (!all(listed %in% choices)) stop(variable, " takes any of: ", toString(choices), call. = FALSE)
  if (length(listed) == 0L) choices else intersect(choices, listed)
}

# Whether to run the sampler over graphs that `package` has.
wants_sampler <- function(package, measure) {
  package %in% chosen_by("BENCH_PEERS", c("BDgraph", "bgms", "modelSelection", "ssgraph")) &&
    has_packages(package, measure)
}

# The value of `code`, which is kept under build/ for as long as `inputs` stay the same.
cached <- function(name, inputs, code) {
  path <- file.path("build", "references", paste0(name, ".rds"))
  stored <- if (file.exists(path)) readRDS(path)
  if (!identical(stored$inputs, inputs)) {
    stored <- list(inputs = inputs, value = code)
    dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
    saveRDS(stored, path)
  }
  stored$value
}

# Independent runs, as the columns of `values`. The variance of a vector is the mean over it.
# `prepare` is not timed, so that no side pays for loading its package.
repeated <- function(run, times, prepare = run) {
  prepare()
  each <- seconds(values <- matrix(replicate(times, run()), ncol = times)) / times
  list(values = values, seconds = each, variance = mean(apply(values, 1L, stats::var)))
}

# A reference has a `value`, and `noise`: the variance of that value.
reference_estimate <- function(result) list(value = result$estimate, noise = result$se^2)

# The mean of two long runs, whose difference measures its noise.
reference_runs <- function(run) {
  runs <- repeated(run, 2L, prepare = function() NULL)
  list(value = rowMeans(runs$values), noise = runs$variance / 2)
}

# Adds the mean squared error of repeated runs, and efficiency = 1 / (that error x time). The
# reference is independent of the runs, so its noise adds to their squared distance and is taken
# off again. By chance that can leave less than the variance, which is then used, as it is when
# there is no reference.
scored <- function(runs, reference = NULL) {
  distance <- if (!is.null(reference)) mean((runs$values - reference$value)^2) - reference$noise
  runs$mse <- max(distance, runs$variance)
  runs$efficiency <- 1 / (runs$mse * runs$seconds)
  runs
}

error_text <- function(ours, peer) {
  paste("error", figure(sqrt(ours$mse)), "/", figure(sqrt(peer$mse)))
}

figure <- function(x, unit = "") {
  trimws(paste(format(signif(x, 3L), big.mark = ",", scientific = FALSE), unit))
}

duration <- function(x) if (x < 1) figure(1000 * x, "ms") else figure(x, "s")

growth_text <- function(ratio, size) paste0(figure(ratio), " (", size, ")")

columns <- c(
  "Measure", "wishgraph", "Peer", "Ratio", "Target", "Accuracy", "Peak MB", "Growth"
)

table_row <- function(cells) cat("|", paste(cells, collapse = " | "), "|\n")

# `sides` are results of apart(): ours, and then any peer's.
report <- function(measure, ours, peer = "", ratio = NA, at_least = NA, at_most = NA,
                   accuracy = "", sides = list(), growth = "") {
  target <- c(
    if (!is.na(at_least)) paste("at least", figure(at_least)),
    if (!is.na(at_most)) paste("at most", figure(at_most)),
    if (isTRUE(ratio < at_least) || isTRUE(ratio > at_most)) "MISSED"
  )
  peaks <- vapply(sides, function(side) figure(round(side$peak)), "")
  table_row(c(
    measure, ours, peer, if (is.na(ratio)) "" else figure(ratio), toString(target),
    paste(accuracy, collapse = " / "), paste(peaks, collapse = " / "), growth
  ))
}

report_skipped <- function(measure, reason) report(measure, paste("skipped:", reason))

packaged <- function(name, package) {
  place <- new.env()
  utils::data(list = name, package = package, envir = place)
  place[[name]]
}

# Normal scores of the daily log returns.
stock_scores <- function(stocks) {
  returns <- diff(log(packaged("stockdata", "huge")$data[, stocks]))
  scale(stats::qnorm(apply(returns, 2L, rank) / (nrow(returns) + 1)))
}

normal_rows <- function(n, Sigma) matrix(stats::rnorm(n * nrow(Sigma)), n) %*% chol(Sigma)

# Samplers are compared on one posterior, so nothing is chosen from the data.
learn_textbook <- function(data, ..., delta = 3) learn_graph(I(data), ..., delta = delta)

quiet_fit <- function(...) suppressMessages(suppressWarnings(learn_graph(..., threads = 1)))

lattice_adjacency <- function(rows, columns = rows) {
  unname(as.matrix(ugraph(igraph::make_lattice(c(rows, columns)))))
}

# The mean, over the columns of `scores`, of the area under the ROC curve.
auc <- function(scores, is_edge) {
  ranks <- apply(as.matrix(scores), 2L, rank)
  (mean(ranks[is_edge, ]) - (sum(is_edge) + 1) / 2) / sum(!is_edge)
}

# The same for the precision-recall curve, as the mean of the precision at each true edge. Tied
# pairs are selected together, so their order does not matter.
auc_pr <- function(scores, is_edge) {
  mean(apply(-as.matrix(scores), 2L, function(column) {
    mean(rank(column[is_edge], ties.method = "max") / rank(column, ties.method = "max")[is_edge])
  }))
}

areas <- function(scores, is_edge) c(auc = auc(scores, is_edge), auc_pr = auc_pr(scores, is_edge))

# Samplers of edge probabilities, all with an edge prior of 0.2 and one thread. Each is a function
# of the data and of `stretch`, which multiplies the length of its run, and gives the pairs of the
# upper triangle.

# A reference run is this many times as long as a timed one.
reference_stretch <- 4
# This is long enough to load a package and fill its caches.
preparing_stretch <- 0.02

upper_pairs <- function(x) x[upper.tri(x)]

# `entry` names a function of BDgraph or ssgraph.
bdgraph_sampler <- function(package, entry, iter, burnin, ...) {
  settings <- list(..., g.prior = 0.2, cores = 1, verbose = FALSE)
  function(data, stretch = 1) {
    lengths <- list(iter = ceiling(stretch * iter), burnin = ceiling(stretch * burnin))
    utils::capture.output(
      fit <- do.call(getExportedValue(package, entry), c(list(data), lengths, settings))
    )
    upper_pairs(BDgraph::plinks(fit, round = 15))
  }
}

# bgms is spared its check after sampling, and the table that it builds once for each prior is
# kept under build/. On R 4.2 extract_posterior_inclusion_probabilities() stops with an error, so
# its default estimate, the mean of the Rao-Blackwellised draws, is taken from the fit.
bgms_sampler <- function(iter, warmup, ...) {
  settings <- list(..., chains = 1, cores = 1, display_progress = "none", verbose = FALSE)
  function(data, stretch = 1) {
    options(bgms.zratio_gauge_sweeps = 0L, bgms.correction_cache_dir = "build/bgms-cache")
    fit <- do.call(bgms::bgm, c(settings, list(
      x = data, iter = ceiling(stretch * iter), warmup = ceiling(stretch * warmup),
      edge_prior = bgms::bernoulli_prior(0.2)
    )))
    lower <- lower.tri(diag(ncol(data)))
    upper_pairs(t(replace(0 * lower, lower, colMeans(fit$raw_samples$rb_inclusion[[1L]]))))
  }
}

# Each iteration of modelSelection visits every column. Its Rao-Blackwellised estimate includes the
# burn-in, so the warm-up is a call of its own, whose last draw starts the run.
model_selection_sampler <- function(iter, warmup, ...) {
  settings <- list(..., burnin = 0, verbose = FALSE)
  function(data, stretch = 1) {
    run <- function(sweeps, start) {
      do.call(modelSelection::modelSelectionGGM, c(settings, list(
        y = data, priorModel = modelSelection::modelbinomprior(0.2), Omegaini = start,
        niter = ceiling(stretch * sweeps), updates_per_iter = ncol(data)
      )))
    }
    warm <- run(warmup, "null")
    cells <- t(warm$indexes)
    start <- diag(ncol(data))
    start[cells] <- start[cells[, 2:1]] <- warm$postSample[nrow(warm$postSample), ]
    run(iter, start)$margpp[cells[, 1L] < cells[, 2L]]
  }
}

# Timed runs of a sampler, scored against `reference`. `gap` is the greatest difference on an edge
# between the first two.
assess_sampler <- function(sampler, data, times, reference) {
  # apart() copies these to another process, where they could not be evaluated.
  list(sampler, data, times, reference)
  runs <- apart(repeated(function() sampler(data), times, function() {
    suppressWarnings(sampler(data, preparing_stretch))
  }))
  runs$gap <- max(abs(runs$values[, 1L] - runs$values[, 2L]))
  scored(runs, reference)
}

own_long_runs <- function(sampler, data, stretch = reference_stretch) {
  list(sampler, data, stretch)
  apart(reference_runs(function() sampler(data, stretch)))
}

# Two runs that differ by more than this on an edge would support different conclusions.
converged_gap <- 0.1

report_samplers <- function(label, ours, peer_name, peer, at_least = NA, growth = "") {
  text <- function(side) paste0(figure(side$efficiency), "; ", duration(side$seconds), " a run")
  gap <- function(side) {
    paste0(sprintf("%.3f", side$gap), if (side$gap > converged_gap) " (not converged)")
  }
  report(
    label, text(ours), paste0(peer_name, ": ", text(peer)), ours$efficiency / peer$efficiency,
    at_least,
    accuracy = sprintf(
      "%s; gap %s / %s; AUC %.3f / %.3f; AUC-PR %.3f / %.3f", error_text(ours, peer), gap(ours),
      gap(peer), ours$auc, peer$auc, ours$auc_pr, peer$auc_pr
    ),
    sides = list(ours, peer), growth = growth
  )
}

# The greatest Monte Carlo error of an edge, temporal or not.
worst_mcse <- function(fit) {
  arrows <- summary(fit)$temporal
  max(as.data.frame(fit)$mcse, arrows$mcse)
}
