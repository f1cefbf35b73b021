# How near the default call comes to a known graph, beside the textbook prior and the peers. The
# peers' results are kept in build/references until their data change.

published_network <- function(name) {
  edges <- utils::read.csv("bench/networks.csv", comment.char = "#")
  edges <- edges[edges$network == name, ]
  K <- diag(max(edges$to))
  K[cbind(c(edges$from, edges$to), c(edges$to, edges$from))] <- -edges$partial_correlation
  K
}

random_network <- function(size, edges) {
  attr(simulate_data(igraph::sample_gnm(size, edges), 2), "K")
}

path_network <- function(size, rho) zapsmall(solve(rho^abs(outer(1:size, 1:size, "-"))))

# Each hub is joined to as many leaves, and nothing else is.
hub_network <- function(hubs, leaves, effect) {
  K <- diag(leaves + 1L)
  K[1L, -1L] <- K[-1L, 1L] <- -effect
  kronecker(diag(hubs), K)
}

effects_of <- function(K) replace(-stats::cov2cor(K), diag(nrow(K)) == 1, 0)

# Each method gives every pair's `probability`, which is 0 or 1 for a selected graph, and `weight`.
selected <- function(weights) {
  list(probability = (upper_pairs(weights) != 0) + 0, weight = upper_pairs(weights))
}

# Even odds are bgms's default, and near the density of the published networks.
bgms_result <- function(rows) {
  options(bgms.zratio_gauge_sweeps = 0L, bgms.correction_cache_dir = "build/bgms-cache")
  fit <- bgms::bgm(
    scale(rows),
    variable_type = "continuous", update_method = "gibbs", precision_graph_prior = "joint",
    iter = 3000, warmup = 300, chains = 1, cores = 1, display_progress = "none", verbose = FALSE
  )
  lower <- lower.tri(diag(ncol(rows)))
  means <- colMeans(fit$raw_samples$rb_inclusion[[1L]])
  list(
    probability = upper_pairs(t(replace(0 * lower, lower, means))),
    weight = upper_pairs(bgms::extract_partial_correlations(fit))
  )
}

peers <- list(
  EBICglasso = function(rows) selected(qgraph::EBICglasso(stats::cor(rows), nrow(rows))),
  ggmModSelect = function(rows) {
    selected(qgraph::ggmModSelect(stats::cor(rows), nrow(rows), verbose = FALSE)$graph)
  }
)
if (wants_sampler("bgms", "Accuracy beside bgms")) peers$bgm <- bgms_result

errors_of <- function(found, K) {
  truth <- upper_pairs(effects_of(K))
  c(brier = sum((found$probability - (truth != 0))^2), squares = sum((found$weight - truth)^2))
}

our_errors <- function(table, ...) {
  fit <- quiet_fit(table$rows, ...)
  is_edge <- upper_pairs(table$K) != 0
  strengths <- node_strength(fit)
  truth <- rowSums(abs(effects_of(table$K)))
  chosen <- upper_pairs(as.matrix(suppressMessages(best_graph(fit, "fdr")))) == 1
  edges <- summary(fit)$edges
  ends <- cbind(match(edges$from, strengths$variable), match(edges$to, strengths$variable))
  found <- list(probability = upper_pairs(edge_probs(fit)), weight = upper_pairs(coef(fit)))
  c(
    errors_of(found, table$K),
    false = sum(chosen & !is_edge) / max(sum(chosen), 1),
    covered = mean(strengths$lower <= truth & truth <= strengths$upper),
    absent = sum(edges$evidence == "absent" & table$K[ends] != 0) / max(sum(is_edge), 1)
  )
}

mean_over <- function(tables, f, ...) rowMeans(sapply(tables, f, ...))

report_truth <- function(label, network, n, runs, at_most, peers = list()) {
  set.seed(n)
  tables <- replicate(runs, simplify = FALSE, {
    K <- network()
    list(K = K, rows = normal_rows(n, solve(K)))
  })
  label <- paste0(label, ", n = ", figure(n), ": ")
  ours <- mean_over(tables, our_errors, iter = 500)
  against <- function(name, theirs, at_most) {
    report(
      paste0(label, "Brier score"), figure(ours[["brier"]]),
      paste0(name, ": ", figure(theirs[["brier"]])), ours[["brier"]] / theirs[["brier"]],
      at_most = at_most,
      accuracy = paste("weights", figure(ours[["squares"]]), "/", figure(theirs[["squares"]]))
    )
  }
  textbook <- mean_over(tables, our_errors, iter = 500, delta = 3, edge_prior = beta_bernoulli())
  against("textbook prior", textbook, at_most)
  for (name in names(peers)) {
    against(name, at_most = 1, cached(make.names(paste(label, name)), tables, {
      mean_over(tables, function(table) {
        errors_of(suppressMessages(suppressWarnings(peers[[name]](table$rows))), table$K)
      })
    }))
  }
  share <- function(measure, name, ...) {
    report(
      paste0(label, measure), figure(ours[[name]]),
      paste("textbook prior:", figure(textbook[[name]])), ours[[name]], ...
    )
  }
  share("false among those chosen at 5%", "false", at_most = 0.08)
  share("strengths covered", "covered", at_least = 0.85)
  share("true edges called absent", "absent", at_most = 0.1)
}

for (name in c("dass", "ptsd")) {
  for (n in c(300, 1000)) report_truth(name, function() published_network(name), n, 10L, 0.7, peers)
}
for (n in c(100, 300, 1000)) {
  report_truth("30 variables, 45 edges", function() random_network(30L, 45L), n, 20L, 1.1)
}
report_truth("60 variables, 60 edges", function() random_network(60L, 60L), 60, 10L, 1.1)
report_truth("3 hubs of 19 leaves", function() hub_network(3L, 19L, 0.21), 300, 10L, 1.1)
report_truth("Path of 40 at 0.35", function() path_network(40L, 0.35), 200, 20L, 1.1)
report_truth("Path of 15 at 0.97", function() path_network(15L, 0.97), 200, 20L, 1.1)
report_truth("Path of 10 at 0.6", function() path_network(10L, 0.6), 30, 40L, 1.1)
for (n in c(50, 500)) report_truth("Empty graph of 20", function() diag(20L), n, 20L, 1.1)

# What learning adds to a default run, which is then made under the prior that was learned.
for (case in list(c(5, 1000), c(10, 300), c(25, 300), c(100, 300))) {
  rows <- simulate_data(igraph::sample_gnm(case[1L], 1.5 * case[1L] - 1), case[2L])
  specs <- list(quiet_fit(rows, iter = 1, delta = 3)$spec)
  learning <- median_seconds(function() wishgraph:::learn_effects(specs, NULL, 1L))
  whole <- median_seconds(function() quiet_fit(rows), 3L)
  report(
    paste("Learning the prior, p =", case[1L]), duration(learning),
    paste("the rest of the run:", duration(whole - learning)), learning / (whole - learning),
    at_most = 0.3
  )
}
