# Missing values and ordinal items against the peers that take them, at p = 25 and n = 200, with 35
# true edges and an edge probability of 0.2. Each AUC is a mean over the same data sets.
size <- 25L

# A cell's chance to be missing rises with the first variable, which is complete.
with_gaps <- function(z) {
  chance <- stats::plogis(z[, 1L] - 1.6)
  replace(z, col(z) > 1L & stats::runif(length(z)) < 0.2 * chance / mean(chance), NA)
}

as_items <- function(z) {
  apply(z, 2L, function(values) {
    shares <- cumsum(stats::rgamma(sample(2:5, 1L), 3))
    findInterval(values, stats::quantile(values, utils::head(shares, -1L) / max(shares)))
  })
}

ours <- function(data, ...) {
  fit <- suppressMessages(learn_textbook(data, edge_prior = 0.2, threads = 1, ...))
  upper_pairs(edge_probs(fit))
}

# Dropping rows can leave too few to fit, and then every edge keeps its prior probability.
complete_rows <- function(data) {
  if (sum(stats::complete.cases(data)) < 2L) {
    return(rep(0.2, choose(size, 2L)))
  }
  ours(stats::na.omit(data))
}

packages <- c(
  "`bdgraph`, gcgm" = "BDgraph", "`ssgraph`, gcgm" = "ssgraph", "`bgm`, joint prior" = "bgms",
  "`bgm`, ordinal" = "bgms"
)
copula_name <- "`bdgraph`, gcgm"
copula <- function(package, name, is_ordinal, ...) {
  bdgraph_sampler(package, name, ..., method = "gcgm", not.cont = rep(as.integer(is_ordinal), size))
}

compare <- function(name, degrade, margins, peers, shortcut, shortcut_name) {
  draw_set <- function(n) {
    truth <- igraph::sample_gnm(size, 35)
    data <- degrade(scale(simulate_data(truth, n)))
    list(data = data, is_edge = upper_pairs(as.matrix(ugraph(truth))) == 1)
  }
  sets <- replicate(4L, draw_set(200), simplify = FALSE)
  mean_areas <- function(sets, sampler) {
    rowMeans(vapply(sets, function(set) areas(sampler(set$data), set$is_edge), numeric(2L)))
  }
  # The long runs are dear, so the errors come from the first two data sets.
  assess <- function(sampler) {
    sides <- lapply(sets[1:2], function(set) {
      side <- assess_sampler(sampler, set$data, 2L, own_long_runs(sampler, set$data))
      c(unlist(side[c("mse", "seconds", "gap", "peak")]), areas(side$values, set$is_edge))
    })
    side <- (sides[[1L]] + sides[[2L]]) / 2
    others <- mean_areas(sets[3:4], sampler)
    side[names(others)] <- (side[names(others)] + others) / 2
    c(as.list(side), efficiency = 1 / (side[["mse"]] * side[["seconds"]]))
  }
  default <- function(data, stretch = 1) {
    run <- function(...) ours(data, D = diag(size), margins = margins, ...)
    if (stretch == 1) {
      return(run())
    }
    run(correction = "exact", iter = 1000 * stretch, thin = 5, warmup = 1250 * stretch)
  }
  own <- assess(default)
  growth <- growth_text(seconds(default(draw_set(2000)$data)) / own$seconds, "n")
  peers <- lapply(peers[vapply(packages[names(peers)], wants_sampler, NA, name)], assess)
  for (peer in names(peers)[order(-vapply(peers, `[[`, 0, "efficiency"))]) {
    report_samplers(
      paste0(name, ", p = 25, default (efficiency)"), own, peer, peers[[peer]],
      if (peer == copula_name) 100 else NA, growth
    )
  }
  rivals <- peers[names(peers) == copula_name]
  rivals[[shortcut_name]] <- as.list(mean_areas(sets, shortcut))
  for (rival in names(rivals)) {
    report(
      paste0(name, " (AUC)"), sprintf("%.3f", own$auc),
      sprintf("%s: %.3f", rival, rivals[[rival]]$auc), own$auc / rivals[[rival]]$auc, 1,
      accuracy = sprintf("AUC-PR %.3f / %.3f", own$auc_pr, rivals[[rival]]$auc_pr)
    )
  }
}

compare("20% missing", with_gaps, "auto", stats::setNames(list(
  copula("BDgraph", "bdgraph", FALSE, 5000, 1000, threshold = 1e-3),
  bgms_sampler(
    6000, 300,
    variable_type = "continuous", na_action = "impute", update_method = "gibbs",
    precision_graph_prior = "joint"
  )
), c(copula_name, "`bgm`, joint prior")), complete_rows, "complete rows")

compare("Items of 2 to 5 levels", as_items, "rank", stats::setNames(list(
  copula("BDgraph", "bdgraph", TRUE, 5000, 1000, threshold = 1e-3),
  copula("ssgraph", "ssgraph", TRUE, 2000, 400),
  bgms_sampler(1000, 200, variable_type = "ordinal", update_method = "adaptive-metropolis")
), c(copula_name, "`ssgraph`, gcgm", "`bgm`, ordinal")), ours, "codes as numbers")
