test_that("plots return the numbers that they show", {
  fit <- learn_graph(virginica)
  table <- as.data.frame(fit)
  expect_equal(plotted(plot(fit))$estimate, table$estimate[table$probability > 0.5])
  expect_equal(plotted(plot(fit, "graphs", n = 16))$probability, top_graphs(fit, 16)$probability)
  expect_equal(plotted(plot(fit, "heatmap")), edge_probs(fit))
  # The factors are those of the probabilities in test-enumerate.R: 3.8, Inf, 0.14, 0.36, 199, 0.22.
  # Fifty rows rule out no effect that matters.
  expect_equal(
    as.character(plotted(plot(learn_graph(virginica, edge_prior = 0.5), "evidence"))$evidence),
    c("present", "present", "inconclusive", "inconclusive", "present", "inconclusive")
  )
  expect_setequal(plotted(plot(fit, "intervals"))$lower, table$lower)
  expect_setequal(plotted(plot(fit, "strength"))$upper, node_strength(fit)$upper)
  expect_equal(plotted(plot(fit, "trace"))$edges, fit$draws$edge_counts)
  expect_refused(plot(fit, "pie"), "argument", "`type`")
})

test_that("every plot works for an empty graph, long names and 100 variables", {
  set.seed(1)
  noise <- matrix(rnorm(200 * 100), 200)
  colnames(noise) <- paste("How often in the last two weeks have you felt as in item", 1:100)
  fits <- list(
    learn_graph(noise[, 1:2], edge_prior = 0, iter = 10),
    quick_chain(noise, iter = 5, warmup = 5, edge_prior = 0.3, correction = "none")
  )
  for (fit in fits) {
    for (type in c("network", "graphs", "evidence", "heatmap", "intervals", "strength", "trace")) {
      found <- conditions_of(expect_length(dim(plotted(plot(fit, type, n = 2))), 2))
      expect_length(found, as.integer(type == "graphs" && fit$run$method == "mcmc"))
    }
  }
})

test_that("a crowded network is laid out by its strong edges", {
  set.seed(1)
  group <- rep(1:4, 4)
  K <- diag(1.8, 16) - 0.3 * outer(group, group, "==") - 0.02
  fit <- quick_chain(cov_data(solve(K), 1e6), iter = 20, correction = "none")
  distances <- as.matrix(dist(attr(plotted(plot(fit)), "layout")))
  expect_equal(nrow(best_graph(fit)$edges), 120)
  expect_equal(group[apply(distances + diag(Inf, 16), 1, which.min)], group)
})

test_that("the plot, the best graph and the score agree on edges at the threshold", {
  for (size in 3:5) {
    fit <- learn_graph(swiss[seq_len(size)], prior_only = TRUE, edge_prior = 0.3, iter = 10)
    expect_equal(nrow(plotted(plot(fit, threshold = 0.3))), 0)
    expect_equal(compare_graph(fit, best_graph(fit), 0.3)$false_positive, 0)
  }
})

test_that("the printout and the network say when the data decide few edges", {
  text_of <- function(fit) {
    path <- withr::local_tempfile()
    withr::with_pdf(path, plot(fit), compress = FALSE, useKerning = FALSE)
    paste(iconv(readLines(path, warn = FALSE), "latin1", "UTF-8"), collapse = " ")
  }
  set.seed(3)
  mostly_zeros <- pmax(gaussian_rows(200, decaying(7)) - 1.5, 0)
  fit <- quick_chain(mostly_zeros, margins = "rank", iter = 500)
  factors <- as.data.frame(fit)$bayes_factor
  undecided <- sum(factors > 1 / 3 & factors < 3)
  expect_output(print(fit), paste(sum(factors > 3), "present,.*and", undecided, "undecided"))
  expect_output(print(fit), paste("decide few edges:", undecided, "of 21"))
  expect_match(text_of(fit), paste("decide few edges:", undecided, "of 21"))
  clear <- learn_graph(gaussian_rows(500, decaying(4)))
  expect_false(any(grepl("decide few", c(capture.output(clear), text_of(clear)))))
})

