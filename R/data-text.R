# Why a table holds text where numbers were meant, and how to read its file instead.

# Titles, units and notes take at most this many rows at either end of a file.
max_margin_rows <- 10L

# Such a column is refused in any case, so finding a cause never refuses a table that could be read.
is_text_column <- function(column) {
  NCOL(column) == 1L && (is.character(column) || (count_levels(column) > 2L && !is.ordered(column)))
}

# The cells as text, with NA for blanks. Bytes in another encoding would stop grepl().
cell_text <- function(column) {
  text <- as.character(column)
  text <- trimws(ifelse(validEnc(text), text, iconv(text, "latin1", "UTF-8")))
  replace(text, text %in% c("", "NA"), NA)
}

# A number, with whatever marks for decimals and thousands.
is_numeral <- function(text) {
  grepl("^[-+]?[0-9.,' \u00a0\u202f]*[0-9][.,]?([eE][-+]?[0-9]+)?$", text)
}

# Faults of the whole file. They come first, since they also spoil its names and its columns.
check_file_layout <- function(data, arg) {
  frame <- if (is.data.frame(data) || is.character(data)) as.data.frame(data)
  if (is.null(frame) || nrow(frame) == 0L) {
    return(invisible())
  }
  is_text <- vapply(frame, is_text_column, NA)
  fault <- if (any(is_text) || ncol(frame) <= 1L) separator_fault(frame, is_text)
  if (is.null(fault) && any(is_text)) fault <- margin_rows_fault(frame, is_text)
  if (!is.null(fault)) abort("data", "`", arg, "` ", fault)
}

separators <- data.frame(
  pattern = c(";", "\t", "[|]", "[0-9]\"?, ?\"?[-0-9]", "[0-9] +[-0-9]"),
  name = c("semicolons", "tabs", "bars", "commas", "spaces"),
  sep = c(";", "\\t", "|", ",", ""),
  note = c(
    ", or with read.csv2() if it has decimal commas too", "", "",
    ", unless it has one column and they belong to its numbers", ""
  )
)

# A line that was not split ends up in one column, or in the row names.
separator_fault <- function(frame, is_text) {
  top <- utils::head(frame, 50L)
  lines <- lapply(top[is_text], cell_text)
  labels <- cell_text(row.names(top))
  if (ncol(frame) == 0L || (ncol(frame) == 1L && all(grepl("^[-0-9.,]*;[-0-9.,;]*$", labels)))) {
    lines <- c(lines, list(labels))
  }
  lines <- Filter(function(text) mean(grepl("[0-9]", text)) > 0.5, lines)
  # In a table of several columns, commas and spaces belong to the cells.
  for (i in seq_len(if (ncol(frame) <= 1L) nrow(separators) else 2L)) {
    is_split <- function(text) mean(grepl(separators$pattern[i], text)) > 0.8
    if (any(vapply(lines, is_split, NA))) {
      return(paste0(
        "was read with the wrong separator: its rows hold ", separators$name[i], ". Read the file ",
        "with that `sep`, as in `read.csv(file, sep = \"", separators$sep[i], "\")`",
        separators$note[i], "."
      ))
    }
  }
}

# Rows of text above or below the numbers.
margin_rows_fault <- function(frame, is_text) {
  n <- nrow(frame)
  strays <- lapply(frame[is_text], function(column) {
    text <- cell_text(column)
    which(!is.na(text) & !is_numeral(text))
  })
  strays <- Filter(function(rows) length(rows) > 0L && length(rows) <= n / 2, strays)
  rows <- sort(unique(unlist(strays)))
  if (length(rows) == 0L || any(rows > max_margin_rows & rows <= n - max_margin_rows)) {
    return(NULL)
  }
  cells_in <- function(row) vapply(frame, function(column) cell_text(column[row])[1L], "")
  # A row that is half numbers is data, and its text a code for a missing value.
  has_numbers <- function(row) mean(is_numeral(cells_in(row))) >= 0.5
  above <- rows[rows <= n / 2]
  if (length(above) > 0L && !any(vapply(seq_len(max(above)), has_numbers, NA))) {
    # Under a title of one cell, read.csv() takes the first of two columns for the row names.
    is_shifted <- ncol(frame) == 1L && .row_names_info(frame) > 0L
    names <- if (is_shifted) "" else names(frame)
    return(top_rows_text(names, lapply(seq_len(max(above)), cells_in)))
  }
  if (length(above) == 0L && !any(vapply(min(rows):n, has_numbers, NA))) {
    paste0(
      "has notes below its numbers, from row ", min(rows), " on (",
      quoted_cells(cells_in(min(rows))), "). Read the file with `nrows = ", min(rows) - 1L, "`."
    )
  }
}

quoted_cells <- function(cells) list_of(encodeString(cells[!is.na(cells)], quote = "\""), 4L)

