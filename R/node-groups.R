# What a user says about each variable: the set that it belongs to, and its label.
#
# `model` is a posterior's model, or any list with its `variables` and `is_named`.

# A factor in the order of the variables, or NULL. Unless `is_complete`, some may be in no set.
read_node_groups <- function(x, model, is_complete = FALSE) {
  if (is.null(x)) {
    return(NULL)
  }
  if (inherits(x, "node_clusters")) x <- cluster_factor(x)
  if (is.list(x) && !is.object(x)) x <- listed_groups(x, model$variables)
  if (!is.atomic(x) || length(dim(x)) > 1L) {
    refuse(x, "node_groups", "a vector, a list of sets of variables, or from node_clusters()")
  }
  levels <- if (is.character(x)) unique(x) else sort(unique(x))
  groups <- factor(unname(x[variable_positions(x, "node_groups", model)]), levels)
  if (is_complete && anyNA(groups)) {
    abort(
      "names", "`node_groups` puts ", list_of(model$variables[is.na(groups)]), " in no set. The ",
      "bridge measures need one for every variable."
    )
  }
  droplevels(groups)
}

listed_groups <- function(sets, variables) {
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

# Where each variable stands in `x`, which has an element for every one.
variable_positions <- function(x, arg, model) {
  variables <- model$variables
  names <- check_names(names(x), arg)
  is_named <- model$is_named || setequal(names, variables)
  match_variables(names, length(x), arg, if (is_named) variables, length(variables), "the network")
}

# A label for every variable. Named `labels` may leave some out, which keep their names.
read_labels <- function(labels, model) {
  variables <- model$variables
  if (is.null(labels)) {
    return(as_valid_text(variables))
  }
  if (!is.atomic(labels) || length(dim(labels)) > 1L || anyNA(labels)) {
    refuse(labels, "labels", "a character vector without missing values")
  }
  text <- as.character(labels)
  names <- names(labels)
  if (is.null(names) || !(model$is_named || all(names %in% variables))) {
    return(as_valid_text(text[variable_positions(labels, "labels", model)]))
  }
  positions <- select_variables(names, "labels", variables, length(variables))
  replace(as_valid_text(variables), positions, as_valid_text(text))
}

# Bytes that are no character, as from a file in another encoding, are shown by their codes.
as_valid_text <- function(x) iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")
