# The least distance from a point to a segment that does not end at it.
least_clearance <- function(points, ends) {
  min(apply(ends, 1, function(edge) {
    along <- points[edge[2], ] - points[edge[1], ]
    offsets <- t(points[-edge, , drop = FALSE]) - points[edge[1], ]
    shares <- pmin(pmax(colSums(offsets * along) / sum(along^2), 0), 1)
    min(sqrt(colSums((offsets - outer(along, shares))^2)))
  }))
}

# The least distance from the line of a strong edge to the rim of a node, in inches, but for where
# the edge ends.
drawn_clearance <- function(code) {
  curves <- list()
  gaps <- is_strong <- NULL
  local_watch("paint_edges", function(edges, ...) is_strong <<- edges$is_strong)
  local_watch("paint_curve", function(points, ...) curves[[length(curves) + 1]] <<- points)
  local_watch("paint_nodes", function(nodes, ...) {
    for (points in curves[is_strong]) {
      dense <- apply(points, 2, function(x) approx(x, n = 500)$y)
      distances <- apply(nodes$centre, 1, function(x) min(sqrt(colSums((t(dense) - x)^2))))
      is_end <- function(row) which.min(colSums((t(nodes$centre) - points[row, ])^2))
      gaps <<- c(gaps, distances[-c(is_end(1), is_end(nrow(points)))] - nodes$radius)
    }
    curves <<- list()
  })
  plotted(code)
  min(gaps)
}

test_that("a layout keeps vertices apart and off the edges", {
  set.seed(1)
  for (size in c(5, 13, 30, 80)) {
    graph <- ugraph(igraph::sample_gnm(size, round(1.4 * size)))
    layout <- network_layout(graph, effects = runif(nrow(graph$edges), 0.2, 0.5))
    expect_gt(min(dist(layout)), 0.7)
    expect_gt(least_clearance(layout, graph$edges), 0.2)
  }
})

test_that("separate components are packed, and an isolated vertex squeezes nothing", {
  lattice <- lattice_graph(4)$edges
  area <- function(layout) prod(apply(layout, 2, function(x) diff(range(x)) + 1))
  # The panel rescales a layout, so what counts is the share of it that the rest keeps.
  set.seed(1)
  for (size in rep(c(4, 6, 16), 5)) {
    edges <- rbind(cbind(1:size, c(2:size, 1)), c(1, 3))
    if (size == 16) edges <- lattice
    layout <- network_layout(ugraph(edges, size + 1), effects = runif(nrow(edges), 0.1, 0.6))
    expect_lt(prod(spans_of(layout) / spans_of(layout[1:size, ])), 1.35)
  }
  many <- network_layout(ugraph(rbind(lattice, lattice + 16, c(33, 34)), 60))
  expect_gt(min(dist(many)), 0.8)
  expect_lt(area(many), 2.5 * 60)
  expect_gt(min(dist(network_layout(ugraph(matrix(0, 40, 40))))), 1)
})

test_that("no node hides a strong edge, even in a layout that puts one on it", {
  in_line <- cbind(c(0, 1, 2, 1), c(0, 0, 0, 1))
  expect_gt(drawn_clearance(plot(ugraph(cbind(1, 3:4), 4), layout = in_line)), 0)
  set.seed(2)
  for (size in c(8, 25, 60)) {
    data <- simulate_data(igraph::sample_gnm(size, 2 * size), 500)
    expect_gt(drawn_clearance(plot(hushed(learn_graph(data, iter = 30)))), 0)
  }
})

test_that("a layout is the same on every call, can be reused, and leaves the seed alone", {
  fit <- varied_fits()$edge_by_edge
  set.seed(3)
  before <- .Random.seed
  layout <- attr(plotted(plot(fit)), "layout")
  expect_identical(.Random.seed, before)
  layout_of <- function(...) attr(plotted(plot(fit, ...)), "layout")
  expect_identical(withr::with_options(list(wishgraph.threads = 1), layout_of()), layout)
  expect_identical(layout_of("evidence"), layout)
  expect_identical(layout_of(layout = layout[13:1, ], threshold = 0.1), layout)
  expect_identical(layout_of(layout = layout, vars = c(5, 2)), layout[c(2, 5), ])
  expect_identical(layout_of(layout = unname(layout), vars = 1:3), layout[1:3, ])
  expect_equal(unname(rowSums(layout_of(layout = "circle")^2)), rep(1, 13))
  expect_refused(plot(fit, layout = layout[-1, ]), "names", "V1")
  expect_refused(plot(fit, layout = "spring"), "argument", "`layout`")
})

test_that("the labels of crossing edges keep clear of the crossing and of each other", {
  centre <- rbind(c(0, 0), c(4, 4), c(0, 4), c(4, 0))
  curves <- list(arc_points(centre[1:2, ], 0), arc_points(centre[3:4, ], 0))
  at <- place_edge_labels(curves, 1:2, list(centre = centre, radius = 0.2))
  expect_equal(c(at[1, 1] - at[1, 2], sum(at[2, ])), c(0, 4))
  expect_true(all(sqrt(rowSums((at - 2)^2)) >= 0.2))
  expect_gte(c(dist(at)), 0.4)
})

test_that("the crowded rows of a tree stay level", {
  withr::local_pdf(NULL)
  layout <- rbind(c(7, 0), cbind(1:13, -1))
  boxes <- place_boxes(layout, rep("a label", 14), c(6, 4))
  expect_length(unique(boxes$centre[, 2]), 2)
  expect_gt(min(diff(boxes$centre[-1, 1])), 2 * boxes$half[1, 1])
})
