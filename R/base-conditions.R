# Classed errors, warnings and messages.

abort <- function(kind, ...) {
  classes <- c(paste0("wishgraph_error_", kind), "wishgraph_error")
  stop(errorCondition(paste0(...), class = classes))
}

warn <- function(kind, ...) {
  classes <- c(paste0("wishgraph_warning_", kind), "wishgraph_warning")
  warning(warningCondition(paste0(...), class = classes))
}

# A warning for each of `texts`, whose name is its kind.
warn_each <- function(texts) for (i in seq_along(texts)) warn(names(texts)[i], texts[[i]])

inform <- function(kind, ...) {
  classes <- c(paste0("wishgraph_message_", kind), "wishgraph_message", "message", "condition")
  message(structure(list(message = paste0(..., "\n"), call = NULL), class = classes))
}

# A short account of a value that was not what an argument needs.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.matrix(x)) {
    sprintf("a %d x %d %s matrix", nrow(x), ncol(x), mode(x))
  } else if (is.data.frame(x)) {
    sprintf("a %d x %d data frame", nrow(x), ncol(x))
  } else if (is.object(x) || !is.atomic(x)) {
    paste("an object of class", class(x)[1L])
  } else if (length(x) == 1L) {
    deparse(unname(x), control = NULL)
  } else {
    paste("a", mode(x), "vector of length", length(x))
  }
}
