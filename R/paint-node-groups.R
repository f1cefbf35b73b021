# What a user says about each variable: the set that it belongs to, and its label.
#
# `model` is a posterior's model, or any list with its `variables` and `is_named`.

# A factor in the order of the variables, or NULL. Some may be in no set.
read_node_groups <- function(x, model) {
  if (is.null(x)) {
    return(NULL)
  }
  if (inherits(x, "node_clusters")) x <- cluster_factor(x)
  if (inherits(x, "communities")) x <- igraph::membership(x)
  if (inherits(x, "membership")) x <- unclass(x)
  if (inherits(x, "list")) x <- listed_groups(x, model$variables)
  if (!is.atomic(x) || length(dim(x)) > 1L) {
    refuse(x, "node_groups", "a vector, a list of sets, communities, or from node_clusters()")
  }
  levels <- if (is.character(x)) unique(x) else sort(unique(x))
  droplevels(factor(unname(x[variable_positions(x, "node_groups", model)]), levels))
}

listed_groups <- function(sets, variables) {
  if (any(vapply(sets, inherits, NA, "node_clusters"))) {
    abort(
      "argument", "`node_groups` has the clusters of several groups, and all must share one set. ",
      "Choose one group's, as with `node_clusters(fit)[[1]]`."
    )
  }
  labels <- if (is.null(names(sets))) seq_along(sets) else check_names(names(sets), "node_groups")
  positions <- lapply(sets, select_variables, "node_groups", variables, length(variables))
  members <- unlist(positions)
  if (anyDuplicated(members)) {
    abort(
      "names", "`node_groups` puts ", list_of(unique(variables[members[duplicated(members)]])),
      " in more than one set. Keep each variable in one."
    )
  }
  factor(rep(labels, lengths(positions)), labels)[match(seq_along(variables), members)]
}

# Where each variable stands in `x`. If that has the variables' names, it may leave some out: NA.
variable_positions <- function(x, arg, model) {
  variables <- model$variables
  names <- check_names(names(x), arg)
  if (is.null(names) || !(model$is_named || all(names %in% variables))) {
    if (length(x) != length(variables)) {
      abort(
        "names", "`", arg, "` has ", count_of(length(x), "variable"), ", but the whole network ",
        "has ", length(variables), ". Give all of them, or name each element after its variable."
      )
    }
    return(seq_along(x))
  }
  match(seq_along(variables), select_variables(names, arg, variables, length(variables)))
}

# A label for every variable. Those that `labels` leaves out keep their names.
read_labels <- function(labels, model) {
  names <- as_valid_text(model$variables)
  if (is.null(labels)) {
    return(names)
  }
  if (!is.atomic(labels) || length(dim(labels)) > 1L || anyNA(labels)) {
    refuse(labels, "labels", "a character vector without missing values")
  }
  positions <- variable_positions(labels, "labels", model)
  ifelse(is.na(positions), names, as_valid_text(labels)[positions])
}

# Bytes that are no character, as from a file in another encoding, are shown by their codes.
as_valid_text <- function(x) iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")

cluster_factor <- function(clusters) {
  membership <- upgraded(clusters, "node_groups")$membership
  labels <- paste("Cluster", seq_len(max(membership)))
  stats::setNames(factor(labels[membership], labels), names(membership))
}
