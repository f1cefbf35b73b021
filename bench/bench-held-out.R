# The normal log likelihood of held-out rows of real tables, over that of independent variables,
# beside the graphical lasso with its penalty chosen by cross-validation. Both sides get the same
# standardised rows, and take them as normal.

# Each table is split at random until about this many rows have been held out.
held_out_rows <- 300
least_splits <- 3L
folds <- 5L
penalties <- exp(seq(log(0.5), log(0.003), length.out = 20L))

symptoms <- utils::read.csv(system.file("extdata", "ptsd.csv", package = "wishgraph"))
items <- stats::na.omit(packaged("bfi", "psych")[1:25])
genes <- packaged("geneExpression", "BDgraph")

# Each has its rows, and how many of them to fit.
tables <- list(
  "25 `bfi` items, 150 rows" = list(items, 150), "25 `bfi` items, 500 rows" = list(items, 500),
  "17 PTSD symptoms" = list(stats::na.omit(symptoms), 200),
  "9 tests of ability" = list(packaged("HolzingerSwineford1939", "lavaan")[7:15], 100),
  "50 stocks" = list(stock_scores(101:150), 250), "100 stocks" = list(stock_scores(1:100), 400),
  "100 genes" = list(genes, 45),
  "12 ratings of judges" = list(datasets::USJudgeRatings, 30),
  "13 measures of Boston's tracts" = list(MASS::Boston[-4L], 200)
)

gain <- function(K, rows) {
  S <- crossprod(rows) / nrow(rows)
  (c(determinant(K)$modulus) - sum(K * S) + sum(diag(S))) / 2
}

lasso <- function(rows, penalty) {
  K <- glasso::glasso(stats::cov(rows), penalty, penalize.diagonal = FALSE)$wi
  (K + t(K)) / 2
}

# The search stops once two smaller penalties in a row have done worse.
validated_lasso <- function(rows) {
  fold <- rep_len(seq_len(folds), nrow(rows))
  scores <- numeric()
  for (penalty in penalties) {
    scores <- c(scores, sum(vapply(seq_len(folds), function(k) {
      gain(lasso(rows[fold != k, ], penalty), rows[fold == k, ])
    }, 0)))
    if (length(scores) - which.max(scores) >= 2L) break
  }
  lasso(rows, penalties[which.max(scores)])
}

gains_of <- function(table, count) {
  x <- as.matrix(table)
  fitted <- sample(nrow(x), count)
  x <- scale(x, colMeans(x[fitted, ]), apply(x[fitted, ], 2L, stats::sd))
  fit <- quiet_fit(I(x[fitted, ]), iter = 500)
  textbook <- quiet_fit(I(x[fitted, ]), iter = 500, delta = 3, edge_prior = beta_bernoulli())
  vapply(list(
    ours = solve(coef(fit, "covariance")[, ]), precision = coef(fit, "precision")[, ],
    textbook = solve(coef(textbook, "covariance")[, ]), lasso = validated_lasso(x[fitted, ])
  ), gain, 0, x[-fitted, ])
}

ratios <- vapply(names(tables), function(name) {
  left <- nrow(tables[[name]][[1L]]) - tables[[name]][[2L]]
  splits <- max(round(held_out_rows / left), least_splits)
  gains <- rowMeans(replicate(splits, do.call(gains_of, tables[[name]])))
  ratios <- gains / gains[["lasso"]]
  report(
    paste("Held-out gain:", name), figure(gains[["ours"]]),
    paste("`glasso`:", figure(gains[["lasso"]])), ratios[["ours"]],
    at_least = 0.97,
    accuracy = sprintf(
      "%.3f from the mean precision matrix; %.3f under the textbook prior",
      ratios[["precision"]], ratios[["textbook"]]
    )
  )
  ratios[["ours"]]
}, 0)
report("Held-out gain: mean ratio", "", ratio = mean(ratios), at_least = 1)

# With hidden factors, a row's covariance matrix is theirs and the graph's together.
factor_gains <- function(x, count) {
  fitted <- sample(nrow(x), count)
  x <- scale(x, colMeans(x[fitted, ]), apply(x[fitted, ], 2L, stats::sd))
  fit <- quiet_fit(I(x[fitted, ]), hidden = "auto", iter = 300)
  Sigma <- coef(fit, "covariance")[, ] + tcrossprod(coef(fit, "loadings"))
  c(
    vapply(list(solve(Sigma), validated_lasso(x[fitted, ])), gain, 0, x[-fitted, ]),
    which.max(fit$hidden) - 1
  )
}
if (has_packages("ALL", "Held-out gain with hidden factors")) {
  leukaemia <- t(Biobase::exprs(packaged("ALL", "ALL")))
  leukaemia <- leukaemia[, order(-apply(leukaemia, 2L, stats::var))[1:250]]
  cases <- list("250 genes of `ALL`" = list(leukaemia, 100), "100 genes" = list(genes, 45))
  for (name in names(cases)) {
    gains <- rowMeans(replicate(least_splits, do.call(factor_gains, cases[[name]])))
    report(
      paste("Held-out gain with hidden factors:", name), figure(gains[1L]),
      paste("`glasso`:", figure(gains[2L])), gains[1L] / gains[2L],
      at_least = 1, accuracy = paste(figure(gains[3L]), "factors")
    )
  }
}
