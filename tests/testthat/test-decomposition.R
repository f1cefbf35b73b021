is_clique <- function(adjacency, set) all((adjacency + diag(nrow(adjacency)))[set, set] == 1)

is_connected <- function(adjacency) {
  igraph::is_connected(igraph::graph_from_adjacency_matrix(adjacency, mode = "undirected"))
}

# A graph is prime if removing a complete set, even an empty one, never disconnects it.
is_prime <- function(adjacency) {
  network <- igraph::graph_from_adjacency_matrix(adjacency, mode = "undirected")
  separates <- function(set) {
    length(set) < nrow(adjacency) && !is_connected(adjacency[-set, -set, drop = FALSE])
  }
  is_connected(adjacency) && !any(vapply(lapply(igraph::cliques(network), c), separates, NA))
}

test_that("decomposability agrees with igraph, and with the known counts", {
  set.seed(1)
  for (i in 1:100) {
    graph <- random_graph(sample(4:12, 1), runif(1))
    expect_equal(is_decomposable(graph), igraph::is_chordal(igraph::as.igraph(graph))$chordal)
  }
  # Labelled chordal graphs on 6 vertices: OEIS A058862, and data-raw/reference-graph-counts.R.
  expect_equal(sum(learn_graph(swiss, prior_only = TRUE)$graphs$decomposable), 18154)
})

test_that("prime components are prime, maximal, and in a perfect sequence", {
  set.seed(2)
  for (size in c(sample(2:10, 40, replace = TRUE), sample(33:60, 12))) {
    graph <- random_graph(size, if (size > 10) 2.3 / size else runif(1, 0.2, 0.7))
    adjacency <- as.matrix(graph)
    parts <- prime_components(graph)
    covered <- matrix(FALSE, size, size)
    holds <- logical()
    for (j in seq_along(parts$components)) {
      set <- parts$components[[j]]
      separator <- parts$separators[[j]]
      earlier <- parts$components[seq_len(j - 1)]
      within <- function(sets, part) any(vapply(sets, function(s) all(part %in% s), NA))
      holds <- c(
        holds, setequal(separator, intersect(set, unlist(earlier))),
        is_clique(adjacency, separator), j == 1 || within(earlier, separator),
        !within(parts$components[-j], set), is_prime(adjacency[set, set, drop = FALSE]),
        parts$complete[j] == is_clique(adjacency, set)
      )
      covered[set, set] <- TRUE
    }
    expect_true(all(holds))
    expect_true(all(covered[on_graph(graph)]))
  }
})

test_that("a long ladder splits into its squares", {
  parts <- prime_components(igraph::make_lattice(c(2, 1000)))
  expect_equal(lengths(parts$components), rep(4, 999))
  expect_false(any(parts$complete))
})

test_that("a chordal cover is decomposable and minimal, and its order is perfect", {
  set.seed(3)
  for (size in c(rep(9, 15), 40, 45)) {
    graph <- random_graph(size, 3 / size)
    cover <- as.matrix(chordal_cover(graph))
    expect_true(all(cover >= as.matrix(graph)))
    order <- perfect_order(cover)
    expect_setequal(order, seq_len(size))
    later <- lapply(
      seq_len(size), function(i) intersect(order[-(1:i)], which(cover[order[i], ] > 0))
    )
    expect_true(all(vapply(later, is_clique, NA, adjacency = cover)))
    added <- which(cover > as.matrix(graph), arr.ind = TRUE)
    can_spare <- function(e) is_decomposable(replace(cover, rbind(added[e, ], rev(added[e, ])), 0))
    expect_false(any(vapply(seq_len(nrow(added)), can_spare, NA)))
  }
})

test_that("a graph with no perfect order shows a chordless cycle", {
  expect_equal(perfect_order(~ a * b + b * c), c("a", "b", "c"))
  expect_refused(perfect_order(cycle_graph(5)), "not_decomposable", "chordal_cover")
  set.seed(4)
  for (i in 1:40) {
    graph <- random_graph(12, 0.3)
    cycle <- core_chordless_cycle(graph)
    if (length(cycle) == 0) next
    expect_gte(length(cycle), 4)
    expect_equal(as.matrix(graph)[cycle, cycle], as.matrix(cycle_graph(length(cycle))))
  }
})

test_that("a graph is collapsible exactly when marginalising adds no edge", {
  set.seed(5)
  for (i in 1:60) {
    graph <- random_graph(7, 0.35)
    onto <- sample(7, sample(2:6, 1))
    K <- diag(7) - 0.14 * as.matrix(graph)
    pattern <- abs(solve(solve(K)[onto, onto])) > 1e-12
    expect_equal(is_collapsible(graph, onto), all(pattern == on_graph(graph)[onto, onto]))
  }
  expect_refused(is_collapsible(~ a * b, "z"), "names", "unknown variables: z")
})
