test_that("a long label goes whole into the key, under the variable's name or number", {
  fit <- varied_fits()$edge_by_edge
  labels <- paste("How often in the last two weeks have you felt as in item", 1:13)
  drawn <- text_drawn(plot(fit, labels = labels), width = 11)
  expect_equal(sum(drawn == "V13"), 2)
  for (k in 1:13) expect_match(paste(drawn, collapse = " "), paste0(labels[k], " "), fixed = TRUE)
  named <- text_drawn(plot(ugraph(path_graph(13), labels)), width = 11)
  expect_equal(sum(named == "13"), 2)
  short <- text_drawn(plot(fit, labels = c(V2 = "two")))
  expect_equal(c(sum(short == "two"), sum(short == "V2"), sum(short == "V3")), c(1, 0, 1))
})

test_that("labels stay text in every plot, whatever they hold", {
  fit <- varied_fits()$every_row
  labels <- c("a^2", "x[1]", "%d \\n", "f(", "`if`", "alpha")
  for (type in c("network", "evidence", "heatmap", "centrality", "strength", "temporal")) {
    expect_true(all(labels %in% text_drawn(plot(fit, type, labels = labels))))
  }
  odd <- c("", "two\nlines", "caf\xe9", strrep("w", 400), " ", "\u00e9t\u00e9")
  for (type in c("network", "heatmap", "intervals", "centrality")) {
    expect_length(dim(plotted(plot(fit, type, labels = odd))), 2)
  }
  expect_refused(plot(fit, labels = labels[-1]), "names", "5 variables")
  expect_refused(plot(fit, labels = c(Fertile = "F")), "names", "Fertile")
  expect_refused(plot(fit, labels = expression(a, b, c, d, e, f)), "argument", "`labels`")
})

test_that("shortened labels keep their beginnings or what differs, and stay distinct", {
  expect_equal(shorten(c("short", "A rather long name"), 16), c("short", "A rather long..."))
  items <- paste("During the past week I felt", c("sad", "lonely"))
  expect_equal(shorten(items), c("...sad", "...lonely"))
  expect_equal(anyDuplicated(shorten(paste0(strrep("x", 40), 1:3))), 0)
})

test_that("sets of nodes get distinct colours and a key, and too many share one", {
  fills <- NULL
  local_watch("paint_nodes", function(nodes, text, colours, ...) fills <<- colours)
  fit <- varied_fits()$edge_by_edge
  drawn <- text_drawn(plot(fit, node_groups = list(mood = c("V13", "V1"), sleep = 2:5)))
  expect_true(all(c("mood", "sleep") %in% drawn))
  expect_equal(match(fills, unique(fills)), c(1, 2, 2, 2, 2, rep(3, 7), 1))
  expect_true(all(fills[1:5] %in% grDevices::palette.colors(palette = "Okabe-Ito")))
  whole <- fills
  plotted(plot(fit, node_groups = list(mood = c("V13", "V1"), sleep = 2:5), vars = 3:7))
  expect_equal(fills, whole[3:7])
  expect_true("mood" %in% text_drawn(plot(fit, "centrality", node_groups = c(V1 = "mood"))))
  framed <- text_drawn(plot(fit, "heatmap", node_groups = LETTERS[c(1:10, 8:10)]))
  expect_equal(intersect(LETTERS, framed), c("H", "I", "J"))
  expect_true("6 smaller groups" %in% text_drawn(plot(fit, node_groups = 1:13)))
})

test_that("what a key lists under a set are its members, all and only", {
  graph <- ugraph(path_graph(13), c("own", paste("The long name of the item", letters[2:13])))
  key <- function(...) {
    drawn <- text_drawn(plot(graph, node_groups = list(first = 1:2, second = 3), ...), width = 12)
    sub("The long name of the item ", "", grep("^[0-9]+$", drawn, value = TRUE, invert = TRUE))
  }
  expect_equal(
    tail(key(), 16), c("first", "own", "b", "second", "c", "No group", letters[4:13])
  )
  few <- replace(LETTERS[1:13], 5, "The long name of the item e")
  expect_equal(tail(key(labels = few), 3), c("e", "first", "second"))
})

test_that("a key fits the smallest figure, and says if that makes it illegible", {
  graph <- ugraph(path_graph(60), paste("The long name of the item", 1:60))
  key <- NULL
  local_watch("paint_key", function(drawn, ...) key <<- drawn)
  found <- conditions_of(text_drawn(plot(graph, node_groups = rep(1:6, 10)), width = 3, height = 3))
  expect_named(found, "plot")
  expect_true(key$fits && key$width < 1.5)
})
