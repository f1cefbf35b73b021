#' Print the objects of wishgraph
#'
#' Every object prints a short account of what it is and how it was obtained, wrapped to
#' `getOption("width")`. Long tables and large matrices are cut short or left out; the object itself
#' keeps them whole.
#'
#' @param x An object of the class that the method is for.
#' @param digits A whole number of significant digits.
#' @param most A whole number: the most edges to list.
#' @param ... Passed to [print()] for the object's matrix or table where there is a `digits`
#'   argument, and for draws. Otherwise ignored.
#' @return `print()` returns `x`, invisibly. `format()` and `toString()` return one string.
#' @examples
#' print(cov_data(anxiety, n = 684), digits = 2)
#' toString(ugraph(select_graph(swiss)), most = 3)
#' format(log_evidence(hiw(~ speed * dist), scale(cars)))
#' @order 1
#' @name wishgraph-printing
NULL

# The phrases that printouts and messages share.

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

# Prints a paragraph wrapped to the console.
say <- function(..., indent = 0L) {
  writeLines(strwrap(paste0(...), width = getOption("width"), indent = indent, exdent = 2L))
}
