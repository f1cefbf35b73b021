# The key beside a network: the colours of its groups of nodes, and its long labels.

# The key takes at most this share of the figure's width.
key_share <- 0.38
# From the largest down. Text of the last size is 5 points high.
key_sizes <- seq(0.85, 0.4, by = -0.05)
max_key_columns <- 3L
# In inches, between the network and its key.
key_gap <- 0.1

# A row for each entry, with its `tag` and `text`. A set's heading has a `fill` in place of a tag.
# What stands under a heading is read as the list of its members. So either all nodes are listed in
# that way, or the few long labels come before the headings.
key_entries <- function(look, texts) {
  sets <- look$sets
  is_nested <- length(sets$names) > 0L && mean(texts$is_keyed) > 1 / 2
  listed <- which(texts$is_keyed | is_nested)
  if (is_nested && anyNA(sets$index)) {
    sets$index[is.na(sets$index)] <- length(sets$names) + 1L
    sets[c("names", "fills")] <- list(c(sets$names, "No group"), c(sets$fills, colours$node))
  }
  entries <- data.frame(
    set = c(seq_along(sets$names), if (is_nested) sets$index else integer(length(listed))),
    tag = c(character(length(sets$names)), gsub("\n", " ", texts$text[listed], fixed = TRUE)),
    text = c(sets$names, look$labels[listed]), fill = c(sets$fills, rep(NA, length(listed)))
  )
  entries[order(entries$set), ]
}

# The largest text, in the fewest columns, with which the entries fit in `room`: a width and a
# height in inches. Text is cut only if it does not fit at the smallest legible size, and made
# smaller still only if that is not enough.
arrange_key <- function(entries, room) {
  if (nrow(entries) == 0L) {
    return(list(width = 0))
  }
  columns <- seq_len(max_key_columns)
  tries <- rbind(
    expand.grid(columns = columns, cex = key_sizes, is_cut = c(FALSE, TRUE)),
    expand.grid(columns = columns, cex = min(key_sizes) * 0.9^(1:20), is_cut = TRUE)
  )
  for (i in seq_len(nrow(tries))) {
    cex <- tries$cex[i]
    line <- 0.95 * cex * line_height()
    if (nrow(entries) * line > tries$columns[i] * room[2L] && i < nrow(tries)) next
    key <- key_in_columns(entries, room, tries$columns[i], cex, line, tries$is_cut[i])
    if (key$fits) break
  }
  key
}

key_in_columns <- function(entries, room, columns, cex, line, is_cut) {
  measure <- function(x, ...) graphics::strwidth(x, "inches", cex = cex, ...)
  indent <- max(measure(entries$tag, font = 2L), line * 0.7) + line / 2
  text_room <- (room[1L] - key_gap) / columns - indent - line
  widths <- measure(entries$text, font = 2L - is.na(entries$fill[1L]))
  characters <- pmax(floor(nchar(entries$text) * text_room / pmax(widths, 0.01)), 4L)
  is_wide <- widths > text_room
  if (any(is_wide)) {
    long <- entries$text[is_wide]
    entries$text[is_wide] <- if (is_cut) {
      shorten(long, min(characters[is_wide]))
    } else {
      wrap_labels(long, characters[is_wide] - 1L)
    }
  }
  gaps <- ifelse(is.na(entries$fill), 0.15 * any(is_wide), 0.5)
  heights <- line * (line_counts(entries$text) + gaps)
  column <- pmin(floor((cumsum(heights) - heights / 2) / sum(heights) * columns), columns - 1L)
  bottoms <- stats::ave(heights, column, FUN = cumsum)
  column_width <- indent + min(max(measure(entries$text, font = 2L)), text_room) + line
  list(
    entries = entries, cex = cex, indent = indent, line = line,
    width = columns * column_width + key_gap, left = column * column_width + line + key_gap,
    top = (room[2L] + max(bottoms)) / 2 - bottoms + heights - line * gaps,
    # Narrow columns would break words.
    fits = max(bottoms) <= room[2L] && all(characters[is_wide] >= if (columns == 1L) 15L else 24L)
  )
}

# `left` is where the key starts.
paint_key <- function(key, left) {
  entries <- key$entries
  if (is.null(entries)) {
    return(invisible())
  }
  if (key$cex < min(key_sizes)) {
    inform(
      "plot", "The figure is too small for a legible key to its labels. Make it larger, give ",
      "short `labels`, or show fewer `vars`."
    )
  }
  x <- left + key$left
  is_heading <- !is.na(entries$fill)
  write <- function(x, y, text, font) {
    graphics::text(x, y, text, adj = c(0, 0.5), cex = key$cex, font = font, xpd = NA)
  }
  write(x, key$top - key$line / 2, entries$tag, 2L)
  lines <- strsplit(paste0(entries$text, " "), "\n", fixed = TRUE)
  owner <- rep(seq_along(lines), lengths(lines))
  write(
    x[owner] + key$indent, key$top[owner] - key$line * (sequence(lengths(lines)) - 0.5),
    trimws(unlist(lines)), 1L + (is_heading[owner] & !all(is_heading))
  )
  swatches <- cbind(x + 0.4 * key$line, key$top - key$line / 2)[is_heading, , drop = FALSE]
  paint_discs(swatches, 0.4 * key$line, entries$fill[is_heading], colours$muted)
}
