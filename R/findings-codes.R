# Columns whose numbers or levels are not the measurements that they would be taken for.

# Names that mark an identifier even if its values repeat, and names that do so only if they do not.
subject_names <- paste0(
  "[._ ](id|ID|Id)$|[a-z]I[Dd]$|(?i)^((p|u|s|user)?id|(subj|subject|participant|respondent|",
  "patient)[._ ]?(id|no|nr|num|number)?)[.]?$"
)
row_number_names <- "(?i)^id[._ ]|^(case|record|row|index)[._ ]?(id|no|nr|num|number)?[.]?$"

has_identifier_name <- function(j, data) {
  values <- data$values[seq_len(min(data$n, 1000L)), j]
  levels <- data$profile$levels[j]
  !anyDuplicated(values) || (
    grepl(subject_names, data$variables[j], perl = TRUE) &&
      (is.na(levels) || (levels > 2L && isFALSE(is.unsorted(values))))
  )
}

find_identifiers <- function(data) {
  profile <- data$profile
  range <- profile$greatest - profile$least
  is_named <- grepl(paste0(subject_names, "|", row_number_names), data$variables, perl = TRUE)
  is_found <- profile$is_whole & is_named
  is_found[is_found] <- vapply(which(is_found), has_identifier_name, NA, data)
  is_shuffled <- logical(data$size)
  # Among fewer rows, sorted measurements often count up by luck.
  could_count <- profile$is_whole & range >= data$n - 1 & range < 5 * data$n & data$n >= 8L
  for (j in which(could_count & !is_found)) {
    # The first rows settle it for most columns, without a pass over them all.
    if (anyDuplicated(data$values[seq_len(min(data$n, 1000L)), j])) next
    is_found[j] <- counts_rows(data$values[, j])
    is_shuffled[j] <- range[j] == data$n - 1 && data$n >= 15L && !anyDuplicated(data$values[, j])
  }
  # One column of consecutive numbers in any order is an identifier, but several are probably ranks.
  is_shuffled <- is_shuffled & !grepl("rank", data$variables, ignore.case = TRUE)
  finding("identifier", which(is_found | (is_shuffled & sum(is_shuffled) == 1L)))
}

# Whether most steps are 1, and none turns back. The others may be rows that were left out.
counts_rows <- function(values) {
  is_monotone <- !is.unsorted(values, strictly = TRUE) || !is.unsorted(-values, strictly = TRUE)
  isTRUE(is_monotone) && mean(abs(diff(values)) == 1) > 0.8
}

# Scales whose order is alphabetical by coincidence.
alphabetical_scales <- list(
  c("absent", "mild", "moderate", "severe", "very severe"),
  c("awful", "bad", "fair", "good", "great", "very good"), c("first", "second", "third"),
  c("large", "medium", "small"), c("low", "medium", "moderate", "very high"),
  c("agree", "neither", "neutral", "strongly disagree"), c("few", "many", "most"),
  c("always", "frequently", "never"), c("always", "mostly", "often", "rarely"), letters,
  c("never", "rarely", "seldom", "sometimes", "usually", "very often"),
  c("associate", "bachelor", "master", "phd"), c("primary", "secondary", "tertiary"),
  c("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")
)

find_unplanned_levels <- function(data) {
  finding("level_order", Filter(function(j) has_unplanned_levels(j, data), which(is_ranked(data))))
}

# In this locale or in that of C, since the factor may have been made elsewhere.
is_alphabetical <- function(words) {
  !is.unsorted(words) || !is.unsorted(order(enc2utf8(words), method = "radix"))
}

has_unplanned_levels <- function(j, data) {
  column <- data$columns[[j]]
  levels <- if (is.ordered(column)) levels(droplevels(column))
  if (length(levels) < 3L || !is_alphabetical(levels)) {
    return(FALSE)
  }
  first_number <- "(?<![[:alnum:]])-?[0-9.]*[0-9]|[0-9]+"
  numbers <- regmatches(levels, regexpr(first_number, levels, perl = TRUE, useBytes = TRUE))
  if (length(numbers) == length(levels) && !anyDuplicated(numbers)) {
    numbers <- suppressWarnings(as.numeric(numbers))
    return(isTRUE(is.unsorted(numbers) && is.unsorted(-numbers)))
  }
  # The last word alone may differ, as in "stage II".
  words <- tolower(levels)
  if (length(unique(sub("[^ ]+$", "", words))) == 1L) words <- sub(".* ", "", words)
  !any(vapply(alphabetical_scales, function(scale) all(words %in% scale), NA)) &&
    !is_order_borne_out(column, data$centred[, -j, drop = FALSE])
}

# Whether the column that differs most between the levels rises at every step, or falls, and by four
# standard errors in all.
is_order_borne_out <- function(column, others) {
  is_seen <- !is.na(column)
  counts <- tabulate(droplevels(column))
  means <- rowsum(scale(others[is_seen, , drop = FALSE]), column[is_seen]) / counts
  steps <- diff(c(means[, which.max(colSums(counts * means^2))]))
  abs(sum(sign(steps))) == length(counts) - 1L &&
    abs(sum(steps)) > 4 * sqrt(1 / counts[1L] + 1 / counts[length(counts)])
}

# Labels with these words, or that start with a number, grade something.
grading_words <- paste0(
  "^[^a-z]*[0-9]|\\b(very|strongly|somewhat|slightly|moderate|extremely|quite|fairly|not at all|",
  "agree|disagree|never|rarely|sometimes|often|always|low|lower|medium|high|higher|poor|good|",
  "mild|severe|less|more|little|few|some|many|small|large|primary|secondary|daily|weekly|",
  "satisfied|likely|young|old|first|second|none|pretty|not too)\\b"
)

# Labelled columns with a label on each of three or more values. Several columns with the same
# labels are a rating scale, in whatever language.
find_nominal_codes <- function(data) {
  labels <- data$labels
  is_nominal <- function(j) {
    seen <- unique(stats::na.omit(data$values[, j]))
    length(seen) >= 3L && all(seen %in% labels[[j]]) &&
      sum(vapply(labels, identical, NA, labels[[j]])) == 1L &&
      sum(grepl(grading_words, tolower(names(labels[[j]])), perl = TRUE)) < 2L
  }
  finding("nominal", Filter(is_nominal, which(lengths(labels) >= 3L)))
}

# Few rows have few values anyway.
find_few_values <- function(data) {
  finding("few_values", which(!is_ranked(data) & data$profile$levels <= data$profile$sampled / 2))
}
