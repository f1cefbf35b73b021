# Latent cells: missing values, and the normal values behind ranked ones. The part has whether each
# variable is `ranked`, the `kinds` that the printout gives them, and their `frame` as it was given.
# Numbers that we chose to rank have `units` and `centres`, which are NA for the others.

cells_part <- function() {
  list(
    new = new_cells, prepare = with_normal_scores, needs_rows = TRUE,
    request = function(spec) is_ranked(spec), describe = describe_cells,
    loo_fault = function(spec) NULL, encode = with_level_numbers, locate = locate_ranks,
    simulator = margins_simulator
  )
}

new_cells <- function(table, request) {
  ranked <- table$kinds != "continuous" | (request$margins %||% "gaussian") == "rank"
  if (!any(ranked) && !anyNA(table$values)) {
    return(NULL)
  }
  frame <- table$columns %||% as.data.frame(table$values)
  # Only imputations() shows the rows, so only missing values are a reason to keep their names.
  .rowNamesDF(frame, make.names = TRUE) <- if (anyNA(table$values)) {
    table$row_names[table$rows$places] %||% table$rows$places
  }
  levels <- vapply(frame, function(x) sum(!is.na(unique(x))), 0L, USE.NAMES = FALSE)
  kinds <- paste("ordinal with", levels, "levels")
  kinds[levels > max_ordinal_levels] <- "continuous, by rank"
  kinds[levels == 2L] <- "binary"
  kinds[!ranked] <- "Gaussian"
  kinds[request$margins == "scores"] <- "normal scores"
  c(list(ranked = ranked, kinds = kinds, frame = frame), if (any(!is.na(request$units))) {
    list(units = request$units, centres = unname(colMeans(table$values, na.rm = TRUE)))
  })
}

with_normal_scores <- function(sample) {
  values <- sample$values
  units <- latent_units(sample)
  for (j in which(is_ranked(sample))) values[, j] <- units[j] * normal_scores(values[, j])
  replace(sample, "values", list(values))
}

normal_scores <- function(values) {
  scores <- stats::qnorm(rank(values, na.last = "keep") / (sum(!is.na(values)) + 1))
  scores / stats::sd(scores, na.rm = TRUE)
}

describe_cells <- function(spec, ...) {
  gaps <- colSums(is.na(spec$values))
  kinds <- spec$parts$cells$kinds
  groups <- split(with_high_levels(spec), factor(kinds, unique(kinds)))
  c(
    if (any(gaps > 0)) {
      paste0(
        "Missing: ", count_of(sum(gaps), "value"), " in ",
        count_of(sum(!stats::complete.cases(spec$values)), "row"),
        ", integrated out: ", list_of(paste0(spec$variables, " (", gaps, ")")[gaps > 0]), "."
      )
    },
    if (any(is_ranked(spec) & !keeps_units(spec))) {
      paste0(
        "Columns treated as ", names(groups), ": ", vapply(groups, list_of, "", most = 30L), "."
      )
    }
  )
}

# The variables' names, with the high level of each factor that has two. It sets their edges' signs.
with_high_levels <- function(spec) {
  names <- spec$variables
  for (j in which(vapply(spec$parts$cells$frame, count_levels, 0L) == 2L)) {
    names[j] <- paste0(names[j], " (high: ", ranked_levels(spec, j)[2L], ")")
  }
  names
}

# The variable of each missing cell.
missing_columns <- function(spec) col(spec$values)[is.na(spec$values)]

# The core gives missing cells in its own units, or for a ranked column as the number of a level.
imputed_on_data_scale <- function(cells, spec) {
  if (nrow(cells) == 0L) {
    return(cells)
  }
  columns <- missing_columns(spec)
  offsets <- core_offsets(spec)
  fitted <- fitted_rows(spec$parts$means, offsets$means, offsets$slopes)[is.na(spec$values)]
  offsets$centres[columns] + fitted + ifelse(is_ranked(spec), 1, units_of(spec))[columns] * cells
}

# The means of the completed data, where a ranked variable's latent mean is zero.
completed_means <- function(fit) {
  spec <- fit$spec
  columns <- missing_columns(spec)
  cells <- if (length(columns) > 0L) rowMeans(fit$imputed$cells) else numeric()
  shifts <- sum_by(cells - spec$centres[columns], columns, ncol(spec$values))
  ifelse(is_ranked(spec), 0, spec$centres + shifts / spec$n)
}

