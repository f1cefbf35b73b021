# Groups: the power to find differences beside the peers', what borrowing gains, and its time.
two_groups <- function(n, first, second) {
  rows <- lapply(list(first, second), function(K) normal_rows(n, solve(K)))
  data.frame(do.call(rbind, rows), group = rep(1:2, each = n))
}
apart_rows <- function(data) lapply(split(data[-ncol(data)], data$group), as.matrix)
with_effects <- function(p, ends, effects) {
  K <- diag(p)
  K[ends] <- K[ends[, 2:1]] <- -effects
  K
}

# Two edges go, one grows by 0.25, and one of 0.25 comes.
ring <- cbind(1:20, c(2:20, 1))
before <- with_effects(20, ring, 0.3)
after <- with_effects(
  20, rbind(ring, c(3, 15)), c(replace(rep(0.3, 20), c(1, 6, 11), c(0, 0, 0.55)), 0.25)
)
is_changed <- upper_pairs(before != after)
sets <- replicate(40L, two_groups(500, before, after), simplify = FALSE)

# Each gives a score for every pair, which is high for a difference.
methods <- list(
  wishgraph = function(data) {
    changes <- differences(quiet_fit(data, groups = "group"))
    changes$probability[order(match(changes$to, names(data)))]
  },
  "Fisher's z" = function(data) {
    z <- lapply(
      apart_rows(data), function(x) atanh(upper_pairs(stats::cov2cor(solve(stats::cov(x)))))
    )
    abs(z[[1L]] - z[[2L]])
  },
  NetworkComparisonTest = function(data) {
    rows <- apart_rows(data)
    test <- NetworkComparisonTest::NCT(
      rows[[1L]], rows[[2L]],
      gamma = 0, it = 100, test.edges = TRUE, progressbar = FALSE, verbose = FALSE
    )
    # So few permutations leave ties, which the size of the difference breaks.
    1e-3 * upper_pairs(test$einv.real) - test$einv.pvals[["p-value"]]
  }
)
# The changes found in a set, at the threshold that lets so many false ones through on average.
power_at <- function(scores, false_alarms) {
  limit <- sort(scores[!is_changed, ], decreasing = TRUE)[floor(false_alarms * ncol(scores)) + 1L]
  sum(scores[is_changed, ] > limit) / ncol(scores)
}
scored_sets <- function(name, count) {
  time <- seconds(
    scores <- suppressMessages(suppressWarnings(sapply(sets[seq_len(count)], methods[[name]])))
  )
  list(scores = scores, seconds = time / count)
}
ours <- scored_sets("wishgraph", length(sets))
mean_counts <- function(is_found) {
  c(sum(is_found[is_changed, ]), sum(is_found[!is_changed, ])) / length(sets)
}
counts <- mean_counts(ours$scores > 0.5)
report(
  "Ring of 20, four changes: found above 0.5", figure(counts[1L]), ratio = counts[1L],
  at_least = 3.5
)
report("The same: false ones", figure(counts[2L]), ratio = counts[2L], at_most = 0.7)
holm <- sapply(sets, function(data) {
  gaps <- methods[["Fisher's z"]](data) / sqrt(2 / (500 - 21))
  stats::p.adjust(2 * stats::pnorm(-gaps), "holm") < 0.05
})
tally <- function(is_found) {
  counts <- mean_counts(is_found)
  paste(figure(counts[1L]), "found,", figure(counts[2L]), "false")
}
report(
  "The same: above 0.9", tally(ours$scores > 0.9), paste("Fisher's z with Holm at 5%:", tally(holm))
)
peer_sets <- c("Fisher's z" = 40L, NetworkComparisonTest = 10L)
for (name in names(peer_sets)) {
  if (name != "Fisher's z" && !has_packages(name, "Differences between groups")) next
  peer <- scored_sets(name, peer_sets[[name]])
  powers <- vapply(list(ours$scores[, seq_len(peer_sets[[name]])], peer$scores), power_at, 0, 0.2)
  report(
    paste("The same: found at 0.2 false ones a set, in", peer_sets[[name]], "sets"),
    paste0(figure(powers[1L]), "; ", duration(ours$seconds)),
    paste0(name, ": ", figure(powers[2L]), "; ", duration(peer$seconds)), powers[1L] / powers[2L],
    at_least = 1,
    accuracy = paste("the peer takes", figure(peer$seconds / ours$seconds), "of our time")
  )
}

random_precision <- function(p) {
  repeat {
    ends <- igraph::as_edgelist(igraph::sample_gnm(p, p))
    K <- with_effects(p, ends, sample(c(-0.3, 0.3), p, TRUE))
    if (min(eigen(K, TRUE, TRUE)$values) > 0.05) {
      return(K)
    }
  }
}
for (are_equal in c(TRUE, FALSE)) {
  scores <- rowMeans(replicate(15L, {
    truths <- list(random_precision(20))
    truths[[2L]] <- if (are_equal) truths[[1L]] else random_precision(20)
    data <- two_groups(70, truths[[1L]], truths[[2L]])
    brier <- function(fits) {
      mean(mapply(function(fit, K) upper_pairs(edge_probs(fit) - (K != 0))^2, fits, truths))
    }
    c(
      brier(quiet_fit(data, groups = "group", iter = 1000)),
      brier(lapply(apart_rows(data), quiet_fit, iter = 1000))
    )
  }))
  report(
    paste0(
      "Two groups of 70 rows, ", if (are_equal) "equal" else "unrelated", " graphs (Brier score)"
    ),
    figure(scores[1L]), paste("separate fits:", figure(scores[2L])), scores[1L] / scores[2L],
    at_most = if (are_equal) 0.7 else 1.05
  )
}

cases <- list("ring of 20" = sets[[1L]])
K <- random_precision(100)
cases[["p = 100, equal graphs"]] <- two_groups(300, K, K)
if (has_packages("psych", "`bfi` by gender")) {
  cases[["`bfi` by gender"]] <- cbind(psych::bfi[1:25], group = psych::bfi$gender)
}
# The length of a default run varies with its seed, so each side has three.
timed_runs <- function(run) {
  runs <- replicate(3L, {
    time <- seconds(fits <- run())
    c(time, max(vapply(fits, worst_mcse, 0)))
  })
  list(seconds = runs[1L, ], mcse = max(runs[2L, ]))
}
time_text <- function(side) {
  paste0(duration(mean(side$seconds)), ", at most ", duration(max(side$seconds)))
}
set.seed(1)
for (name in names(cases)) {
  data <- cases[[name]]
  rows <- apart_rows(data)
  together <- apart(timed_runs(function() quiet_fit(data, groups = "group")))
  alone <- apart(timed_runs(function() lapply(rows, quiet_fit)))
  report(
    paste("Two groups, default run,", name), time_text(together),
    paste("separate runs:", time_text(alone)), mean(together$seconds) / mean(alone$seconds),
    at_most = 1.5, accuracy = c(paste("s.e. at most", figure(together$mcse)), figure(alone$mcse)),
    sides = list(together, alone)
  )
}
