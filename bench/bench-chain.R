# The chain over graphs against its peers, at p = 100, n = 300 and 150 true edges. All use
# standardised data and an edge probability of 0.2.
truth <- igraph::sample_gnm(100, 150)
data <- scale(simulate_data(truth, 300))
is_edge <- upper_pairs(as.matrix(ugraph(truth))) == 1

assess <- function(sampler, times, reference) {
  side <- assess_sampler(sampler, data, times, reference)
  c(side, areas(side$values, is_edge))
}

ours <- function(...) {
  upper_pairs(edge_probs(learn_textbook(data, D = diag(100), edge_prior = 0.2, threads = 1, ...)))
}
exact <- apart(reference_runs(function() {
  ours(correction = "exact", iter = 2000, thin = 4, warmup = 500)
}))
assess_ours <- function(correction, times) {
  assess(function(data, stretch = 1) {
    if (stretch == 1) ours(correction = correction) else ours(iter = 1, warmup = 1)
  }, times, exact)
}
default <- assess_ours("auto", 3L)
weighted <- assess_ours("exact", 2L)
plain <- assess_ours("none", 3L)
report(
  "Chain, p = 100: noise of the reference (root mean square)", figure(sqrt(exact$noise))
)

# Peers with another posterior are held to their own long runs, each three times a timed one.
assess_alone <- function(sampler, times) assess(sampler, times, own_long_runs(sampler, data, 3))
bgms <- function(prior) {
  bgms_sampler(
    750, 50,
    variable_type = "continuous", update_method = "gibbs", precision_graph_prior = prior
  )
}

# Here modelSelection's Gibbs sampler is over ten times as efficient as its birth-death and locally
# informed samplers, and as either global proposal. From the empty graph it settles in ten sweeps,
# which take less time than its default start from the graphical lasso.
model_selection <- model_selection_sampler(150, 10, sampler = "Gibbs", global_proposal = "none")

# BDgraph's default changes ten edges in each step here. One at a time gives bdgraph.mpl a smaller
# error in the same time, while bdgraph, whose steps are dear, does better with more. It is started
# from the graph of bdgraph.mpl, which shortens its burn-in.
mpl <- bdgraph_sampler("BDgraph", "bdgraph.mpl", 20000, 2000, jump = 1)
from_mpl <- function(data, stretch = 1) {
  start <- replace(diag(0, 100), upper.tri(diag(100)), mpl(data, stretch / 4) > 0.5)
  sampler <- bdgraph_sampler(
    "BDgraph", "bdgraph", 1000, 200,
    n = nrow(data) - 1, jump = 30, threshold = 1e-3, g.start = start + t(start)
  )
  # Given the scatter matrix on n - 1 degrees of freedom, it has our posterior.
  sampler(crossprod(data), stretch)
}

wants <- function(package) wants_sampler(package, "Chain, p = 100")
peers <- c(
  if (wants("bgms")) {
    list(
      "`bgm`, joint prior" = assess_alone(bgms("joint"), 2L),
      "`bgm`, hierarchical prior" = assess_alone(bgms("hierarchical"), 2L)
    )
  },
  if (wants("modelSelection")) list("`modelSelectionGGM`" = assess_alone(model_selection, 2L)),
  if (wants("BDgraph")) {
    list("`bdgraph.mpl`" = assess_alone(mpl, 3L), "`bdgraph`" = assess(from_mpl, 2L, exact))
  },
  if (wants("ssgraph")) {
    list(
      "`ssgraph`, variance only" = assess(bdgraph_sampler("ssgraph", "ssgraph", 200, 50), 2L, NULL)
    )
  }
)
ranking <- names(sort(vapply(peers, `[[`, 0, "efficiency"), decreasing = TRUE))
compare <- function(setting, side, name, target = NA) {
  label <- paste0("Chain, p = 100, ", setting, " (efficiency)")
  if (isTRUE(name %in% ranking)) report_samplers(label, side, name, peers[[name]], target)
}
if (length(peers) == 0L) {
  report("Chain, p = 100, default (efficiency)", figure(default$efficiency), sides = list(default))
}
for (name in ranking) compare("default", default, name, if (grepl("bgm", name)) 50 else NA)
compare("exact correction", weighted, ranking[1L])
compare("no correction", plain, ranking[1L])
compare("no correction", plain, "`bdgraph.mpl`", 500)
compare("no correction", plain, "`bdgraph`", 10000)
