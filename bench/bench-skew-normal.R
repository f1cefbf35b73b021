# Skew-normal fits against sn::msn.mle, their growth, and how often the search finds the truth.
draw <- function(n) resn(n, 0, stats::toeplitz(0.5^(0:9)), rep(c(1, -0.5), 5L))
timed_fit <- function(fit, times) list(log_likelihood = fit(), seconds = median_seconds(fit, times))
fit_ours <- function(y) {
  function() as.numeric(logLik(fit_skew_normal(y, penalty = FALSE, threads = 1)))
}
y <- draw(1e4)
ours <- apart(timed_fit(fit_ours(y), 11L))
# BFGS reaches the maximum sooner here than the default optimiser does.
peer <- apart(timed_fit(function() sn::msn.mle(y = y, opt.method = "BFGS")$logL, 5L))
lead <- ours$log_likelihood - peer$log_likelihood
stopifnot(lead > -0.001)
larger <- apart(timed_fit(fit_ours(draw(1e5)), 7L))
report(
  "Skew-normal fit, n = 10,000, 10 variables", duration(ours$seconds),
  paste("`msn.mle`:", duration(peer$seconds)), peer$seconds / ours$seconds, 20,
  accuracy = sprintf("log-likelihood ahead by %.0e", lead), sides = list(ours, peer),
  growth = growth_text(larger$seconds / ours$seconds, "n")
)

# A cycle of six variables, skewed on one edge. Selection can be all that joins that edge's ends.
truth <- ugraph(cbind(1:6, c(2:6, 1)))
recovery <- function(n, within_clique) {
  K <- diag(6) - 0.35 * as.matrix(truth)
  K[1, 2] <- K[2, 1] <- within_clique
  sets <- replicate(100L, resn(n, 0, solve(K), c(3, 2, 0, 0, 0, 0)), simplify = FALSE)
  search <- function(model) {
    apart({
      options(wishgraph.threads = 1)
      elapsed <- seconds(found <- vapply(sets, function(y) {
        fit <- suppressWarnings(select_graph(y, model))
        c(identical(ugraph(fit)$edges, truth$edges), identical(fit$skew_clique, 1:2))
      }, logical(2L)))
      list(seconds = elapsed / 100, graphs = sum(found[1L, ]), cliques = sum(found[2L, ]))
    })
  }
  skewed <- search("skew_normal")
  gaussian <- search("concentration")
  report(
    sprintf("Skew-normal search, n = %s, precision %.2f", figure(n), within_clique),
    duration(skewed$seconds), paste("Gaussian search:", duration(gaussian$seconds)),
    accuracy = c(
      sprintf("true graph %d%% (clique %d%%)", skewed$graphs, skewed$cliques),
      paste0(gaussian$graphs, "%")
    ),
    sides = list(skewed, gaussian)
  )
}
for (n in c(300, 2000)) for (within_clique in c(0, -0.35)) recovery(n, within_clique)
