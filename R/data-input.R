# The one way in for every `data` argument.

# Returns the names (or NULL), the size, n, df and the diagonal of the scatter matrix; and either
# the means and centred measurements or, for cov_data(), the whole scatter matrix. Only
# learn_graph() gives `margins`, and may then get `latent` too: the centred values then hold normal
# scores for ranked columns, and zeros for missing cells. For data_doubts(), rows also come with
# their `values` as given, and what is known of those. With a `request` from row_request(), all this
# is of the residuals: see with_design().
read_data <- function(data, na = "fail", margins = NULL, request = NULL) {
  check_given(data, "data")
  na <- check_choice(na, "na", c("fail", "omit", if (!is.null(margins)) "integrate"))
  if (inherits(data, "cov_data")) {
    return(read_covariances(data, margins, request))
  }
  keys <- read_keys(data, request)
  data <- check_table(without_keys(data, keys), "data")
  check_not_covariance(data, "data")
  allow_ordinal <- !is.null(margins)
  frame <- if (!is.numeric(data) || allow_ordinal) plain_columns(data, "data", allow_ordinal)
  x <- if (is.null(frame)) as_measurements(data, "data") else codes_of(frame, colnames(data))
  used <- rows_to_use(x, na, keys)
  if (!all(used)) x <- x[used, , drop = FALSE]
  given <- as_given(data, x, used)
  ranked <- logical(ncol(x))
  if (!is.null(margins)) ranked <- margins == "rank" | !unname(vapply(frame, is.numeric, NA))
  for (j in which(ranked)) x[, j] <- normal_scores(x[, j])
  result <- c(centre_columns(x), given)
  result$latent <- latent_part(x, result$means, ranked, frame[used, , drop = FALSE])
  if (is.null(keys)) result else with_design(result, x, row_design(keys, c(used)))
}

# NULL unless some cells are missing or ranked.
latent_part <- function(x, means, ranked, frame) {
  if (any(ranked) || anyNA(x)) {
    list(
      values = unname(x) - rep(means, each = nrow(x)), centres = means, ranked = ranked,
      kinds = column_kinds(x, ranked), frame = frame
    )
  }
}

# `x` has the rows of `data` that are `used`.
as_given <- function(data, x, used) {
  list(
    values = x, profile = checked_profile(x), sums = colSums(x, na.rm = TRUE),
    labels = value_labels(data), rows = attr(used, "counts"), places = which(used),
    row_names = if (is.data.frame(data)) .row_names_info(data, 0L) else rownames(data)
  )
}

# For each variable of the data, or of a posterior's model.
is_ranked <- function(x) {
  if (is.null(x$latent)) logical(max(x$size, length(x$variables))) else x$latent$ranked
}

read_covariances <- function(data, margins, request) {
  check_format(data, "data")
  needy <- c(if (identical(margins, "rank")) "`margins = \"rank\"`", row_arguments(request))
  if (length(needy) > 0L) abort("data", needy[[1L]], " needs the rows of `data`.")
  scatter <- data$divisor * data$S
  list(
    names = rownames(scatter), size = nrow(scatter), n = data$n, df = data$df,
    squares = unname(diag(scatter)), scatter = unname(scatter)
  )
}

# Wholly empty rows hold no data, so they always go. Any loss of rows is announced.
rows_to_use <- function(x, na, keys = NULL) {
  is_member <- if (is.null(keys$is_member)) rep(TRUE, nrow(x)) else keys$is_member
  gaps <- if (anyNA(x)) rowSums(is.na(x)) else numeric(nrow(x))
  check_gaps(x, gaps, is_member, na)
  used <- is_member & (gaps == 0 | (gaps < ncol(x) & na == "integrate"))
  if (!is.null(keys)) used <- has_keys(keys, used, na)
  counts <- c(
    given = sum(is_member), empty = sum(is_member & gaps == ncol(x)),
    incomplete = sum(is_member & gaps < ncol(x) & !used)
  )
  if (!is.null(keys) && sum(used) >= 2L) {
    used <- linked_rows(keys, used)
    counts[["alone"]] <- sum(is_member) - sum(used, counts[-1L])
  }
  if (sum(used) < 2L) {
    abort("data", "`data` has ", count_of(sum(used), "row"), " to use, and at least 2 are needed.")
  }
  if (any(counts[-1L] > 0)) inform("rows", "`data`: ", rows_text(counts), ".")
  structure(used, counts = counts)
}

