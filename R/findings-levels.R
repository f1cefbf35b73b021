# Ordered factors whose levels were left in alphabetical order, where that is not the true one.

find_unplanned_levels <- function(data) {
  suspects <- Filter(function(j) has_alphabetical_levels(data$columns[[j]]), which(is_ranked(data)))
  is_unplanned <- function(j) {
    numbers <- spelled_numbers(levels(droplevels(data$columns[[j]])))
    if (is.null(numbers)) {
      is_order_contradicted(j, data, suspects)
    } else {
      is.unsorted(numbers) && is.unsorted(-numbers)
    }
  }
  finding("level_order", Filter(is_unplanned, suspects[data$is_checked[suspects]]))
}

# In this locale or in that of C, since the factor may have been made elsewhere.
has_alphabetical_levels <- function(column) {
  words <- if (is.ordered(column)) levels(droplevels(column))
  length(words) >= 3L &&
    (!is.unsorted(words) || !is.unsorted(order(enc2utf8(words), method = "radix")))
}

# The first number in each level, if each has one of its own.
spelled_numbers <- function(levels) {
  first_number <- "(?<![[:alnum:]])-?[0-9.]*[0-9]|[0-9]+"
  numbers <- regmatches(levels, regexpr(first_number, levels, perl = TRUE, useBytes = TRUE))
  numbers <- suppressWarnings(as.numeric(numbers))
  if (length(numbers) == length(levels) && !anyDuplicated(numbers) && !anyNA(numbers)) numbers
}

# The chance that luck makes any column a witness. Witnesses contradict a true order with at most
# ten times that chance.
order_chance <- 1e-4
max_witnesses <- 3L
# What breaks the order must also be this share of what the levels explain.
least_disorder <- 0.02

# The *witnesses* are the other columns that differ most between the levels of column `j`. The order
# is contradicted if their best combination neither rises nor falls along it. Columns whose own
# order is in doubt, the `suspects`, count as categories.
is_order_contradicted <- function(j, data, suspects = integer()) {
  is_seen <- !is.na(data$values[, j])
  level <- factor(data$values[is_seen, j])
  counts <- tabulate(level)
  bases <- lapply(setdiff(seq_len(data$size), j), function(k) {
    x <- data$values[is_seen, k]
    x <- if (k %in% suspects) outer(x, unique(x[!is.na(x)]), `==`) else rank(x, na.last = "keep")
    orthonormal(x)
  })
  by_level <- function(basis) rowsum(basis, level) / sqrt(counts)
  log_chances <- vapply(bases, function(basis) {
    df <- max((length(counts) - 1L) * ncol(basis), 1L)
    stats::pchisq(length(level) * sum(by_level(basis)^2), df, lower.tail = FALSE, log.p = TRUE)
  }, 0)
  witnesses <- utils::head(order(log_chances), max_witnesses)
  witnesses <- witnesses[log_chances[witnesses] < log(order_chance / length(bases))]
  if (length(witnesses) == 0L) {
    return(FALSE)
  }
  canonical <- svd(by_level(orthonormal(do.call(cbind, bases[witnesses]))), 1L, 0L)
  means <- canonical$d[1L] * canonical$u[, 1L] / sqrt(counts)
  disorder <- min(vapply(c(1, -1), function(sign) {
    sum(counts * (sign * means - rising_fit(sign * means, counts))^2)
  }, 0))
  limit <- stats::qchisq(10 * order_chance, length(counts) - 2L, lower.tail = FALSE)
  explained <- canonical$d[1L]^2
  disorder > max(limit * (1 - explained) / length(level), least_disorder * explained)
}

# A basis of the centred columns, with missing values at the mean.
orthonormal <- function(x) {
  x <- scale(x + 0, scale = FALSE)
  decomposition <- qr(replace(x, is.na(x), 0))
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}

rising_fit <- function(means, counts) {
  copies <- ceiling(counts * min(1, 1000 / sum(counts)))
  stats::isoreg(rep(means, copies))$yf[cumsum(copies)]
}
