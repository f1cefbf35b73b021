# How the rows are taken: what the user asked for, and what we choose where that was left open.
#
# A request's `asked` has the user's `margins`, `tails` and `design_effect`. The *choices* have
#
#   margins      one of `margin_kinds` but "auto" for each variable, and whether that `is_open`
#   tails        "normal" or "t", and the `scores_nu` of scores under those
#   asked        as it was given
#
# and, for each group, the `designs` of R/part-design.R, with any `pairing` of R/findings-pairs.R. A
# checkpoint keeps them.

margin_kinds <- c("auto", "gaussian", "scores", "rank", "shares", "counts")

check_margins <- function(margins) {
  if (is.null(names(margins))) {
    return(check_choice(margins, "margins", margin_kinds))
  }
  if (!is.character(margins) || anyDuplicated(c("", NA, names(margins)))) {
    refuse(margins, "margins", "one string, or strings that are each named by another column")
  }
  vapply(margins, check_choice, "", "margins", margin_kinds)
}

read_design_effect <- function(effect) {
  if (!is.null(effect) && !(is_number(effect) && effect >= 1)) {
    refuse(effect, "design_effect", "NULL, or one number of at least 1")
  }
  if (!is.null(effect)) as.double(effect)
}

asked_rows <- function(margins, tails, design_effect) {
  list(
    margins = check_margins(margins),
    tails = check_choice(tails, "tails", c("auto", "normal", "t")),
    design_effect = read_design_effect(design_effect)
  )
}

textbook_rows <- list(margins = "gaussian", tails = "normal", design_effect = 1)

# One of `margin_kinds` for each variable. Factors and logicals have only an order.
asked_margins <- function(margins, table) {
  variables <- default_names(table$names, table$size)
  is_number <- table$kinds == "continuous"
  own <- rep(if (is.null(names(margins))) margins else "auto", table$size)
  if (!is.null(names(margins))) {
    at <- select_variables(names(margins), "margins", variables, table$size)
    refuse_columns(
      names(margins), !is_number[at] & !margins %in% c("auto", "rank"), "margins",
      "asks for numbers from factors or logicals",
      "Convert them with as.numeric(), or leave them out."
    )
    own[at] <- margins
  }
  by_order <- setdiff(own, c("auto", "gaussian"))
  if (is.null(table$values) && length(by_order) > 0L) {
    abort("data", "`margins = \"", by_order[1L], "\"` needs the rows of `data`.")
  }
  own[own == "auto" & table$as_is$columns] <- "gaussian"
  own[table$amounts$columns] <- table$amounts$kind
  replace(own, !is_number, "rank")
}

# The first fit of each group's table, under the `stored` choices or else under ones made here. Each
# has its `choices` and `findings`.
chosen_samples <- function(tables, request, stored = NULL) {
  name <- request$roles$keys$groups
  asked <- request$asked
  choices <- open_choices(tables[[1L]], request)
  check_row_mixture(c(request, choices), any(choices$margins == "rank"), request$prior_only)
  plain <- for_groups(name, function(table) {
    sample <- first_fit(table, c(request, textbook_rows))
    if (sample$size <= max_joint_size) sample <- with_scatter(sample)
    sample$findings <- if (request$checks_data) report_findings(sample, has_remedies = TRUE)
    sample
  }, tables)
  is_stored <- identical(stored$asked, asked) && length(stored$margins) == tables[[1L]]$size &&
    length(stored$designs) == length(tables)
  choices <- if (is_stored) stored else made_choices(plain, choices, request)
  samples <- for_groups(name, function(sample) fit_under(choices, sample, request), plain)
  if (!is_stored) {
    samples <- lapply(samples, with_serial_finding, request)
    choices$designs <- unname(lapply(samples, choose_design, request))
    choices <- with_pairing(choices, samples, request)
  }
  for_groups(name, function(sample, design) {
    check_wide_sample(sample)
    sample <- with_closest(with_design_effect(sample, design), request$threads)
    c(with_contrasts(sample, request$threads), list(choices = choices))
  }, samples, choices$designs)
}

# Nothing is chosen without rows to look at, nor for skew-normal rows, which have their own shape.
open_choices <- function(table, request) {
  asked <- request$asked
  margins <- asked_margins(asked$margins, table)
  can_choose <- !is.null(table$values) && !request$prior_only && request$family != "skew_normal"
  # Zeros would pass for outliers.
  shows_tails <- can_choose && is.null(c(table$amounts$reads, table$amounts$zeros))
  list(
    asked = asked, margins = replace(margins, margins == "auto", "gaussian"),
    is_open = margins == "auto" & can_choose,
    tails = if (asked$tails == "auto" && !shows_tails) "normal" else asked$tails
  )
}

# The first fit under these choices, from the `plain` one. That has said what there was to say.
fit_under <- function(choices, plain, request) {
  is_plain <- choices$margins %in% c("gaussian", amount_kinds) | is_ranked(plain)
  if (all(is_plain) && choices$tails != "t") {
    return(plain)
  }
  is_latent <- choices$is_open & choices$margins == "rank"
  units <- ifelse(is_latent, sqrt(plain$squares / plain$df), NA)
  sample <- suppressMessages(
    suppressWarnings(first_fit(plain$table, c(request, choices, list(units = units))))
  )
  c(sample, list(findings = plain$findings))
}