# `gaps` counts the missing values of each row. Only the rows that are members matter.
check_gaps <- function(x, gaps, is_member, na) {
  if (all(gaps[is_member] == 0)) {
    return(invisible())
  }
  is_missing <- is.na(x[is_member & gaps < ncol(x), , drop = FALSE])
  refuse_columns(x, colSums(!is_missing) == 0, "data", "has wholly missing columns", "Remove them.")
  refuse_columns(
    x, na == "fail" & colSums(is_missing) > 0, "data", "has missing values in",
    paste0(
      "Choose `na = \"omit\"` to use only the ",
      count_of(sum(gaps[is_member] == 0), "complete row"),
      " of ", with_commas(sum(is_member)), ". The Markov chain of learn_graph() can use them all."
    )
  )
}

rows_text <- function(counts) {
  reasons <- c("wholly empty", "with missing values", "with too few neighbours in their series")
  left_out <- paste(with_commas(counts[-1L]), reasons)[which(counts[-1L] > 0)]
  paste0(
    "used ", with_commas(counts[["given"]] - sum(counts[-1L])), " of ",
    count_of(counts[["given"]], "row"),
    ", leaving out ", list_of(left_out)
  )
}

describe_rows <- function(counts) if (any(counts[-1L] > 0)) paste0("Rows: ", rows_text(counts), ".")

checked_profile <- function(x) {
  profile <- core_profile_columns(x)
  refuse_columns(
    x, is.infinite(profile$least) | is.infinite(profile$greatest), "data", "has infinite values in",
    "Correct or remove them."
  )
  refuse_columns(
    x, profile$least == profile$greatest, "data", "has constant columns",
    "They say nothing about dependence: remove them."
  )
  profile
}

# With missing cells, `squares` is what the observed variance would give for all rows.
centre_columns <- function(x) {
  means <- unname(colMeans(x, na.rm = TRUE))
  centred <- unname(x) - rep(means, each = nrow(x))
  counts <- nrow(x)
  if (anyNA(x)) {
    counts <- unname(colSums(!is.na(x)))
    centred[is.na(centred)] <- 0
  }
  squares <- colSums(centred^2) * ((nrow(x) - 1) / (counts - 1))
  refuse_columns(
    x, !(squares > 1e-280 & squares < 1e280), "data", "is too large or too small to square in",
    "Change the units."
  )
  list(
    names = colnames(x), size = ncol(x), n = nrow(x), df = nrow(x) - 1, squares = squares,
    means = means, centred = centred
  )
}

normal_scores <- function(values) {
  scores <- stats::qnorm(rank(values, na.last = "keep") / (sum(!is.na(values)) + 1))
  scores / stats::sd(scores, na.rm = TRUE)
}

column_kinds <- function(x, ranked) {
  levels <- apply(x, 2L, function(values) sum(!is.na(unique(values))))
  kinds <- ifelse(levels > 20L, "continuous, by rank", paste("ordinal with", levels, "levels"))
  unname(ifelse(ranked, replace(kinds, levels == 2L, "binary"), "Gaussian"))
}

with_scatter <- function(data, max_size = Inf) {
  check_variable_limit(data$size, max_size)
  data$scatter <- scatter_matrix(data)
  data
}

scatter_matrix <- function(data) {
  if (is.null(data$scatter)) core_crossprod(data$centred) else data$scatter
}

# The scatter matrix on a graph, in the graph's order. An unnamed graph takes the data's names.
scatter_on <- function(data, graph, arg = "data") {
  positions <- match_variables(data$names, data$size, arg, graph$names, graph$size, "the graph")
  if (is.null(graph$names)) graph["names"] <- list(data$names)
  pairs <- matrix(positions[graph$edges], ncol = 2L)
  if (is.null(data$scatter) && nrow(pairs) < data$size^2 / 20) {
    x <- data$centred
    edges <- vapply(seq_len(nrow(pairs)), function(e) sum(x[, pairs[e, 1L]] * x[, pairs[e, 2L]]), 0)
  } else {
    edges <- scatter_matrix(data)[pairs]
  }
  new_partial(graph, data$squares[positions], edges)
}
