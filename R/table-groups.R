# Splitting a table into groups. One population is one group, without a label.

max_groups <- 10L
least_group_rows <- 5L

# The rows of each group, named by its label. `group` is a factor, and a row that `is_empty` needs
# no label.
group_rows <- function(group, name, na, is_empty) {
  unlabelled <- which(is.na(group))
  if (length(unlabelled) > 0L) {
    text <- paste0(
      "`data` has no label in ", name, " for ", count_of(length(unlabelled), "row"), ": ",
      list_of(unlabelled, 6L), "."
    )
    if (na != "omit" && !all(is_empty[unlabelled])) {
      abort("data", text, " Fill them in, remove those rows, or choose `na = \"omit\"`.")
    }
    inform("rows", text, " They are left out.")
  }
  count <- nlevels(group)
  if (!count %in% 2:max_groups) {
    abort(
      if (count > max_groups) "limit" else "data", "`groups` takes 2 to ", max_groups,
      " groups, and ", name, " has ", with_commas(count), if (count > 0L) ": ",
      list_of(levels(group), 6L), ".",
      if (count > max_groups) " Merge some, or give the column as `subject` or a covariate."
    )
  }
  split(seq_along(group), group)
}

check_group_sizes <- function(counts, name) {
  if (!is.null(name) && any(counts < least_group_rows)) {
    abort(
      "data", "A group needs at least ", least_group_rows, " rows that can be used, and there are ",
      "too few with ", name, " = ", list_of(names(counts)[counts < least_group_rows]),
      ". Merge such a group with another, or remove its rows."
    )
  }
}

# Whether the subjects only pair the rows of different groups. `names` are those of their columns.
is_once_in_each <- function(subject, group, names) {
  keys <- if (!is.null(subject)) stats::na.omit(data.frame(subject, group))
  is_again <- duplicated(keys)
  if (!anyDuplicated(keys$subject[!is_again]) || mean(is_again) > most_repeated_share) {
    return(FALSE)
  }
  if (any(is_again)) {
    abort(
      "data", "Most subjects have one row in each group of ", names$groups, ", but some have ",
      "more: ", names$subject, " = ", list_of(unique(keys$subject[is_again])), ". Keep one of each."
    )
  }
  TRUE
}

# If no more of the rows repeat a subject within their group, they are taken for slips.
most_repeated_share <- 0.25

# As Map(), over lists with an element for each group. Conditions say in which groups of the column
# `name` they arose.
for_groups <- function(name, f, first, ...) {
  if (is.null(names(first))) {
    return(Map(f, first, ...))
  }
  raised <- list()
  in_groups <- function(condition, own) {
    place <- paste("Where", name, "is", list_of(own, last = "or"))
    if (length(own) == length(first)) place <- "In each group"
    condition$message <- paste0(place, ": ", condition$message)
    condition
  }
  results <- Map(function(label, ...) {
    keep <- function(condition) {
      text <- condition$message
      raised[[text]] <<- list(condition = condition, labels = c(raised[[text]]$labels, label))
      invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    }
    withCallingHandlers(
      f(...),
      wishgraph_warning = keep, wishgraph_message = keep,
      wishgraph_error = function(e) stop(in_groups(e, label))
    )
  }, names(first), first, ...)
  for (each in raised) {
    condition <- in_groups(each$condition, each$labels)
    if (inherits(condition, "warning")) warning(condition) else message(condition)
  }
  results
}
