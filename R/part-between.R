# The graph of the subjects' means, which the chain draws along with them. The observed means will
# not do, since they carry the edges within subjects.
#
# Its blocks of draws are `between_counts`, and the `between_pairs` and `between_values` of one draw
# after another. The values are partial correlations.

between_part <- function() {
  list(
    # Without lags the graph within subjects needs no chain on the rows, so R/summary-between.R adds
    # this part only when it is asked for.
    new = function(table, request) {
      is_wanted <- isTRUE(request$roles$models_people) && request$roles$lags > 0L
      has_enough <- length(table$subjects) >= least_between_subjects
      if (is_wanted && has_enough && !is_cross_lagged(table)) TRUE
    },
    # The means hold their graph back, as the past does the arrows.
    goal = list(se = 0.01, cheap_se = 0.005),
    work = function(spec) 100 * length(spec$variables) * length(spec$parts$means$counts),
    traces = function(draws, spec) list(between_edges = draws$between_counts),
    indicators = list(
      name = "between", of = between_of_draws,
      labels = function(spec) {
        paste(pair_labels(spec$variables, all_pairs(length(spec$variables))), "between subjects")
      }
    ),
    print = function(fit, draws) {
      if (is.null(between_fault(fit$spec))) {
        print_between(announce_probable(ranked_between(fit, draws), "Edges between subjects"), 20L)
      }
    },
    summary = list(
      name = "between", heading = "Edges between subjects", print = print_between,
      table = function(fit, draws) if (is.null(between_fault(fit$spec))) ranked_between(fit, draws)
    )
  )
}

least_between_subjects <- 10L

no_means_text <- function(spec) {
  if (is_two_waves(spec)) {
    "two waves cannot tell a subject's mean from their past, which takes three"
  } else {
    "that needs `subject`, with several rows for each"
  }
}

# Why the subjects' means can show no graph; or NULL.
between_fault <- function(spec) {
  part <- spec$parts$means
  is_centred <- colMeans(part$means^2) < 1e-8 * part$spreads^2
  if (!has_subjects(spec)) {
    no_means_text(spec)
  } else if (length(part$counts) < least_between_subjects) {
    paste("it needs", least_between_subjects, "subjects, and there are only", length(part$counts))
  } else if (has_weights(spec) || has_hidden(spec)) {
    "it cannot take `weights`, `hidden`, shares or counts"
  } else if (is_wide(spec)) {
    "the variables are too many"
  } else if (any(is_centred)) {
    paste("every subject has the same mean of", list_of(spec$variables[is_centred]))
  }
}

between_of_draws <- function(draws) {
  cbind(draws$between_pairs, rep.int(seq_along(draws$between_counts), draws$between_counts))
}

between_edges <- function(fit, draws, level = 0.95) {
  variables <- fit$spec$variables
  pairs <- all_pairs(length(variables))
  effects <- summarise_sparse(
    draws$between_pairs, draws$between_values, nrow(pairs), draw_count(draws), level
  )
  edges <- fit$indicators$between
  table <- c(
    list(from = variables[pairs[, 1L]], to = variables[pairs[, 2L]]), edges["probability"],
    effects[c("estimate", "lower", "upper")], edges[c("mcse", "rhat")]
  )
  list2DF(lapply(table, `[`, order(pairs[, 1L], pairs[, 2L])))
}

ranked_between <- function(fit, draws) {
  edges <- between_edges(fit, draws)
  sorted_by(edges, -round(edges$probability, 3L), -abs(edges$estimate))
}

print_between <- function(edges, most) {
  print_top(edges, most, "as.data.frame(fit, type = \"between\")", function(top) {
    with_shown_intervals(
      top, top[c("from", "to")], shown_probabilities(top),
      pcor = sprintf("%.2f", top$estimate)
    )
  }, "pcor: model-averaged partial correlation of the subjects' means.")
}