# `rows` are the cells of each row above the numbers.
top_rows_text <- function(names, rows) {
  is_made_up <- grepl("^(X|V|X[.]|[.]{3})?[0-9]*$", names)
  header <- which.max(vapply(rows, function(cells) sum(!is.na(cells)), 0L))
  # Names that are all like X2020 come from a real header of numbers.
  if (mean(is_made_up) < 0.5 || all(grepl("^X[0-9]+$", names))) {
    return(paste0(
      "has a row of units or other text under its header (", quoted_cells(rows[[header]]), "), so ",
      "its numbers were read as text. Drop it, with `type.convert(data[-",
      if (length(rows) == 1L) "1" else paste0("(1:", length(rows), ")"), ", ], as.is = TRUE)`."
    ))
  }
  # Without a header, the file's first line became a row.
  skip <- header - all(grepl("^V[0-9]+$", names))
  paste0(
    "has its column names in row ", header, " (", quoted_cells(rows[[header]]), ")",
    if (skip > 0L) ", under a title", ", so its numbers were read as text. Read the file with ",
    if (skip < header) "`header = TRUE`", if (skip < header && skip > 0L) " and ",
    if (skip > 0L) paste0("`skip = ", skip, "`, or more if blank lines follow the title"), "."
  )
}

# For each way to write a number: what every cell must match, the mark that some must have, the
# fault, and the remedy. Thousands come first, since three decimals are the rarer reading.
number_formats <- list(
  c(
    "^[-+]?([1-9][0-9]{0,2}(,[0-9]{2})*(,[0-9]{3})+|[0-9]{1,3})([.][0-9]+)?$", ",",
    "has numbers with commas as thousands separators in",
    paste(
      "Convert them with `as.numeric(gsub(\",\", \"\", x))`. If 1,234 means 1.234 instead, read",
      "the file with `dec = \",\"`."
    )
  ),
  c(
    "^[-+]?[0-9]*,?[0-9]+([eE][-+]?[0-9]+)?$", ",",
    "has text that looks like numbers with decimal commas in",
    "Read the file with `dec = \",\"`, or with read.csv2()."
  ),
  c(
    "^[-+]?[0-9]{1,3}([.][0-9]{3})*(,[0-9]+)?$", "[.].*[.,]",
    "has numbers with dots as thousands separators in",
    "Convert them with `as.numeric(chartr(\",\", \".\", gsub(\"[.]\", \"\", x)))`."
  ),
  c(
    "^[-+]?[0-9]{1,3}([' \u00a0\u202f\u2019][0-9]{3})*([.,][0-9]+)?$", "[' \u00a0\u202f\u2019]",
    "has numbers with spaces or apostrophes as thousands separators in",
    "Convert them with `as.numeric(chartr(\",\", \".\", gsub(\"[^-0-9.,]\", \"\", x)))`."
  ),
  c(
    "^[-+]?[$\u00a3\u20ac]? ?[-+]?[0-9.,]+ ?[%$\u00a3\u20ac]?$", "[%$\u00a3\u20ac]",
    "has numbers with percent or currency signs in",
    "Take the signs out with gsub(), and convert the columns with as.numeric()."
  )
)

check_number_formats <- function(frame, arg) {
  cells <- lapply(frame, function(column) {
    if (is_text_column(column)) stats::na.omit(cell_text(unique(column)))
  })
  for (format in if (any(lengths(cells) > 0L)) number_formats) {
    has_format <- function(text) all(grepl(format[1L], text)) && any(grepl(format[2L], text))
    refuse_columns(frame, vapply(cells, has_format, NA), arg, format[3L], format[4L])
  }
}

# Text among numbers is usually a code for a missing value.
text_remedy <- function(frame) {
  strays <- unique(unlist(lapply(Filter(is.character, frame), function(column) {
    text <- cell_text(column)
    is_stray <- !is.na(text) & is.na(suppressWarnings(as.numeric(text)))
    if (mean(is_stray) < 0.5) text[is_stray]
  })))
  if (length(strays) == 0L) {
    return(paste0("Convert text to numbers or to ordered factors, or remove it.", text_hint(frame)))
  }
  paste0(
    "Among the numbers stands ", quoted_cells(strays),
    ". Correct that, or give it as `na.strings` when you read the file."
  )
}

# Text without any numbers usually labels the rows, or two groups.
text_hint <- function(frame) {
  text <- frame[[1L]]
  if (!is.character(text) || NCOL(text) > 1L || length(text) < 3L) {
    return(NULL)
  }
  name <- names(frame)[1L]
  if (!anyDuplicated(text)) {
    paste0(" If ", name, " labels the rows, give it as `row.names` when you read the file.")
  } else if (count_levels(factor(text)) == 2L) {
    paste0(" With factor(), learn_graph() takes ", name, " as binary.")
  } else {
    paste0(" ", nominal_remedy)
  }
}
