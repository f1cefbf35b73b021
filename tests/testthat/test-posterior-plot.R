test_that("plots return the numbers that they show", {
  fit <- learn_graph(virginica)
  expect_equal(nrow(plotted(plot(fit))), nrow(best_graph(fit)$edges))
  expect_equal(nrow(plotted(plot(fit, threshold = 1))), 0)
  expect_equal(plotted(plot(fit, "graphs", n = 16))$probability, top_graphs(fit, 16)$probability)
  expect_refused(plot(fit, "pie"), "argument", "`type`")
})
