# The one way in for every `data` argument. A *table* is read once and never changed. It has
#
#   names, size, n       of the variables, whose names may be NULL, and of the rows that are used
#   values, kinds, columns, labels    from read_variables(), and the `profile` of each variable
#   roles                from new_roles()
#   keys                 the values of each key, by role
#   subject, subjects    each row's number among the subjects' labels; all 1 if there are none
#   covariates           from covariates_of_rows()
#   group                its `label`, among all the `labels`
#   rows                 their `counts`, their `series`, and their `places` among the `total` rows
#   row_names            of all those
#   as_is                whether the whole `table`, and whether each of the `columns`, was in I()
#
# That of cov_data() has only its names, size, n, kinds and as_is, any `centres`, its `df` and its
# `scatter` matrix.

# A list with a table for each group. check_size(size) sees the number of variables before any is
# read.
read_tables <- function(data, roles, na, check_size, takes_latent = FALSE) {
  check_given(data, "data")
  na <- check_choice(na, "na", c("fail", "omit", if (takes_latent) "integrate"))
  is_as_is <- inherits(data, "AsIs")
  if (is_as_is) oldClass(data) <- setdiff(oldClass(data), "AsIs")
  if (inherits(data, "cov_data")) {
    return(list(covariance_table(upgraded(data, "data"), check_size, is_as_is)))
  }
  whole <- read_whole_table(check_table(data, "data"), roles, check_size, takes_latent)
  whole$as_is <- list(table = is_as_is, columns = whole$as_is | is_as_is)
  name <- roles$keys$groups
  members <- list(seq_len(nrow(whole$values)))
  if (!is.null(name)) {
    members <- group_rows(whole$keys$groups, name, na, rowSums(!is.na(whole$values)) == 0)
    check_group_sizes(lengths(members), name)
    whole$only_pairs <- roles$lags == 0L &&
      is_once_in_each(whole$keys$subject, whole$keys$groups, roles$keys)
  }
  keys <- lapply(members, keys_of_rows, whole)
  used <- for_groups(name, function(own) {
    rows_to_use(some_rows(whole$values, own$places), own, roles, na)
  }, keys)
  check_group_sizes(vapply(used, sum, 0), name)
  if (!is.null(whole$covariates)) {
    whole$framed <- sort(unlist(Map(`[`, members, used), use.names = FALSE))
    whole$covariates <- covariate_frame(whole$covariates, whole$framed)
  }
  for_groups(name, table_of_rows, keys, used, list(whole))
}

covariance_table <- function(data, check_size, is_as_is) {
  check_size(nrow(data$S))
  list(
    names = rownames(data$S), size = nrow(data$S), n = data$n, df = data$df,
    kinds = rep("continuous", nrow(data$S)), scatter = unname(data$divisor * data$S),
    centres = data$means, as_is = list(table = is_as_is, columns = rep(is_as_is, nrow(data$S)))
  )
}

# All the rows, before any is left out.
read_whole_table <- function(data, roles, check_size, takes_ordinal) {
  names <- colnames(data) %||% character(ncol(data))
  at <- which(!names %in% c(attr(roles$terms, "names_used"), unlist(roles$keys)))
  if (length(at) > 1L) check_size(length(at))
  arguments <- sub("day", "time", names(roles$keys))
  keys <- Map(function(name, role) read_key(data, name, role), roles$keys, arguments)
  covariates <- if (!is.null(roles$terms)) read_covariates(data, roles$terms)
  if (length(at) == 0L) {
    abort(
      "data", "In `data`, every column is a covariate, the subject or the time. Leave some as ",
      "variables, or ", reader_remedy, "."
    )
  }
  if (nrow(data) %in% (length(at) - 0:1)) {
    cells <- lapply(table_columns(data, at), `[[`, "values")
    check_not_covariance(as_frame(cells, nrow(data)), "data")
  }
  variables <- read_variables(data, "data", at, takes_ordinal)
  check_size(length(at))
  # A sample without reads says nothing.
  if (isTRUE(roles$are_counts)) variables$values[rowSums(variables$values != 0) %in% 0, ] <- NA
  known <- stats::setNames(lapply(keys, Negate(is.na)), unlist(roles$keys))
  if (is.null(keys$time) && roles$lags > 0L) keys$time <- index_times(data)
  c(variables, list(
    roles = roles, keys = keys, covariates = covariates, known = c(covariates$known, known),
    row_names = if (is.matrix(data)) dimnames(data)[[1L]] else attr(data, "row.names"),
    as_is = vapply(at, function(j) is.data.frame(data) && inherits(.subset2(data, j), "AsIs"), NA)
  ))
}

keys_of_rows <- function(places, whole) {
  labels <- if (!isTRUE(whole$only_pairs)) whole$keys$subject[places]
  subjects <- if (!is.null(labels)) sorted_labels(labels)
  list(
    places = places, subjects = subjects, time = whole$keys$time[places],
    day = whole$keys$day[places], models_people = whole$roles$models_people,
    subject = if (is.null(labels)) rep(1L, length(places)) else match(labels, subjects),
    known = lapply(whole$known, `[`, places), weights = whole$keys$weights[places]
  )
}

# Two waves cannot tell a subject's mean from their past, and so have one mean for each wave.
is_cross_lagged <- function(table) {
  isTRUE(table$roles$models_people) && table$roles$lags == 1L && has_two_waves(table$subject)
}

table_of_rows <- function(keys, used, whole) {
  places <- keys$places[used]
  values <- some_rows(whole$values, places)
  is_ordered <- length(whole$keys) > 0L || whole$roles$lags > 0L
  series <- if (is_ordered) read_series(keys, used) else unbroken_series(sum(used))
  if (is_ordered) series$rows <- cumsum(used)[series$rows]
  subject <- keys$subject[used]
  # The core shares work between neighbouring subjects whose series have the same shape.
  shape <- function(is_counted) tabulate(subject[series$rows][is_counted], max(subject))
  order <- order(shape(series$depth >= whole$roles$lags), shape(series$depth == whole$roles$lags))
  order <- order[tabulate(subject)[order] > 0L]
  groups <- whole$keys$groups
  list(
    names = colnames(values), size = ncol(values), n = nrow(values), values = values,
    kinds = whole$kinds, columns = some_rows(whole$columns, places), labels = whole$labels,
    profile = checked_profile(values), roles = whole$roles, keys = lapply(whole$keys, `[`, places),
    subject = match(subject, order), subjects = keys$subjects[order],
    covariates = if (!is.null(whole$covariates)) {
      covariates_of_rows(whole$covariates, match(places, whole$framed), sum(used) - length(order))
    },
    group = list(label = as.character(groups[places[1L]]), labels = levels(groups)),
    rows = list(
      counts = attr(used, "counts"), series = series, places = places, total = nrow(whole$values)
    ),
    row_names = whole$row_names, as_is = whole$as_is
  )
}

checked_profile <- function(x) {
  profile <- core_profile_columns(x)
  refuse_columns(
    colnames(x), is.infinite(profile$least) | is.infinite(profile$greatest), "data",
    "has infinite values in", "Correct or remove them."
  )
  refuse_columns(
    colnames(x), profile$least == profile$greatest, "data", "has constant columns",
    "They say nothing about dependence: remove them."
  )
  profile
}

text_row_names <- function(table) if (is.character(table$row_names)) table$row_names
