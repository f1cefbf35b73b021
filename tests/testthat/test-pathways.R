# Known pathways as the edge prior, and differences at a false discovery rate.

genes <- with_seed(1, gaussian_rows(60, decaying(20, 0.35)))
colnames(genes) <- paste0("g", 1:20)
is_path <- abs(outer(1:20, 1:20, `-`)) == 1
brier_of <- function(...) sum((edge_probs(brief_fit(genes, ...)) - is_path)^2) / 2

test_that("a true pathway helps, and a false one does no harm", {
  set.seed(2)
  plain <- brier_of()
  expect_lt(brier_of(edge_prior = cbind(paste0("g", 1:19), paste0("g", 2:20))), 0.4 * plain)
  expect_lt(brier_of(edge_prior = cbind(paste0("g", 1:17), paste0("g", 4:20))), 1.15 * plain)
})

test_that("a pathway may be a list, a graph or a formula, over some of the variables", {
  edges <- data.frame(from = c("g2", "g3", "g3"), to = c("g1", "g2", "absent"))
  found <- conditions_of(with_seed(3, listed <- learn_graph(genes, edge_prior = edges, iter = 200)))
  expect_match(found[["names"]], "left out 1 edge of 3, since `data` lacks absent")
  expect_match(printout(listed), "for the 2 of the pathways")
  priors <- list(
    igraph::graph_from_data_frame(rbind(edges, "g5", c("g1", "g2"))), ~ g1:g2 + g2:g3,
    cbind(1:2, 2:3), list(c("g1", "g2"), c("g3", "g2")), cbind(edges, score = 1:3)
  )
  for (prior in priors) {
    again <- with_seed(3, hushed(learn_graph(genes, edge_prior = prior, iter = 200)))
    expect_equal(edge_probs(again), edge_probs(listed))
  }
  before <- edge_probs(learn_graph(genes[, 1:4], edge_prior = ~ g1:g2, prior_only = TRUE))
  expect_equal(unname(before[1, 2:3]), c(0.5, 0.2))
  expect_refused(learn_graph(genes, edge_prior = ~ a:b), "names", "no edge between two")
})

test_that("differences at a false discovery rate are the most that keep to it", {
  set.seed(4)
  data <- data.frame(
    rbind(gaussian_rows(150, decaying(10, 0.35)), gaussian_rows(150, diag(10))),
    arm = rep(1:2, each = 150)
  )
  fit <- brief_fit(data, groups = "arm")
  counts <- vapply(c(0.01, 0.1), function(rate) {
    changes <- differences(fit, fdr = rate)
    doubts <- sort(1 - changes$probability)
    is_chosen <- changes$verdict == "different"
    count <- sum(is_chosen)
    expect_equal(sort(1 - changes$probability[is_chosen]), doubts[seq_len(count)])
    expect_lte(sum(doubts[seq_len(count)]), rate * count)
    expect_true(mean(doubts[seq_len(count + 1)]) > rate || doubts[count + 1] >= 0.5)
    count
  }, 0)
  expect_gt(counts[2], counts[1])
  expect_refused(differences(fit, fdr = 5), "argument", "`fdr`")
})
