# Classed errors, warnings and messages, and the phrases that their messages share.

abort <- function(kind, ...) {
  classes <- c(paste0("wishgraph_error_", kind), "wishgraph_error")
  stop(errorCondition(paste0(...), class = classes))
}

warn <- function(kind, ...) {
  classes <- c(paste0("wishgraph_warning_", kind), "wishgraph_warning")
  warning(warningCondition(paste0(...), class = classes))
}

inform <- function(kind, ...) {
  classes <- c(paste0("wishgraph_message_", kind), "wishgraph_message", "message", "condition")
  message(structure(list(message = paste0(..., "\n"), call = NULL), class = classes))
}

# "a, b and c", cut short after `most` items.
list_of <- function(items, most = 8L, last = "and") {
  if (length(items) > most) {
    items <- c(items[seq_len(most)], paste(length(items) - most, "more"))
  }
  if (length(items) < 2L) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[length(items)])
}

with_commas <- function(x) format(x, big.mark = ",", scientific = FALSE, trim = TRUE)

# "1 edge", "2 edges".
count_of <- function(count, singular, plural = paste0(singular, "s")) {
  paste(with_commas(count), if (count == 1) singular else plural)
}

# A short account of a value that was not what an argument needs.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.matrix(x)) {
    sprintf("a %d x %d %s matrix", nrow(x), ncol(x), mode(x))
  } else if (is.object(x) || !is.atomic(x)) {
    paste("an object of class", class(x)[1L])
  } else if (length(x) == 1L) {
    deparse(unname(x))
  } else {
    paste("a", mode(x), "vector of length", length(x))
  }
}

# Prints a paragraph wrapped to the console.
say <- function(..., indent = 0L) {
  writeLines(strwrap(paste0(...), width = getOption("width"), indent = indent, exdent = 2L))
}
