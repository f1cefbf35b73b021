# What the subjects still share from one time to the next, once their smooth course is removed: a
# cycle, or events that touch them all. Such times are too many for a mean each by default.

# The chance of this finding where the subjects are independent; and the least share of a variable's
# variance that makes edges worth the name.
shared_times_chance <- 0.001
least_shared_variance <- 0.03

find_shared_times <- function(sample) {
  keys <- sample$table$keys
  if (!has_subjects(sample) || is.null(sample$parts$means$course)) {
    return(NULL)
  }
  time <- paste(as.double(keys$day), as.double(keys$time))[sample$at]
  counts <- rowsum(0 + !is.na(sample$residuals), time)
  df <- cbind(between = colSums(counts > 0) - 1, within = colSums(pmax(counts - 1, 0)))
  between <- colSums(rowsum(sample$centred, time)^2 / pmax(counts, 1))
  total <- colSums(sample$centred^2)
  noise <- (total - between) / df[, "within"]
  shares <- (between - df[, "between"] * noise) / total
  is_tested <- which(df[, "between"] > 0 & df[, "within"] > df[, "between"])
  chances <- stats::pf(
    (between / df[, "between"] / noise)[is_tested], df[is_tested, 1L], df[is_tested, 2L],
    lower.tail = FALSE
  )
  columns <- is_tested[chances < shared_times_chance / sample$size]
  columns <- columns[shares[columns] > least_shared_variance]
  # An edge takes two variables.
  if (length(columns) > 1L) {
    finding("course", utils::head(columns[order(-shares[columns])], 4L), size = max(shares))
  }
}
