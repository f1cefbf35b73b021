# People over time: the three networks beside mlVAR's, and what each part of the model gains.

# Each person's slopes are normal about `slopes`, and are the attribute "own".
diaries <- function(people, rows, slopes, spread, within, between = diag(nrow(slopes))) {
  own <- replicate(people, simplify = FALSE, repeat {
    drawn <- slopes + stats::rnorm(length(slopes), 0, spread)
    if (max(Mod(eigen(drawn, only.values = TRUE)$values)) < 0.9) {
      return(drawn)
    }
  })
  series <- Map(function(own, id) {
    x <- normal_rows(rows + 40, within)
    for (t in 2:nrow(x)) x[t, ] <- x[t, ] + x[t - 1, ] %*% own
    x <- utils::tail(x, rows) + rep(normal_rows(1, between), each = rows)
    data.frame(id, day = seq_len(rows), x, row.names = NULL)
  }, own, seq_len(people))
  structure(do.call(rbind, series), own = own)
}
diary_fit <- function(data, ...) quiet_fit(data, subject = "id", time = "day", lags = 1, ...)
# One column of a table of edges, with a row for each `from`.
as_square <- function(edges, column, size) {
  x <- matrix(0, size, size)
  x[cbind(match(edges$from, paste0("X", 1:size)), match(edges$to, paste0("X", 1:size)))] <-
    edges[[column]]
  x
}
path_of <- function(size, correlation) correlation^abs(outer(1:size, 1:size, "-"))
sparse_precision <- function(size, edges, effects) {
  repeat {
    K <- matrix(0, size, size)
    K[sample(which(upper.tri(K)), edges)] <-
      stats::runif(edges, effects[1L], effects[2L]) * sample(c(-1, -1, 1), edges, TRUE)
    K <- K + t(K) + diag(size)
    if (min(eigen(K, only.values = TRUE)$values) > 0.15) {
      return(K)
    }
  }
}

beside_mlvar <- function() {
  slopes <- diag(0.3, 10)
  slopes[sample(which(slopes == 0), 14)] <- stats::runif(14, 0.08, 0.2) * sample(c(-1, 1), 14, TRUE)
  within <- sparse_precision(10, 12, c(0.1, 0.35))
  between <- sparse_precision(10, 10, c(0.25, 0.45))
  data <- diaries(100, 70, slopes, 0.1, solve(within), solve(between))
  wrong <- function(temporal, contemporaneous, means) {
    c(
      sum(temporal != (slopes != 0)), sum(upper_pairs(contemporaneous != (within != 0))),
      sum(upper_pairs(means != (between != 0)))
    )
  }
  ours <- seconds(fit <- diary_fit(data))
  chosen <- lapply(c("temporal", "contemporaneous", "between"), function(type) {
    as_square(as.data.frame(fit, type = type), "probability", 10) > 0.5
  })
  # Its authors advise uncorrelated random effects beyond 6 variables, and they are true here.
  peer <- seconds(other <- suppressMessages(suppressWarnings(mlVAR::mlVAR(
    data, paste0("X", 1:10), "id",
    beepvar = "day", temporal = "orthogonal", contemporaneous = "orthogonal", verbose = FALSE
  ))))
  by_rule <- sapply(c("and", "or"), function(rule) {
    do.call(wrong, lapply(c("temporal", "contemporaneous", "between"), function(type) {
      suppressMessages(mlVAR::getNet(other, type, nonsig = "hide", rule = rule)) != 0
    }))
  })
  cbind(ours = c(do.call(wrong, chosen), ours), rbind(by_rule, peer))
}
if (has_packages("mlVAR", "Three networks")) {
  means <- apply(replicate(10L, beside_mlvar()), 1:2, mean)
  for (k in 1:3) {
    peer <- min(means[k, -1L])
    report(
      paste("Wrong edges,", c("temporal", "contemporaneous", "between subjects")[k]),
      figure(means[k, 1L]), paste("mlVAR:", figure(peer)), means[k, 1L] / peer,
      at_most = 1
    )
  }
  report(
    "Time for 100 people, 70 rows and 10 variables", duration(means[4L, 1L]),
    paste("mlVAR:", duration(means[4L, 2L])), means[4L, 1L] / means[4L, 2L],
    at_most = 1
  )
}

