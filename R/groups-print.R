# Printing a comparison of groups. The overall answer comes first.

#' @rdname wishgraph-printing
#' @export
print.group_posterior <- function(x, ...) {
  summary <- summary(x)
  probable <- summary$differences[is_selected(summary$differences$probability), ]
  print_comparison(
    summary, probable, 20L,
    paste("Differences with probability above 0.5:", with_commas(nrow(probable)))
  )
  invisible(x)
}

#' @rdname wishgraph-printing
#' @export
print.summary.group_posterior <- function(x, ...) {
  print_comparison(x, x$differences, 50L, "Differences:")
  invisible(x)
}

print_comparison <- function(summary, changes, most, heading) {
  for (line in summary$description) say(line)
  cat("\n")
  say(heading)
  if (nrow(changes) > 0L) {
    print_top(changes, most, "differences()", function(top) {
      data.frame(
        from = top$from, to = top$to, groups = paste(top$first, "-", top$second),
        prob = sprintf("%.3f", top$probability), mcse = sprintf("%.3f", top$mcse),
        change = sprintf("%.2f", top$estimate),
        "95% interval" = sprintf("%5.2f, %5.2f", top$lower, top$upper),
        check.names = FALSE
      )
    })
    say(
      "change: in the ", summary$effect, ". prob allows for the number of edges, and is ",
      "approximate; see ?differences."
    )
  }
  cat("\n")
  for (line in summary$details) say(line)
}

# More pairs of groups are left to differences().
max_described_pairs <- 10L

describe_groups <- function(fits, changes) {
  model <- fits[[1L]]$model
  overall <- attr(changes, "overall")
  shown <- sort(utils::head(order(-overall$differing), max_described_pairs))
  c(
    paste0(
      "Posterior over ", model_terms(model$type)$label, " graphs: ", length(model$variables),
      " variables in ", length(fits), " groups by ", model$design$request$groups
    ),
    if (lags_of(model$design) > 0L) {
      "Only the contemporaneous networks are compared. Each group's fit has its temporal edges."
    },
    vapply(shown, function(k) {
      is_own <- changes$first == overall$first[k] & changes$second == overall$second[k]
      describe_overall(overall[k, ], tabulate(changes$verdict[is_own], 3L))
    }, ""),
    if (length(shown) < nrow(overall)) {
      paste("... and", nrow(overall) - length(shown), "more pairs of groups; see differences().")
    }
  )
}

# `verdicts` counts the pairs of variables that are different, undecided and the same.
describe_overall <- function(overall, verdicts) {
  answer <- if (overall$none < 1 - verdict_limits[["different"]]) {
    "the networks differ"
  } else if (verdicts[2L] > sum(verdicts) / 2) {
    "too few data to tell"
  } else if (overall$strength_lower * overall$strength_upper > 0) {
    "no edge plainly differs, but the total strength may"
  } else if (overall$none > 0.5) {
    "the networks look the same"
  } else {
    "the networks are much alike, and may differ in a few edges"
  }
  sprintf(
    paste(
      "%s against %s: %s. Edges that differ: %.1f (95%% interval %d to %d; none, with probability",
      "%.2f). Difference in total strength: %.2f (%.2f to %.2f). Pairs of variables: %s different,",
      "%s the same, %s undecided."
    ),
    overall$first, overall$second, answer, overall$differing, as.integer(overall$differing_lower),
    as.integer(overall$differing_upper), overall$none, overall$strength, overall$strength_lower,
    overall$strength_upper, with_commas(verdicts[1L]), with_commas(verdicts[3L]),
    with_commas(verdicts[2L])
  )
}

describe_members <- function(fits) {
  worst <- function(field, f) f(vapply(fits, function(fit) worst_diagnostics(fit)[[field]], 0))
  first <- fits[[1L]]
  unlabelled <- first$model$design$table_rows - sum(
    vapply(fits, function(fit) fit$model$rows[["given"]], 0)
  )
  c(
    unlist(use.names = FALSE, Map(function(fit, label) {
      problems <- convergence_problems(fit)
      paste(collapse = " ", c(
        paste0(
          "fit[[\"", label, "\"]]: ", count_of(fit$model$n, "observation"), ", ",
          count_of(sum(is_selected(stats::plogis(fit$log_odds))), "edge"), " above 0.5."
        ),
        describe_rows(fit$model$rows), describe_doubts(fit$model$doubts), posterior_doubts(fit),
        if (length(problems) > 0L) {
          paste0("Too short to trust: ", list_of(problems), ". See update().")
        }
      ))
    }, fits, names(fits))),
    if (unlabelled > 0) paste0("Left out for want of a label: ", count_of(unlabelled, "row"), "."),
    describe_run(first),
    sprintf(
      "Convergence: R-hat at most %.3f, error of an edge at most %.2g", worst("rhat", max),
      worst("mcse", max)
    )
  )
}

describe_membership <- function(request) {
  if (!is.null(request$groups)) {
    paste0(
      "Group: ", request$groups, " = ", request$own_label, ". Its graph borrows strength from ",
      list_of(setdiff(request$labels, request$own_label), max_groups), "; its Bayes factors do not."
    )
  }
}
