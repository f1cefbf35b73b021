# Matching variables between arguments: by name where both sides have names, else by position.

check_names <- function(names, arg) {
  if (is.null(names)) {
    return(NULL)
  }
  blank <- is.na(names) | !nzchar(names)
  if (any(blank)) {
    abort(
      "names", "`", arg, "` has no name for variable ", list_of(which(blank)),
      ". Name every variable, or none."
    )
  }
  if (anyDuplicated(names)) {
    abort(
      "names", "`", arg, "` has duplicate names: ", list_of(unique(names[duplicated(names)])),
      ". Give each variable its own."
    )
  }
  as.character(names)
}

# Where each of the target's variables stands among those of `arg`.
match_variables <- function(names, size, arg, target_names, target_size, target) {
  if (is.null(names) || is.null(target_names)) {
    if (size != target_size) {
      abort(
        "names", "`", arg, "` has ", count_of(size, "variable"), ", but ", target, " has ",
        target_size, ". They must have the same variables."
      )
    }
    return(seq_len(size))
  }
  positions <- match(target_names, names)
  if (size != target_size || anyNA(positions)) {
    only_in <- function(items, where) {
      if (length(items) > 0L) paste0(" Only in ", where, ": ", list_of(items), ".")
    }
    abort(
      "names", "The variables of `", arg, "` do not match those of ", target, ".",
      only_in(setdiff(names, target_names), paste0("`", arg, "`")),
      only_in(setdiff(target_names, names), target),
      " Rename, add or remove variables so that they agree."
    )
  }
  positions
}

# The positions of a selection of variables, given by name or by number.
select_variables <- function(selection, arg, names, size) {
  check_given(selection, arg)
  if (is.factor(selection)) selection <- as.character(selection)
  if (!is.null(selection) && !is.character(selection) && !is.numeric(selection)) {
    refuse(selection, arg, "names or numbers of variables")
  }
  positions <- match(selection, if (is.character(selection)) names else seq_len(size))
  if (anyNA(positions)) {
    abort(
      "names", "`", arg, "` has unknown variables: ", list_of(selection[is.na(positions)]),
      ". Choose from ", list_of(ids_of(names, seq_len(size))), "."
    )
  }
  check_names(as.character(selection), arg)
  positions
}

# The `vars` of a marginal distribution.
kept_variables <- function(vars, names, size) {
  kept <- select_variables(vars, "vars", names, size)
  if (length(kept) == 0L) refuse(vars, "vars", "at least one variable")
  kept
}

# Variables as the user knows them: names if there are any, else numbers.
ids_of <- function(names, positions) if (is.null(names)) positions else names[positions]

default_names <- function(names, size) names %||% paste0("V", seq_len(size))

# "a--b" for each row of a two-column matrix of positions.
pair_labels <- function(names, pairs, link = "--") {
  paste0(ids_of(names, pairs[, 1L]), link, ids_of(names, pairs[, 2L]), recycle0 = TRUE)
}

with_names <- function(x, names) {
  if (!is.null(names)) dimnames(x)[1:2] <- list(names, names)
  x
}

in_data_order <- function(x, arg, names, size) {
  positions <- match_variables(rownames(x), nrow(x), arg, names, size, "`data`")
  unname(x[positions, positions, drop = FALSE])
}

# `bad` marks the columns at fault, which have these `names` or none.
refuse_columns <- function(names, bad, arg, fault, remedy) {
  if (any(bad)) {
    abort("data", "`", arg, "` ", fault, ": ", list_of(ids_of(names, which(bad))), ". ", remedy)
  }
}
