test_that("the labels of crossing edges keep clear of the crossing and of each other", {
  centre <- rbind(c(0, 0), c(4, 4), c(0, 4), c(4, 0))
  at <- place_edge_labels(centre[c(1, 3), ], centre[c(2, 4), ], list(centre = centre, half = 0.2))
  expect_equal(c(at[1, 1] - at[1, 2], sum(at[2, ])), c(0, 4))
  expect_true(all(sqrt(rowSums((at - 2)^2)) >= 0.2))
  expect_gte(c(dist(at)), 0.4)
})

test_that("the crowded rows of a tree stay level", {
  withr::local_pdf(NULL)
  layout <- rbind(c(7, 0), cbind(1:13, -1))
  nodes <- place_nodes(layout, rep("a label", 14), c(6, 4), keep_rows = TRUE)
  expect_length(unique(nodes$centre[, 2]), 2)
  expect_true(all(box_pushes(nodes$centre, nodes$half) == 0))
})