test_that("rings and centralities are those of node_centrality(), and the axis spans them", {
  fit <- varied_fits()$exact
  table <- node_centrality(fit)
  expect_equal(
    unname(attr(plotted(plot(fit)), "predictability")),
    table$estimate[table$measure == "predictability"]
  )
  expect_null(attr(plotted(plot(fit, rings = FALSE)), "predictability"))
  shown <- plotted(plot(fit, "centrality", n = 3))
  expect_equal(shown, table[rownames(shown), ])
  expect_equal(shown$estimate[1:3], sort(table$estimate[1:6], decreasing = TRUE)[1:3])
  expect_true("bridge_strength" %in% plotted(plot(fit, "centrality", node_groups = 1:6))$measure)
  ticks <- suppressWarnings(as.numeric(text_drawn(plot(fit, "strength"))))
  expect_gte(max(ticks, na.rm = TRUE), max(node_strength(fit)$upper))
})

test_that("the heat map puts joined variables side by side", {
  K <- three_cliques()
  shuffle <- with_seed(1, sample(12))
  drawn <- text_drawn(plot(certain_fit(K[shuffle, shuffle]), "heatmap"))
  expect_length(rle((match(drawn[1:12], letters) - 1) %/% 4)$lengths, 3)
})

test_that("a subset of variables keeps the numbers of the whole network", {
  fit <- varied_fits()$every_row
  vars <- c("Catholic", "Education", "Fertility")
  for (type in c("network", "evidence", "intervals", "temporal")) {
    whole <- plotted(plot(fit, type))
    expected <- whole[whole$from %in% vars & whole$to %in% vars, ]
    expect_equal(plotted(plot(fit, type, vars = vars)), expected, ignore_attr = TRUE)
  }
  expect_equal(plotted(plot(fit, "heatmap", vars = vars)), edge_probs(fit)[rev(vars), rev(vars)])
  expect_setequal(plotted(plot(fit, "strength", vars = vars))$variable, vars)
  for (type in c("network", "evidence", "heatmap", "centrality", "temporal")) {
    expect_lte(nrow(plotted(plot(fit, type, vars = 2))), 4)
  }
  expect_refused(plot(fit, "trace", vars = vars), "argument", "no use for `vars`")
  expect_refused(plot(fit, "heatmap", rings = TRUE), "argument", "no use for `rings`")
  expect_refused(
    plot(fit, "heatmap", threshold = 0.9, layout = "circle"), "argument",
    "no use for `layout` and `threshold`"
  )
  expect_refused(plot(fit, cutoff = 10, level = 0.5), "argument", "`cutoff` and `level`")
})

test_that("the evidence is the same as one network, as three, and as tiles", {
  for (fit in varied_fits()[c("exact", "edge_by_edge")]) {
    tiles <- plotted(plot(fit, "evidence", tiles = TRUE))
    expect_equal(plotted(plot(fit, "evidence")), tiles, ignore_attr = "layout")
    count <- paste0("undecided (", sum(tiles$evidence == "inconclusive"), ")")
    expect_true(count %in% text_drawn(plot(fit, "evidence")))
  }
})

test_that("plots leave every setting as it was, and take one panel of a page", {
  fit <- varied_fits()$every_row
  groups <- run_kinds()$groups_edge_by_edge()
  withr::local_pdf(NULL, width = 12)
  par(mar = c(1, 2, 3, 4), cex = 0.8, las = 2)
  plot(1:10, log = "y")
  before <- par(no.readonly = TRUE)
  for (type in setdiff(names(plot_options), c("between", "loadings"))) {
    hushed(plot(fit, type))
    expect_equal(par(no.readonly = TRUE), before)
  }
  for (type in c("networks", "differences", "centrality")) {
    plot(groups, type, node_groups = rep(1:2, length.out = 13), vars = 2:13)
    expect_equal(par(no.readonly = TRUE), before)
  }
  skewed <- quiet_skew_fit(swiss[1:3], ugraph(matrix(1, 3, 3) - diag(3)))
  several <- list(
    function() plot(fit), function() plot(fit, "trace"), function() plot(skewed, "qq"),
    function() plot(hushed(check_fit(varied_fits()$exact)))
  )
  for (draw in several) {
    layout(matrix(c(1, 1, 2, 3), 2), widths = 2:1)
    draw()
    plot(1)
    expect_equal(par("fig"), c(2 / 3, 1, 1 / 2, 1))
  }
})

test_that("no plot needs transparency, which PostScript lacks", {
  fit <- varied_fits()$edge_by_edge
  withr::local_postscript(withr::local_tempfile())
  expect_silent(plot(fit, threshold = 0))
  for (type in c("evidence", "centrality", "trace")) expect_silent(plot(fit, type))
})
