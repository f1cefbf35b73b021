# Maximum likelihood on the 10 x 10 lattice, from the same covariance matrix, and on 1,000 vertices.
graph <- ugraph(lattice_adjacency(10L), paste0("v", 1:100))
adjacency <- as.matrix(graph)
zeros <- which(adjacency == 0 & upper.tri(adjacency), arr.ind = TRUE)
peers <- list(
  concentration = list(
    fitConGraph = function(S) ggm::fitConGraph(adjacency, S, 500)$Shat,
    glasso = function(S) suppressWarnings(glasso::glasso(S, 0, zero = zeros)$w)
  ),
  covariance = list(fitCovGraph = function(S) ggm::fitCovGraph(adjacency, S, 500)$Shat)
)

timed_fit <- function(fit, times) list(Sigma = fit(), seconds = median_seconds(fit, times))

for (model in names(peers)) {
  name <- paste0("fit_", model)
  S <- stats::cov(simulate_data(graph, 500, model = model))
  fit_to <- function(S, n, graph) match.fun(name)(cov_data(S, n, divisor = n), graph)
  ours <- apart(timed_fit(function() fit_to(S, 500, adjacency)$Sigma, 51L))
  larger <- apart({
    lattice <- lattice_adjacency(10L, 100L)
    S <- stats::cov(simulate_data(lattice, 5000, model = model))
    list(seconds = seconds(stopifnot(fit_to(S, 5000, lattice)$converged)))
  })
  for (peer_name in names(peers[[model]])) {
    peer <- apart(timed_fit(function() peers[[model]][[peer_name]](S), 7L))
    gap <- max(abs(ours$Sigma - peer$Sigma))
    stopifnot(gap < 1e-4)
    report(
      paste0("`", name, "`, 10 x 10 lattice"), duration(ours$seconds),
      paste0("`", peer_name, "`: ", duration(peer$seconds)), peer$seconds / ours$seconds,
      if (peer_name == "glasso") 1 else 20,
      accuracy = sprintf("differ by %.0e", gap), sides = list(ours, peer),
      growth = growth_text(larger$seconds / ours$seconds, "p")
    )
  }
  random <- apart({
    graph <- igraph::sample_gnm(1000, 1500)
    data <- simulate_data(graph, 2000, model = model)
    list(seconds = seconds(stopifnot(match.fun(name)(data, graph)$converged)))
  })
  report(
    paste0("`", name, "`, 1,000 vertices and 1,500 random edges"), duration(random$seconds),
    accuracy = "converged", sides = list(random)
  )
}
