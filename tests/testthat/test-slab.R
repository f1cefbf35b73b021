# The chain under a slab, against importance sampling.

slab_cases <- list(
  "weak edges" = list(60, 0.35 + 0.65 * diag(4), given_slab(c(0.1, 0.4), c(0.7, 0.3), 0.9)),
  # These need the moves for correlated variables.
  "near copies" = list(
    50, decaying(4, 0.93) * tcrossprod(c(1, -1, 1, 1)), given_slab(c(0.15, 0.6), c(0.5, 0.5), 0.8)
  ),
  "a difference of near copies" = list(
    200, crossprod(cbind(c(1, 0.06, 0, 0), c(1, -0.06, 0, 0), c(0, 0.25, 1, 0), c(1, 0, 0, 0.3))),
    given_slab(c(0.15, 0.6), c(0.9, 0.1), 0.5)
  ),
  "few rows" = list(30, decaying(4, 0.6), given_slab(0.3, 1, 0.3))
)

for (name in names(slab_cases)) {
  test_that(paste("the chain has the posterior of its slab:", name), {
    set.seed(1)
    case <- slab_cases[[name]]
    rows <- cbind(gaussian_rows(case[[1]], case[[2]]), gaussian_rows(case[[1]], diag(3)))
    fit <- learn_graph(
      cov_data(stats::cov(rows) * tcrossprod(1:7), case[[1]]),
      effect_size = case[[3]], edge_prior = edges_among(4, 0.4)
    )
    graphs <- slab_graphs(fit, 1:4, draws = 25000)
    masses <- exp(graphs$log_evidence - max(graphs$log_evidence)) * (0.4 / 0.6)^rowSums(graphs$has)
    own <- function(x) x[1:4, 1:4][upper.tri(diag(4))]
    expect_within(own(edge_probs(fit)), drop(masses %*% graphs$has) / sum(masses), 0.012)
    expect_within(own(coef(fit)), drop(masses %*% graphs$means) / sum(masses), 0.008)
  })
}

test_that("groups under a slab match a sum over pairs of graphs", {
  set.seed(2)
  padded <- function(Sigma) replace(diag(7), row(diag(7)) <= 3 & col(diag(7)) <= 3, Sigma)
  data <- grouped_rows(c(40, 70), list(padded(decaying(3, 0.85)), padded(0.6 + 0.4 * diag(3))))
  fit <- learn_graph(
    I(data),
    groups = "group", effect_size = slab_cases[[2]][[3]], edge_prior = edges_among(3, 0.4)
  )
  graphs <- lapply(fit, slab_graphs, 1:3, draws = 20000)
  choices <- as.matrix(expand.grid(1:8, 1:8))
  masses <- apply(choices, 1, function(k) {
    x <- cbind(graphs$a$has[k[1], ], graphs$b$has[k[2], ])
    alone <- 0.4^rowSums(x) * 0.6^(2 - rowSums(x))
    at_once <- (x[, 1] == x[, 2]) * ifelse(x[, 1], 0.4, 0.6)
    mean(vapply(1:50 / 50 - 0.01, function(u) prod(u * at_once + (1 - u) * alone), 0)) * prod(
      vapply(1:2, function(g) with(graphs[[g]], exp(log_evidence[k[g]] - max(log_evidence))), 0)
    )
  })
  for (g in 1:2) {
    expected <- drop(masses %*% graphs[[g]]$has[choices[, g], ]) / sum(masses)
    expect_within(edge_probs(fit[[g]])[cbind(c(1, 1, 2), c(2, 3, 3))], expected, 0.012)
  }
})

test_that("rows that the chain must redraw leave the answer of complete normal ones", {
  set.seed(3)
  rows <- gaussian_rows(400, solve(weak_network(8)))
  fit <- learn_graph(I(rows))
  under <- function(rows, ...) edge_probs(brief_fit(rows, effect_size = fit$effect_size, ...))
  expect_within(under(I(replace(rows, 1, NA))), edge_probs(fit), 0.06)
  expect_within(under(I(rows), tails = "t"), edge_probs(fit), 0.06)
  scores <- apply(rows, 2, function(x) stats::qnorm(rank(x) / 401))
  expect_within(under(rows, margins = "rank"), under(I(scores)), 0.08)
})