ranked_levels <- function(spec, j) if (is_ranked(spec)[j]) sort(unique(spec$parts$cells$frame[[j]]))

# For each variable, its `levels` if it is ranked, and the latent `thresholds` between them. Those
# follow from its margin, unless the chain drew the rows' means.
ranked_margins <- function(fit) {
  frame <- fit$spec$parts$cells$frame
  levels <- lapply(seq_along(frame), ranked_levels, spec = fit$spec)
  thresholds <- if (is.null(fit$state$rows)) {
    Map(function(x, own) {
      counts <- tabulate(match(x, own), length(own))
      stats::qnorm(cumsum(counts) / sum(counts))[-length(own)]
    }, frame, levels)
  } else {
    owners <- rep(seq_along(levels), pmax(lengths(levels) - 1L, 0L))
    split(row_average(fit, "thresholds"), factor(owners, seq_along(levels)))
  }
  list(
    levels = levels, thresholds = Map(`*`, unname(thresholds), latent_units(fit$spec)),
    keeps_units = keeps_units(fit$spec)
  )
}

# The typical latent value of each level of variable `j`, from the `thresholds` on either side.
level_centres <- function(spec, j, thresholds) {
  margin <- margin_of(match(spec$parts$cells$frame[[j]], ranked_levels(spec, j)), most = Inf)
  cuts <- stats::qnorm(margin$below)
  means <- -diff(stats::dnorm(c(-Inf, cuts, Inf))) / diff(c(0, margin$below, 1))
  spread <- spec$parts$means$spreads[j] %||% latent_units(spec)[j]
  origins <- thresholds - spread * cuts
  spread * means + rowMeans(cbind(c(NA, origins), c(origins, NA)), na.rm = TRUE)
}

# `newdata` with the number of a level for each ranked value. A number between two levels gets a
# half, and one beyond them all the nearest.
with_level_numbers <- function(newdata, spec) {
  if (!any(is_ranked(spec))) {
    return(newdata)
  }
  read <- table_columns(newdata, seq_len(ncol(newdata)))
  frame <- as_frame(lapply(read, `[[`, "values"), nrow(newdata))
  if (is.null(colnames(newdata)) && ncol(frame) == length(spec$variables)) {
    names(frame) <- spec$variables
  }
  for (j in which(is_ranked(spec) & spec$variables %in% names(frame))) {
    frame[[spec$variables[j]]] <- level_numbers(frame[[spec$variables[j]]], spec, j)
  }
  frame
}

level_numbers <- function(given, spec, j) {
  levels <- ranked_levels(spec, j)
  if (!is.numeric(levels) || !is.numeric(given)) {
    labels <- if (is.factor(levels)) levels(levels) else as.character(levels)
    text <- as.character(given)
    text[is_blank(text) & !text %in% levels] <- NA
    unknown <- setdiff(text, c(labels, NA))
    if (length(unknown) > 0L) {
      abort(
        "data", "In `newdata`, ", spec$variables[j], " has the unknown ",
        list_of(dQuote(unknown, FALSE)), ". Its levels are ", list_of(labels), "."
      )
    }
    given <- match(text, labels)
    levels <- match(as.character(levels), labels)
  }
  pmin(pmax(findInterval(given, levels) + (!given %in% levels) / 2, 1), length(levels))
}

locate_ranks <- function(setting, spec, fit, draws) {
  if (!any(is_ranked(spec))) {
    return(setting)
  }
  margins <- ranked_margins(fit)
  # A ranked value in the past stands at the centre of its level.
  if (lags_of(spec) > 0L) {
    setting$latent <- setting$x
    for (j in which(is_ranked(spec))) {
      centres <- level_centres(spec, j, margins$thresholds[[j]])
      setting$latent[, j] <- stats::approx(centres, xout = setting$x[, j])$y
    }
  }
  setting$predict <- function(...) predict_ranked(..., margins)
  setting
}

# Takes the latent values of each ranked column to its own.
margins_simulator <- function(spec, fit, rows) {
  margins <- if (any(is_ranked(spec))) ranked_margins(fit)
  function(inner, n, ...) {
    frame <- as.data.frame(inner(n))
    for (j in which(is_ranked(spec))) {
      frame[[j]] <- margins$levels[[j]][1L + findInterval(frame[[j]], margins$thresholds[[j]])]
    }
    frame
  }
}