# A column gets the most general margin that any group needs.
made_choices <- function(plain, choices, request) {
  if (!any(choices$is_open) && choices$tails == "normal") {
    return(choices)
  }
  heavy <- switch(choices$tails, auto = NA, t = TRUE, FALSE)
  found <- lapply(plain, function(sample) {
    under <- function(margins) {
      fit_under(replace(choices, c("margins", "tails"), list(margins, "normal")), sample, request)
    }
    fit_scored <- function(columns) under(replace(choices$margins, columns, "scores"))
    chance <- margins_chance / length(plain)
    find_row_model(under(choices$margins), choices$is_open, heavy, fit_scored, chance)
  })
  in_any <- function(field) Reduce(`|`, lapply(found, `[[`, field))
  choices$margins[in_any("scored")] <- "scores"
  choices$margins[in_any("latent")] <- if (can_rank(request)) "rank" else "scores"
  choices$scores_nu <- min(vapply(found, `[[`, 0, "nu"))
  is_exposed <- in_any("heavy") & choices$margins != "rank"
  collapsing <- Reduce(`|`, lapply(plain, has_common_value, is_exposed))
  refuse_columns(
    plain[[1L]]$names, collapsing & choices$tails == "t", "data",
    "has columns in which many rows share one value",
    paste(
      "Under `tails = \"t\"`, the fit would shrink onto those rows and find false edges. Give them",
      "the margin \"rank\", or use `tails = \"normal\"`."
    )
  )
  replace(choices, "tails", if (in_any("heavy") && !any(collapsing)) "t" else "normal")
}

# A zero covariance of two variables is one of their scores too, tied or not.
can_rank <- function(request) {
  used <- names(row_arguments(request))
  can <- !(isTRUE(request$is_wide) && "subject" %in% used)
  family_terms(request$family)$check_rows(
    function(arguments, ...) can <<- can && !any(arguments %in% used), used, has_ranks = TRUE
  )
  can
}

# Where a column has this share of one value, a t distribution gains by shrinking onto that value,
# and takes all the other rows for outliers.
collapsing_share <- 0.4

has_common_value <- function(sample, columns) {
  vapply(seq_len(sample$size), function(j) {
    x <- if (columns[j]) stats::na.omit(sample$table$values[, j])
    length(x) > 0L && max(tabulate(match(x, x))) > max(collapsing_share * length(x), 2)
  }, NA)
}

estimates_design <- function(sample, request) {
  is.null(request$asked$design_effect) && !is.null(sample$values) && !request$prior_only
}

has_partial_edges <- function(request) family_terms(request$family)$matrix == "precision"

with_serial_finding <- function(sample, request) {
  if (estimates_design(sample, request)) {
    sample$serial <- find_dependent_rows(sample, has_partial_edges(request))
    is_noted <- identical(sample$serial$kind, "trend")
    sample$findings <- c(sample$findings, list(sample$serial)[is_noted])
    sample$findings <- c(sample$findings, without_null(list(find_shared_times(sample))))
  }
  sample
}

choose_design <- function(sample, request) {
  if (estimates_design(sample, request)) {
    find_design(sample, sample$serial, has_partial_edges(request))
  } else {
    list(effect = request$asked$design_effect %||% 1)
  }
}

# The groups' chains share their evidence on an edge, and so must not count one person's twice.
with_pairing <- function(choices, samples, request) {
  pairing <- if (length(samples) > 1L) find_pairing(samples, has_partial_edges(request))
  if (is.null(pairing)) {
    return(choices)
  }
  is_given <- !is.null(request$asked$design_effect)
  if (is_given || pairing$effect < least_design_effect) pairing$effect <- 1
  choices$designs <- lapply(choices$designs, function(design) {
    if (pairing$effect > 1) design$causes["pairs"] <- pairing$effect
    replace(design, "effect", design$effect * pairing$effect)
  })
  replace(choices, "pairing", list(pairing))
}

# One line of what was chosen, and why. Fits from before there were choices have none.
describe_choices <- function(spec, lead = "Chosen from the data") {
  choices <- spec$choices
  chosen <- function(margin) spec$variables[choices$is_open & choices$margins == margin]
  are_tails_open <- identical(choices$asked$tails, "auto")
  made <- c(
    if (length(chosen("scores")) > 0L) {
      paste0("normal scores for ", list_of(chosen("scores"), 6L), " (not normal)")
    },
    if (length(chosen("rank")) > 0L) {
      paste0("latent values behind ", list_of(chosen("rank"), 6L), " (many ties)")
    },
    if (are_tails_open && identical(choices$tails, "t")) "t tails (outlying rows)"
  )
  if (length(made) > 0L) {
    paste0(lead, ": ", paste(made, collapse = "; "), ".")
  } else if (any(choices$is_open)) {
    paste0(
      lead, ": Gaussian margins", if (are_tails_open) " and normal tails",
      ", since nothing spoke against them."
    )
  }
}
