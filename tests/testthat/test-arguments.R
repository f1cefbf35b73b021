test_that("an argument that is left out gets a classed error that names it", {
  d <- esn(0, diag(2), 1)
  calls <- alist(
    graph = fit_concentration(trees), graph = rgwishart(1), graph = rcovwishart(1),
    data = learn_graph(), data = update(hiw(~ a * b)), data = fit_skew_normal(),
    data = select_graph(model = "skew_normal"), n = simulate_data(~ a * b), fit = edge_probs(),
    vars = marginal(d), given = conditional(d), A = affine(d), at = local_dependence(d),
    xi = resn(1), S = cov_data(), onto = is_collapsible(~ a * b)
  )
  for (i in seq_along(calls)) {
    expect_refused(eval(calls[[i]]), "argument", paste0("`", names(calls)[i], "`"))
  }
})

test_that("a refused value is described as the user gave it", {
  expect_refused(ugraph(trees), "graph", "a 31 x 3 data frame")
  expect_refused(hiw(~ a * b, delta = -1L), "argument", "not -1[.]")
  expect_refused(affine(esn(0, diag(2), 1), diag(2), 1:3), "names", "`A %[*]% y` has 2")
})
