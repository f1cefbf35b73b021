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
    grepl(subject_names, column_names(data, j), perl = TRUE) &&
      (is.na(levels) || (levels > 2L && isFALSE(is.unsorted(values))))
  )
}

identifier_text <- function(data) {
  profile <- data$profile
  range <- profile$greatest - profile$least
  is_named <- grepl(paste0(subject_names, "|", row_number_names), column_names(data), perl = TRUE)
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
  is_shuffled <- is_shuffled & !grepl("rank", column_names(data), ignore.case = TRUE)
  found <- which(is_found | (is_shuffled & sum(is_shuffled) == 1L))
  if (length(found) > 0L) {
    paste0(
      "In `data`, ", list_of(column_names(data, found)), " may be an identifier or a count of the ",
      "rows, not a measurement. As a variable, such a column gets edges from the order of the ",
      "rows, and alters the other edges. Remove it, or give it to learn_graph() as `subject` or ",
      "`time`."
    )
  }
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

level_order_text <- function(data) {
  found <- Filter(function(j) has_unplanned_levels(j, data), which(is_ranked(data)))
  if (length(found) > 0L) {
    paste0(
      "In `data`, the levels of ", list_of(column_names(data, found)), " are in alphabetical ",
      "order, which ordered() uses unless told otherwise: ",
      paste(utils::head(levels(data$latent$frame[[found[1L]]]), 7L), collapse = " < "),
      ". A wrong order hides edges and makes others. Unless this one is right, give the true ",
      "one, as in `ordered(x, levels = c(...))`."
    )
  }
}

# In this locale or in that of C, since the factor may have been made elsewhere.
is_alphabetical <- function(words) {
  !is.unsorted(words) || !is.unsorted(order(enc2utf8(words), method = "radix"))
}

has_unplanned_levels <- function(j, data) {
  column <- data$latent$frame[[j]]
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
nominal_text <- function(data) {
  labels <- data$labels
  is_nominal <- function(j) {
    seen <- unique(stats::na.omit(data$values[, j]))
    length(seen) >= 3L && all(seen %in% labels[[j]]) &&
      sum(vapply(labels, identical, NA, labels[[j]])) == 1L &&
      sum(grepl(grading_words, tolower(names(labels[[j]])), perl = TRUE)) < 2L
  }
  found <- Filter(is_nominal, which(lengths(labels) >= 3L))
  if (length(found) > 0L) {
    example <- labels[[found[1L]]]
    paste0(
      "In `data`, the numbers in ", list_of(column_names(data, found)), " are labelled codes that ",
      "seem to have no order (", list_of(paste(example, "=", names(example)), 4L), "). Taken as ",
      "amounts, their edges depend on how they were numbered. Remove such a column, or make a 0/1 ",
      "column of one category. If the codes have an order, use `ordered(haven::as_factor(x))`."
    )
  }
}

few_values_text <- function(data) {
  levels <- data$profile$levels
  # Few rows have few values anyway.
  found <- which(!is_ranked(data) & levels <= data$profile$sampled / 2)
  if (length(found) > 0L) {
    counts <- paste(unique(range(levels[found])), collapse = " to ")
    paste0(
      "`data`: ", list_of(column_names(data, found)), if (length(found) == 1L) " has" else " have",
      " only ", counts, " distinct values, and will be taken as Gaussian. That weakens edges, and ",
      "can add false ones. For ordinal or binary data, use learn_graph() with ",
      "`margins = \"rank\"`, or with those columns as ordered factors."
    )
  }
}