slopes <- replace(diag(0.3, 5), cbind(c(1, 3, 5, 2), c(2, 4, 1, 5)), c(0.2, -0.15, 0.12, 0.1))
slope_scores <- function(spread, ...) {
  data <- diaries(30, 150, slopes, spread, path_of(5, 0.5))
  fits <- list(diary_fit(data, ...), diary_fit(data, design_effect = 1, delta = 3))
  own <- as.data.frame(fits[[1L]], type = "subjects")
  own <- split(own[own$type == "temporal", ], own$subject[own$type == "temporal"])
  error <- function(estimates) mean((unlist(estimates) - unlist(attr(data, "own")))^2)
  each <- lapply(split(data[-(1:2)], data$id), function(x) {
    stats::coef(stats::lm(as.matrix(x[-1L, ]) ~ as.matrix(x[-150L, ])))[-1L, ]
  })
  rbind(sapply(fits, function(fit) {
    arrows <- function(column) as_square(as.data.frame(fit, type = "temporal"), column, 5)
    c(
      false = sum(arrows("probability") > 0.5 & slopes == 0),
      brier = sum((arrows("probability") - (slopes != 0))^2),
      covered = mean((arrows("lower") <= slopes & slopes <= arrows("upper"))[slopes != 0]),
      pooled = error(c(arrows("estimate")))
    )
  }), own = c(error(lapply(own, as_square, "estimate", 5)), error(each)))
}
varied <- apply(replicate(40L, slope_scores(0.15)), 1:2, mean)
# Shared slopes come only with the textbook prior, so both sides get its size here.
alike <- apply(replicate(40L, slope_scores(0, effect_size = 0.5)), 1:2, mean)
beside <- function(measure, scores, peer, ratio = scores[1L] / scores[2L], ...) {
  report(measure, figure(scores[1L]), paste0(peer, ": ", figure(scores[2L])), ratio, ...)
}
beside(
  "False arrows, 30 people of 150 rows, spread 0.15", varied["false", ], "shared slopes",
  varied["false", 1L],
  at_most = 1
)
beside(
  "Coverage of the slopes that are not zero", varied["covered", ], "shared slopes",
  varied["covered", 1L],
  at_least = 0.9
)
beside("Brier score of arrows, no spread", alike["brier", ], "shared slopes", at_most = 1.1)
beside("Squared error of own slopes", varied["own", ], "a regression each", at_most = 1)
beside("The same", c(varied["own", 1L], varied["pooled", 2L]), "shared slopes", at_most = 1)

# X1 - X2 is an edge only within people, and X3 - X4 only between them.
one_edge <- function(ends, correlation) replace(diag(5), rbind(ends, rev(ends)), correlation)
found <- replicate(10L, {
  data <- diaries(500, 4, diag(0, 5), 0, one_edge(1:2, 0.6), one_edge(3:4, 0.4) / 2)[-2L]
  between <- as.data.frame(quiet_fit(data, subject = "id"), type = "between")
  observed <- edge_probs(quiet_fit(rowsum(data[-1L], data$id) / 4))
  cbind(as_square(between, "probability", 5)[rbind(1:2, 3:4)], observed[rbind(1:2, 3:4)])
})
beside(
  "Between 500 people of 4 rows: an edge only within, at most", apply(found[1L, , ], 1L, max),
  "observed means", max(found[1L, 1L, ]),
  at_most = 0.5
)
beside(
  "A true edge, at least", apply(found[2L, , ], 1L, min), "observed means", min(found[2L, 1L, ]),
  at_least = 0.5
)

# Each person twice, with 70% of the variance lasting. Every mean rises, and `change` is added to
# the partial correlation of X1 and X2. The test swaps each person's rows at random, and holds its
# 5% over all edges by their largest difference.
paired_alarms <- function(people, change) {
  K <- solve(path_of(6, 0.4))
  K <- list(K, K - change * sqrt(K[1L, 1L] * K[2L, 2L]) * (row(K) + col(K) == 3))
  lasting <- normal_rows(people, diag(6))
  waves <- lapply(K, function(own) {
    (sqrt(0.7) * lasting + sqrt(0.3) * normal_rows(people, diag(6))) %*% chol(solve(own))
  })
  gaps <- function(is_swapped) {
    z <- lapply(1:2, function(k) {
      x <- waves[[k]]
      x[is_swapped, ] <- waves[[3L - k]][is_swapped, ]
      atanh(upper_pairs(stats::cov2cor(solve(stats::cov(x)))))
    })
    abs(z[[1L]] - z[[2L]])
  }
  limit <- stats::quantile(replicate(500L, max(gaps(stats::runif(people) < 0.5))), 0.95)
  data <- data.frame(
    rbind(waves[[1L]], waves[[2L]] + 1),
    id = seq_len(people), wave = rep(1:2, each = people)
  )
  changes <- differences(quiet_fit(data, groups = "wave", subject = "id"))
  alarms <- cbind(changes$verdict == "different", gaps(FALSE) > limit)
  rbind(found = alarms[1L, ], any = colSums(alarms) > 0)
}
for (case in list(c(100, 0.25), c(200, 0.15), c(200, 0.2))) {
  power <- apply(replicate(200L, paired_alarms(case[1L], case[2L])), 1:2, mean)["found", ]
  beside(
    sprintf("Paired groups: a change of %.2f in %d people found", case[2L], case[1L]), power,
    "permutation test",
    at_least = 1
  )
}
alarms <- apply(replicate(400L, paired_alarms(200, 0)), 1:2, mean)["any", ]
beside("Any false alarm, with no change", alarms, "permutation test", alarms[1L], at_most = 0.05)
