test_that("the likelihood is never below that of sn on 300 varied data sets", {
  set.seed(1)
  leads <- vapply(1:300, function(i) {
    y <- varied_skew_data(i)
    logLik(quiet_skew_fit(y)) - sn::msn.mle(y = y)$logL
  }, 0)
  report("least lead %.2g; ahead by over 0.001 on %d", min(leads), sum(leads > 0.001))
  expect_gt(min(leads), -0.001)
})

test_that("Wald intervals cover the truth", {
  set.seed(2)
  d <- esn(1:3, decaying(3), c(3, -2, 0))
  truth <- c(d$xi, d$Omega[free_entries(path_graph(3))], d$alpha[1:2])
  covered <- replicate(300, {
    intervals <- confint(fit_skew_normal(resn(1500, d), path_graph(3), clique = 1:2))
    intervals[, 1] < truth & truth < intervals[, 2]
  })
  report("coverage from %.3f to %.3f", min(rowMeans(covered)), max(rowMeans(covered)))
  expect_within(rowMeans(covered), 0.95, 0.045)
})
