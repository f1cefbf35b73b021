# Maximum likelihood on the 10 x 10 lattice, from the same covariance matrix, and on 1,000 vertices.
graph <- ugraph(lattice_adjacency(10L), paste0("v", 1:100))
adjacency <- as.matrix(graph)

compare_fit <- function(label, S, fitter, peer_name, peer, target) {
  ours <- function() fitter(cov_data(S, 500, divisor = 500), adjacency)$Sigma
  gap <- max(abs(ours() - peer()))
  stopifnot(gap < 1e-4)
  times <- c(median_seconds(ours, 51L), median_seconds(peer, 7L))
  report(
    paste0(label, ", 10 x 10 lattice"), figure(1000 * times[1L], "ms"),
    sprintf("`%s`: %s; differs by %.0e", peer_name, figure(1000 * times[2L], "ms"), gap),
    times[2L] / times[1L], target
  )
}

S <- stats::cov(simulate_data(graph, 500))
compare_fit("`fit_concentration`", S, fit_concentration, "fitConGraph", function() {
  ggm::fitConGraph(adjacency, S, 500)$Shat
}, 20)
zeros <- which(adjacency == 0 & upper.tri(adjacency), arr.ind = TRUE)
compare_fit("`fit_concentration`", S, fit_concentration, "glasso", function() {
  suppressWarnings(glasso::glasso(S, 0, zero = zeros)$w)
}, 1)
S <- stats::cov(simulate_data(graph, 500, model = "covariance"))
compare_fit("`fit_covariance`", S, fit_covariance, "fitCovGraph", function() {
  ggm::fitCovGraph(adjacency, S, 500)$Shat
}, 20)

for (model in c("concentration", "covariance")) {
  run <- in_fresh_process(
    bquote({
      graph <- igraph::sample_gnm(1000, 1500)
      data <- simulate_data(graph, 2000, model = .(model))
    }),
    bquote(stopifnot(.(as.name(paste0("fit_", model)))(data, graph)$converged))
  )
  report(
    paste0("`fit_", model, "`, 1,000 vertices and 1,500 edges"),
    paste0(figure(run[["seconds"]], "s"), "; peak ", figure(run[["peak"]], "MB"))
  )
}
