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

say_lines <- function(lines) for (line in lines) say(line)

# "row 3", "rows 3 and 7".
rows_named <- function(rows) paste(if (length(rows) == 1L) "row" else "rows", list_of(rows, 6L))

# "a--b and c--d", from the pair with the highest of these `scores` down.
ranked_pairs <- function(names, pairs, scores, most = 4L) {
  list_of(pair_labels(names, pairs[order(-scores), , drop = FALSE]), most)
}

sorted_by <- function(table, ...) `rownames<-`(table[order(...), ], NULL)

# Prints shown(the first `most` rows), says where the rest are, and adds any `key`.
print_top <- function(table, most, source, shown, key = NULL) {
  if (nrow(table) > 0L) {
    print(shown(utils::head(table, most)), row.names = FALSE)
    rest <- nrow(table) - most
    if (rest > 0L) say("... and ", with_commas(rest), " more; see ", source, ".")
    say_lines(key)
  }
}

# The rows whose probability is above 0.5, after a line that counts them.
announce_probable <- function(table, what, count = nrow(table)) {
  probable <- table[is_selected(table$probability), , drop = FALSE]
  cat("\n")
  say(
    what, " with probability above 0.5: ", with_commas(nrow(probable)), " of ",
    with_commas(count)
  )
  probable
}

# The columns that every printed table of probabilities has.
shown_probabilities <- function(top, digits = 4L) {
  list(prob = sprintf("%.3f", top$probability), mcse = sprintf("%.*f", digits, top$mcse))
}

# The printed table, with its intervals last.
with_shown_intervals <- function(top, ..., format = "%5.2f, %5.2f") {
  data.frame(..., "95% interval" = sprintf(format, top$lower, top$upper), check.names = FALSE)
}

# The margin keeps rounding from deciding an edge whose probability is exactly the threshold.
is_selected <- function(probability, threshold = 0.5) probability > threshold * (1 + 1e-9)
