# Groups that hold the same people.
#
# A person's *influence* on an edge is their share in the error of its estimate. Where the
# influences in two groups are correlated, the groups repeat each other's luck. Together they then
# say less of an edge than two samples would, and more of its change.

# Beyond this many variables, all pairs get the mean correlation of those among so many.
max_paired_columns <- 60L
# A pair's own estimate counts as much as the mean of all with so many people.
half_weight_people <- 60

towards <- function(common, own, people) common + (own - common) / (1 + half_weight_people / people)

# From two groups' influences, with a row for each person and a column for some of `count` edges.
# Influences have long tails, which bias a correlation towards zero, and the pooled one less.
error_correlations <- function(first, second, count = ncol(first)) {
  sums <- cbind(colSums(first * second), colSums(first^2), colSums(second^2))
  sums <- rbind(colSums(sums), sums)
  found <- sums[, 1L] / sqrt(pmax(sums[, 2L] * sums[, 3L], 1e-300))
  own <- if (ncol(first) == count) found[-1L] - mean(found[-1L]) else numeric(count)
  towards(found[1L], found[1L] + own, nrow(first))
}

# NULL for independent groups. Otherwise the number of `people`; for each two groups in the order of
# pairs_by_rows(), how many are `shared` and the `correlations` of every pair's errors; and the
# design `effect` that those give an edge in all.
find_pairing <- function(samples, is_partial) {
  labels <- lapply(samples, function(sample) sample$table$keys$subject[sample$at])
  people <- unlist(lapply(labels, unique), use.names = FALSE)
  if (!anyDuplicated(people)) {
    return(NULL)
  }
  people <- unique(people)
  residuals <- lapply(samples, function(sample) {
    unit_columns(spaced_columns(sample$centred, max_paired_columns))
  })
  # Each group's own regressions would add noise that is not in the edges' errors.
  r <- Reduce(`+`, lapply(residuals, function(x) core_crossprod(x) / nrow(x))) / length(samples)
  influences <- Map(function(x, own) {
    if (is_partial && nrow(x) >= 2L * ncol(x)) x <- unit_columns(x %*% ridged_inverse(r))
    summed_influences(x, match(own, people), length(people))
  }, residuals, labels)
  pair_count <- choose(samples[[1L]]$size, 2L)
  compared <- pairs_by_rows(length(samples))
  correlations <- apply(compared, 1L, simplify = FALSE, function(two) {
    found <- error_correlations(influences[[two[1L]]], influences[[two[2L]]], pair_count)
    # Fitting takes its degrees of freedom from what the groups share, and not from their
    # difference.
    lost <- min((is_partial * ncol(r) + 3) / min(lengths(labels[two])), 0.5)
    found / (1 - lost * (1 - pmax(found, 0)))
  })
  list(
    people = length(people), correlations = correlations,
    shared = apply(compared, 1L, function(two) length(do.call(intersect, unname(labels[two])))),
    effect = 1 + (length(samples) - 1) * max(mean(unlist(correlations)), 0)
  )
}

# On the correlations of `x`: a row for each of `count` people, and a column for each pair.
summed_influences <- function(x, person, count) {
  r <- core_crossprod(x) / nrow(x)
  sums <- matrix(0, count, choose(ncol(x), 2L))
  for (j in seq_len(ncol(x))[-1L]) {
    before <- x[, seq_len(j - 1L), drop = FALSE]
    own <- before * x[, j] - (before^2 + x[, j]^2) * rep(r[seq_len(j - 1L), j] / 2, each = nrow(x))
    pairs <- pair_numbers(seq_len(j - 1L), j)
    sums[unique(person), pairs] <- rowsum(own, person, reorder = FALSE)
  }
  sums
}
