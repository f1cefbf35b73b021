test_that("a new kind of row needs only its hooks and a place in the list of kinds", {
  kinds <- part_kinds()
  # Rows that were recorded in tenths of their units.
  tenths <- list(
    new = function(table, request) list(factor = getOption("recorded_in")),
    prepare = function(sample) {
      replace(sample, "values", list(sample$values / sample$parts$tenths$factor))
    },
    describe = function(spec, ...) "Recorded in tenths.",
    fields = function(fit) list(recorded_in = fit$spec$parts$tenths$factor),
    simulator = function(spec, ...) function(inner, n, ...) spec$parts$tenths$factor * inner(n)
  )
  trees[1, 1] <- NA
  withr::local_options(recorded_in = 10)
  expected <- with_seed(1, quick_chain(trees, iter = 50))
  local_binding("part_kinds", function() c(list(tenths = tenths), kinds))
  path <- withr::local_tempfile()
  fit <- with_seed(1, quick_chain(10 * trees, iter = 50, checkpoint = path))
  expect_equal(coef(fit, "covariance"), coef(expected, "covariance"))
  expect_output(print(fit), "Recorded in tenths")
  expect_equal(update(fit, iter = 2000)$recorded_in, 10)
  expect_equal(simulate(fit, seed = 1)[[1]], 10 * simulate(expected, seed = 1)[[1]])
  withr::local_options(recorded_in = 20)
  expect_refused(quick_chain(20 * trees, iter = 50, checkpoint = path), "checkpoint", "kinds")
  skip_if_not_installed("loo")
  expect_refused(loo::loo(fit), "argument", "not available with tenths")
})

test_that("findings are data, which a fit keeps", {
  data <- transform(swiss, id = 1:47)[c(1:3, 7)]
  findings <- hushed(learn_graph(data))$spec$findings
  expect_equal(findings[[1]][c("cause", "columns")], list(cause = "identifier", columns = 4))
})
