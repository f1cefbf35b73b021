# Skew-normal fits against sn::msn.mle, their growth, and how often the search finds the truth.
draw <- function(n) resn(n, 0, stats::toeplitz(0.5^(0:9)), rep(c(1, -0.5), 5L))
y <- draw(1e4)
stopifnot(logLik(fit_skew_normal(y)) > sn::msn.mle(y = y)$logL - 0.001)
ours <- median_seconds(function() fit_skew_normal(y, threads = 1), 11L)
peer <- median_seconds(function() sn::msn.mle(y = y))
report(
  "Skew-normal fit, n = 10,000, 10 variables", figure(ours, "s"),
  paste("`msn.mle`:", figure(peer, "s")), peer / ours, 20
)
y <- draw(1e5)
larger <- median_seconds(function() fit_skew_normal(y, threads = 1), 7L)
report("The same at n = 100,000", figure(larger, "s"), "n = 10,000: above", larger / ours)

# A cycle of six variables, skewed on one edge. Selection can be all that joins that edge's ends.
truth <- ugraph(cbind(1:6, c(2:6, 1)))
recovery <- function(n, within_clique) {
  K <- diag(6) - 0.35 * as.matrix(truth)
  K[1, 2] <- K[2, 1] <- within_clique
  found <- replicate(100L, {
    y <- resn(n, 0, solve(K), c(3, 2, 0, 0, 0, 0))
    skewed <- suppressWarnings(select_graph(y, "skew_normal"))
    is_true <- function(fit) identical(ugraph(fit)$edges, truth$edges)
    c(is_true(skewed), identical(skewed$skew_clique, 1:2), is_true(select_graph(y)))
  })
  report(
    sprintf(
      "True graph found, n = %s, precision %.2f on the skewed edge", figure(n), within_clique
    ),
    sprintf(
      "%d%%; clique %d%%; both %d%%", sum(found[1L, ]), sum(found[2L, ]),
      sum(found[1L, ] & found[2L, ])
    ),
    sprintf("Gaussian search: %d%%", sum(found[3L, ]))
  )
}
for (n in c(300, 2000)) for (within_clique in c(0, -0.35)) recovery(n, within_clique)
