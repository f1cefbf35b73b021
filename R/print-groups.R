#' Read the networks of several groups
#'
#' `learn_graph(groups = )` returns a list with an ordinary posterior for each group, so every verb
#' works on `fit[["women"]]`. The whole has the methods here, and [differences()].
#' [node_centrality()], [node_clusters()], [map_draws()], [prior_sensitivity()], [best_graph()] and
#' the conversions of [as.matrix.graph_posterior()] take it too. The printout says that two networks
#' look the same only if every pair has that verdict in [differences()].
#'
#' @param x,object A `group_posterior`, from [learn_graph()] with `groups`.
#' @param i A string or a number: the label of a group, or its place.
#' @param name A name: the label of a group, or `effect_size` for the one that all share.
#' @param type A string. `"networks"` shows the groups side by side, on one layout and one scale of
#'   widths, and then any differences. `"differences"` shows only those, for up to the 6 pairs of
#'   groups that differ most. `"centrality"` shows each group's [node_centrality()].
#' @param threshold A number from 0 to 1: the probability that an edge, or a difference, needs in
#'   order to be drawn.
#' @param n,level For `"centrality"`: a whole number of variables (by default 30), and a number for
#'   the probability of the intervals (by default 0.95).
#' @inheritParams plot.graph_posterior
#' @inheritParams learn_graph
#' @inheritParams edge_probs
#' @param ... For `as.data.frame()`, passed to [as.data.frame.graph_posterior()]. Otherwise unused;
#'   an unknown argument is an error.
#' @return
#' * `[[`: a `graph_posterior`. Its edge probabilities borrow from the other groups, and its Bayes
#'   factors are those of the group's own data.
#' * `summary()`: a list with the `description`, the table of `differences` from the most probable
#'   down, and the `overall` comparison.
#' * `as.data.frame()`: the groups' tables of edges, with a first column `group`.
#' * `plot()`: invisibly, a list of the `edges` and `differences` that were drawn, and the `layout`.
#'   For `"centrality"`, the rows of its table that were drawn.
#' * `update()`: the fit, with the chains of all groups continued.
#' * `nobs()`: the number of rows that were used, in all groups.
#' @examples
#' fit <- learn_graph(iris, groups = "Species", iter = 1000)
#' plot(fit)
#' fit[["setosa"]]
#' @order 1
#' @export
summary.group_posterior <- function(object, ...) {
  check_dots_empty(...)
  fits <- check_groups(object, "object")
  changes <- differences(object)
  ranked <- sorted_by(changes, -round(changes$probability, 6L), -abs(changes$estimate))
  new_object(
    "summary.group_posterior",
    description = describe_groups(fits, changes), details = describe_members(fits),
    effect = tolower(family_terms(fits[[1L]]$spec$family)$effect_label),
    differences = ranked, overall = attr(changes, "overall")
  )
}

# The overall answer comes first.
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
  say_lines(summary$description)
  cat("\n")
  say(heading)
  key <- paste0(
    "change: in the ", summary$effect, ". prob allows for the number of edges, and is ",
    "approximate; see ?differences."
  )
  print_top(changes, most, "differences()", key = key, function(top) {
    with_shown_intervals(
      top, top[c("from", "to")],
      groups = paste(top$first, "-", top$second), shown_probabilities(top, 3L),
      change = sprintf("%.2f", top$estimate)
    )
  })
  cat("\n")
  say_lines(summary$details)
}

# More pairs of groups are left to differences().
max_described_pairs <- 10L

describe_groups <- function(fits, changes) {
  spec <- fits[[1L]]$spec
  overall <- attr(changes, "overall")
  shown <- sort(utils::head(order(-overall$differing), max_described_pairs))
  c(
    paste0(
      "Posterior over ", family_terms(spec$family)$label, " graphs: ", length(spec$variables),
      " variables in ", length(fits), " groups by ", spec$parts$group$column
    ),
    if (lags_of(spec) > 0L) {
      paste(
        "These are the contemporaneous networks. For the temporal ones, see",
        "differences(fit, type = \"temporal\")."
      )
    },
    if (any(vapply(fits, function(fit) is_two_waves(fit$spec), NA))) two_waves_text,
    if (!is.null(spec$choices$pairing)) {
      "The groups hold the same people, and are compared as pairs."
    },
    vapply(shown, function(k) {
      is_own <- changes$first == overall$first[k] & changes$second == overall$second[k]
      describe_overall(overall[k, ], changes[is_own, ])
    }, ""),
    if (length(shown) < nrow(overall)) {
      paste("... and", nrow(overall) - length(shown), "more pairs of groups; see differences().")
    }
  )
}

# The answer follows the table, and only then the totals. `verdicts` counts the pairs of variables
# that are different, undecided and the same.
overall_answer <- function(overall, verdicts, probable) {
  if (verdicts[1L] > 0L) {
    "the networks differ"
  } else if (overall$none < 1 - verdict_limits[["different"]]) {
    "the networks differ, though it is not plain in which edges"
  } else if (probable > 0L) {
    paste(count_of(probable, "edge"), "may differ")
  } else if (overall$strength_lower * overall$strength_upper > 0) {
    "no edge plainly differs, but the total strength may"
  } else if (verdicts[2L] > sum(verdicts) / 2) {
    "too few data to tell"
  } else if (verdicts[2L] > 0L || overall$none <= 0.5) {
    "no difference was found, but the data do not rule one out"
  } else {
    paste("the networks look the same, in that no edge differs by", mattering_difference)
  }
}

describe_overall <- function(overall, changes) {
  verdicts <- tabulate(changes$verdict, 3L)
  answer <- overall_answer(overall, verdicts, sum(is_selected(changes$probability)))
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
  binary <- setdiff(with_high_levels(first$spec), first$spec$variables)
  unlabelled <- first$spec$rows$total - sum(
    vapply(fits, function(fit) fit$spec$rows$counts[["given"]], 0)
  )
  c(
    unlist(use.names = FALSE, Map(function(fit, label) {
      paste(collapse = " ", c(
        paste0(
          "fit[[\"", label, "\"]]: ", count_of(fit$spec$n, "observation"), ", ",
          count_of(sum(is_selected(pair_probabilities(fit))), "edge"), " above 0.5."
        ),
        describe_rows(fit$spec$rows$counts), describe_aliases(fit$spec$parts$means$is_kept),
        if (has_amounts(fit$spec)) describe_amounts(fit$spec),
        if (has_factors(fit$spec)) describe_hidden(fit$spec, fit),
        if (has_course(fit$spec)) describe_course(fit$spec),
        if (design_effect_of(fit$spec) > 1) describe_design(fit$spec),
        describe_findings(fit$spec), posterior_doubts(fit), describe_problems(fit)
      ))
    }, fits, names(fits))),
    if (unlabelled > 0) paste0("Left out for want of a label: ", count_of(unlabelled, "row"), "."),
    describe_choices(first$spec),
    if (length(binary) > 0L) paste0("Binary: ", list_of(binary, 30L), "."),
    describe_prior(first$spec, with_scale = FALSE), describe_run(first),
    sprintf(
      "Convergence: R-hat at most %.3f, error of an edge at most %.2g", worst("rhat", max),
      worst("mcse", max)
    )
  )
}
