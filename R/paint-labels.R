# Fitting text: breaking it into lines, cutting it short, and the labels of round nodes. Labels are
# always drawn as strings, and never parsed.

# Lines of at most `width` characters, broken after spaces, dots, underscores and hyphens. A longer
# word is broken too if `breaks_words`.
wrap_labels <- function(labels, width, breaks_words = TRUE) {
  long_word <- if (breaks_words) sprintf(".{%d}", width) else "[^ ._\n-]+[ ._-]?"
  patterns <- sprintf("(?m).{1,%d}$|.{1,%d}[ ._-]|%s", width, width, long_word)
  as.character(unlist(Map(function(label, pattern) {
    paste(trimws(regmatches(label, gregexpr(pattern, label, perl = TRUE))[[1L]]), collapse = "\n")
  }, labels, patterns, USE.NAMES = FALSE)))
}

line_counts <- function(text) 1L + nchar(text) - nchar(gsub("\n", "", text, fixed = TRUE))

# Cuts the ends off labels of over `width` characters, after dropping any opening words that they
# all share. Different labels stay different.
shorten <- function(labels, width = 24L) {
  text <- as_valid_text(labels)
  whole <- cut <- unique(text)
  if (sum(nchar(whole) > width) > 1L) cut <- without_shared_opening(whole, width)
  is_long <- nchar(cut) > width
  cut[is_long] <- paste0(trimws(substr(cut[is_long], 1L, width - 3L)), "...")
  is_twin <- is_long & cut %in% cut[duplicated(cut)]
  cut[is_twin] <- paste0(cut[is_twin], " (", which(is_twin), ")")
  structure(cut[match(text, whole)], dim = dim(labels))
}

# The opening is that of the long labels, and any other that has it loses it too.
without_shared_opening <- function(labels, width) {
  long <- labels[nchar(labels) > width]
  ends <- gregexpr("[ ._-]", long[1L])[[1L]]
  is_shared <- function(end) all(startsWith(long, substr(long[1L], 1L, end)))
  shared <- max(Filter(is_shared, ends[ends > 3L & ends < min(nchar(long))]), 0L)
  has_opening <- shared > 0L & startsWith(labels, substr(long[1L], 1L, shared))
  ifelse(has_opening, paste0("...", substring(labels, shared + 1L)), labels)
}

# Below this size, a label is cut or replaced rather than shrunk.
legible_cex <- 0.65

# Labels for a margin of at most `room` inches, with `spacing` inches for each. A matrix has the two
# ends of an edge in each row. Returns their `text`, its size `cex`, and the `margin` in inches.
fit_labels <- function(labels, spacing, room) {
  line <- line_height()
  cex <- min(0.9, spacing / line * 1.25)
  small <- min(cex, legible_cex)
  width <- max(floor(room / small / graphics::strwidth("n", "inches") * 1.1), 12L)
  lines <- min(max(floor(spacing / line / small / 1.1), 1L), 3L)
  if (is.matrix(labels)) {
    is_stacked <- lines > 1L && max(rowSums(nchar(labels))) + 4L > width
    ends <- shorten(labels, if (is_stacked) width else max(width / 2 - 2L, 12L))
    text <- paste0(ends[, 1L], " --", if (is_stacked) "\n" else " ", ends[, 2L])
  } else {
    text <- wrap_labels(shorten(labels, width + (lines - 1L) * (width - 8L)), width)
  }
  widest <- max(graphics::strwidth(text, "inches"))
  if (any(line_counts(text) > 1L)) cex <- min(cex, spacing / line / max(line_counts(text)))
  cex <- min(cex, room / widest)
  list(text = text, cex = cex, margin = cex * widest + 0.2)
}

# The radius, in inches, of the circle that holds each text at size 1.
text_radii <- function(text) {
  sqrt(graphics::strwidth(text, "inches")^2 + graphics::strheight(text, "inches")^2) / 1.9 + 0.03
}

# Each label on one, two or three lines, whichever fits the smallest circle.
roundest_labels <- function(labels) {
  on_lines <- function(lines) {
    wrap_labels(labels, ceiling(nchar(labels) / lines) + 2L, breaks_words = FALSE)
  }
  tries <- cbind(labels, on_lines(2L), on_lines(3L), deparse.level = 0L)
  radii <- matrix(text_radii(tries), ncol = 3L) + rep(c(0, 0.03, 0.06), each = length(labels))
  tries[cbind(seq_along(labels), max.col(-radii, "first"))]
}

# A label no wider than this is never replaced, however small its node.
short_label <- "ABCDE"
# A longer label is a phrase, which neither reads well in a circle nor has a good abbreviation.
max_node_characters <- 24L

# The `text` of nodes of this `radius`. A label that cannot fit `is_keyed`: its node gets a short
# one, and the key beside the network spells it out.
node_texts <- function(look, radius) {
  is_short <- function(x) text_radii(x) <= text_radii(short_label)
  fits <- function(x, cex) is_short(x) | text_radii(x) * cex <= radius
  text <- roundest_labels(look$labels)
  is_keyed <- !fits(text, legible_cex) | nchar(look$labels) > max_node_characters
  # A network of abbreviations with a few whole words looks like a mistake.
  if (mean(is_keyed) > 1 / 3) is_keyed <- !is_short(look$labels)
  names <- look$names[is_keyed]
  choices <- list(
    # The key backs up a variable's own name, which may therefore be a little smaller.
    if (all(names != look$labels[is_keyed], fits(names, 0.85 * legible_cex))) names,
    abbreviations(look$labels[is_keyed]), as.character(look$kept[is_keyed])
  )
  suits <- function(x) length(x) == length(names) && !anyDuplicated(c(x, unique(text[!is_keyed])))
  chosen <- Find(suits, choices, nomatch = paste0("#", look$kept[is_keyed]))
  list(text = replace(text, is_keyed, chosen), is_keyed = is_keyed)
}

# The first four letters, or where those are shared, what abbreviate() keeps. NULL for phrases.
abbreviations <- function(labels) {
  if (any(nchar(labels) > max_node_characters)) {
    return(NULL)
  }
  short <- sub("[ ._-]+$", "", substr(labels, 1L, 4L))
  is_shared <- short %in% short[duplicated(short)] & !grepl("[^!-~]", labels, perl = TRUE)
  replace(short, is_shared, abbreviate(labels[is_shared], 4L, strict = TRUE))
}
