# Splitting a table into groups. Each is read as a table of its own, but keeps the row numbers and
# the kinds of column of the whole.

max_groups <- 10L
least_group_rows <- 5L

# A list of results of read_data(), named by the groups.
read_groups <- function(data, na, margins, request) {
  check_given(data, "data")
  if (inherits(data, "cov_data")) abort("data", "`groups` needs the rows of `data`.")
  na <- check_choice(na, "na", c("fail", "omit", "integrate"))
  keys <- read_keys(data, request)
  labels <- group_labels(keys, na, rowSums(!is.na(without_keys(data, keys))) == 0)
  check_separate_subjects(keys)
  for_groups(labels, request$groups, function(label) {
    rows <- read_data(data, na, margins, c(request, list(labels = labels, own_label = label)))
    if (rows$n < least_group_rows) refuse_small_groups(label, request$groups, "that can be used")
    rows
  })
}

# In the order of a factor's levels, or else sorted. A row that `is_empty` needs no label.
group_labels <- function(keys, na, is_empty) {
  name <- keys$request$groups
  column <- keys$frame[[name]]
  if (!is.atomic(column) || NCOL(column) > 1L) {
    abort("data", "The `groups` column, ", name, ", must hold one label for each row.")
  }
  unlabelled <- which(is.na(group_of_rows(keys)))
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
  labels <- as.character(sorted_labels(column))
  if (!length(labels) %in% 2:max_groups) {
    abort(
      if (length(labels) > max_groups) "limit" else "data", "`groups` takes 2 to ", max_groups,
      " groups, and ", name, " has ", with_commas(length(labels)), ": ", list_of(labels, 6L), ".",
      if (length(labels) > max_groups) {
        " Merge some, or give the column as `subject` or a covariate."
      }
    )
  }
  counts <- tabulate(match(group_of_rows(keys), labels))
  if (any(counts < least_group_rows)) refuse_small_groups(labels[counts < least_group_rows], name)
  labels
}

group_of_rows <- function(keys) {
  column <- keys$frame[[keys$request$groups]]
  replace(as.character(column), is.na(column), NA)
}

refuse_small_groups <- function(labels, name, which = NULL) {
  abort(
    "data", "A group needs at least ", least_group_rows, " rows", if (!is.null(which)) " ", which,
    ", and there are too few with ", name, " = ", list_of(labels), ". Merge such a group with ",
    "another, or remove its rows."
  )
}

check_separate_subjects <- function(keys) {
  if (is.null(keys$subjects)) {
    return(invisible())
  }
  group <- group_of_rows(keys)
  is_known <- !is.na(group) & !is.na(keys$subject)
  subject <- keys$subject[is_known]
  group <- group[is_known]
  shared <- unique(subject[group != group[match(subject, subject)]])
  if (length(shared) > 0L) {
    abort(
      "data", "The groups must be independent, but ", count_of(length(shared), "subject"),
      " of ", keys$request$subject, " are in more than one: ", list_of(keys$subjects[shared]),
      ". Keep each subject in one group, or put ", keys$request$groups, " among the `covariates` ",
      "for one network."
    )
  }
}

# A list of f(label), named by the labels. Its conditions say in which groups they arose.
for_groups <- function(labels, name, f) {
  raised <- list()
  in_groups <- function(condition, own) {
    place <- paste("Where", name, "is", list_of(own, last = "or"))
    if (length(own) == length(labels)) place <- "In each group"
    condition$message <- paste0(place, ": ", condition$message)
    condition
  }
  results <- lapply(stats::setNames(nm = labels), function(label) {
    keep <- function(condition) {
      text <- condition$message
      raised[[text]] <<- list(condition = condition, labels = c(raised[[text]]$labels, label))
      invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
    }
    withCallingHandlers(
      f(label),
      wishgraph_warning = keep, wishgraph_message = keep,
      wishgraph_error = function(e) stop(in_groups(e, label))
    )
  })
  for (each in raised) {
    condition <- in_groups(each$condition, each$labels)
    if (inherits(condition, "warning")) warning(condition) else message(condition)
  }
  results
}

is_group <- function(model) !is.null(model$design$request$groups)
