#' How central is each variable?
#'
#' Computes each measure in every draw of the network, so that its interval carries the doubt about
#' which edges there are and how strong. No bootstrap is needed.
#'
#' @section The measures:
#' An edge's weight is its partial correlation, or its correlation in a covariance graph.
#'
#' * `"strength"`: the sum of the absolute weights of a variable's edges.
#' * `"expected_influence"`: the sum of the weights with their signs (Robinaugh et al. 2016).
#' * `"degree"`: the number of its edges.
#' * `"predictability"`: the share of its variance that a linear regression on all the others
#'   explains (Haslbeck and Waldorp 2018).
#' * `"bridge_strength"` and `"bridge_influence"`: the first two, over the edges to variables in
#'   other `node_groups` (Jones et al. 2021).
#'
#' For a ranked column, they are of the latent normal variable. [map_draws()] gives any other
#' measure.
#'
#' With `type = "temporal"`, the measures are `"in_strength"` and `"out_strength"`: the sums of the
#' absolute standardised slopes into a variable and out of it, without its slopes on itself.
#'
#' The mean of a strength is a little above the strength of the mean network, in which weak edges
#' of either sign cancel.
#'
#' @section Comparing groups:
#' The groups' own measures differ with their sizes even if the networks are the same, since a
#' larger group shows more of its weak edges. `compare = "groups"` allows for that, and for rows
#' that are not normal, so its estimate is not quite the difference of the groups' own.
#'
#' It is a normal approximation, and understates a difference that is spread over many edges too
#' weak to show. The intervals do not allow for the number of comparisons: expect up to one in
#' twenty to exclude zero by chance. [map_draws()] gives the plain posterior of a difference.
#'
#' @param fit A `graph_posterior` or a `group_posterior`, from [learn_graph()].
#' @param node_groups `NULL`, or the set that each variable belongs to, such as its scale or its
#'   pathway: a vector or factor with an element for each variable, matched by name if it has names;
#'   a named list of vectors of variables; igraph's communities; or the result of [node_clusters()].
#' @param level A number from 0 to 1: the probability of the intervals.
#' @param measures A character vector of the measures to compute, or `NULL` for all.
#' @param compare A string: `"none"` for each variable's own measures, `"nodes"` to compare every
#'   two variables, or `"groups"` to compare every two of the fit's `groups`.
#' @param type A string: `"contemporaneous"`, or `"temporal"` for a fit with `lags`. Groups are
#'   compared only in the first.
#' @return A data frame, with a first column `group` for a fit with `groups` unless they are
#'   compared.
#'
#' * By default it has a row for each `variable` and `measure`, with the posterior mean `estimate`,
#'   its Monte Carlo error `mcse`, and an interval from `lower` to `upper`.
#' * Under `compare = "nodes"` it has a row for each two variables, `first` and `second`, and each
#'   `measure`. `greater` and `less` are the probabilities that the first is greater than the
#'   second, and less; the rest is that of a tie. `mcse` is the larger of their errors, and
#'   `estimate` the mean difference.
#' * Under `compare = "groups"`, `first` and `second` are groups, for each `variable` and `measure`.
#'   The `estimate`, its `mcse` and the interval are of the first less the second, and `greater` and
#'   `less` follow, without ties.
#' @references Haslbeck, J. M. B. and Waldorp, L. J. (2018). How well do network models predict
#'   observations? *Behavior Research Methods* 50, 853-861.
#'
#'   Jones, P. J., Ma, R. and McNally, R. J. (2021). Bridge centrality: a network approach to
#'   understanding comorbidity. *Multivariate Behavioral Research* 56, 353-367.
#'
#'   Robinaugh, D. J., Millner, A. J. and McNally, R. J. (2016). Identifying highly influential
#'   nodes in the complicated grief network. *Journal of Abnormal Psychology* 125, 747-757.
#' @seealso `plot(fit, "centrality")`, in [plot.graph_posterior()]
#' @examples
#' fit <- learn_graph(swiss)
#' node_centrality(fit, list(people = c(1, 5, 6), work = 2:4))
#' node_centrality(fit, measures = "strength", compare = "nodes")
#' @export
node_centrality <- function(fit, node_groups = NULL, level = 0.95, measures = NULL,
                            compare = "none", type = "contemporaneous") {
  fits <- fits_of(fit)
  is_temporal <- check_choice(type, "type", c("contemporaneous", "temporal")) == "temporal"
  compare <- check_choice(compare, "compare", c("none", "nodes", if (!is_temporal) "groups"))
  if (compare == "nodes" && !missing(level)) {
    abort("argument", "`compare = \"nodes\"` gives no intervals. Leave out `level`.")
  }
  level <- check_probability(level, "level")
  node_groups <- read_node_groups(node_groups, fits[[1L]]$spec)
  known <- if (is_temporal) names(temporal_ends) else names(measure_labels)
  measures <- check_measures(measures, known, node_groups, fits[[1L]]$spec$variables)
  if (compare == "nodes") check_not_wide(fits[[1L]]$spec, "`compare = \"nodes\"`")
  if (compare == "groups") {
    return(compare_groups(check_groups(fit), measures, node_groups, level))
  }
  if (compare == "none") note_unequal_groups(fits)
  group_table(fit, function(own) {
    variables <- own$spec$variables
    draws <- if (is_temporal) {
      temporal_strengths(own, measures)
    } else {
      centrality_draws(own, measures, node_groups)
    }
    bind_rows(Map(function(values, measure) {
      if (compare == "nodes") {
        return(compare_nodes(values, variables, measure))
      }
      list2DF(c(
        list(variable = variables, measure = rep(measure, length(variables))),
        summarise_with_errors(values, level)[interval_columns]
      ))
    }, draws, measures))
  })
}

# Beyond this ratio of rows, the groups' own measures differ too often between random splits.
max_even_ratio <- 1.25

note_unequal_groups <- function(fits) {
  counts <- vapply(fits, nobs, 0)
  if (max(counts) > max_even_ratio * min(counts)) {
    inform(
      "groups", "Group ", names(which.max(counts)), " has ", count_of(max(counts), "row"), " and ",
      names(which.min(counts)), " has ", with_commas(min(counts)), ", which alone makes their ",
      "centralities differ. `node_centrality(fit, compare = \"groups\")` allows for that."
    )
  }
}

#' @rdname coef.graph_posterior
#' @export
node_strength <- function(fit, level = 0.95) {
  note_unequal_groups(fits_of(fit))
  group_table(fit, function(own) {
    strengths <- centrality_draws(own, "strength")$strength
    data.frame(variable = own$spec$variables, summarise_with_errors(strengths, level))
  })
}

interval_columns <- c("estimate", "mcse", "lower", "upper")

measure_labels <- c(
  strength = "Strength", expected_influence = "Expected influence", degree = "Degree",
  predictability = "Predictability", bridge_strength = "Bridge strength",
  bridge_influence = "Bridge influence"
)

is_bridge <- function(measures) startsWith(measures, "bridge")

# The end of an arrow that each temporal measure counts.
temporal_ends <- c(in_strength = "to", out_strength = "from")

temporal_strengths <- function(fit, measures) {
  spec <- fit$spec
  check_has_arrows(spec)
  arrows <- standard_arrows(posterior_draws(fit), spec)
  ends <- arrow_ends(spec)[arrows$pairs, ]
  size <- length(spec$variables)
  lapply(temporal_ends[measures], function(end) {
    cells <- ends[[end]] + size * (arrows$owners - 1L)
    matrix(sum_by(abs(arrows$values) * (ends$from != ends$to), cells, size * arrows$count), size)
  })
}

check_measures <- function(measures, known, node_groups, variables) {
  if (is.null(measures)) measures <- known[!is.null(node_groups) | !is_bridge(known)]
  if (!is.character(measures) || length(measures) == 0L) {
    refuse(measures, "measures", "NULL, or the names of some measures")
  }
  measures <- unique(vapply(measures, check_choice, "", "measures", known, USE.NAMES = FALSE))
  if (any(is_bridge(measures)) == is.null(node_groups)) {
    abort(
      "argument", "The bridge measures need `node_groups`, the set of each variable, and no other ",
      "measure uses that. Give both or neither."
    )
  }
  if (anyNA(node_groups)) {
    abort(
      "names", "`node_groups` puts ", list_of(variables[is.na(node_groups)]), " in no set. The ",
      "bridge measures need one for every variable."
    )
  }
  measures
}

# The measures that add up a `term` of the weight of each edge, with the `slope` of that term where
# the weight has a given sign. Some count only the edges between sets.
summed_measures <- list(
  strength = list(term = abs, slope = identity),
  expected_influence = list(term = identity, slope = function(sign) 1),
  degree = list(
    term = function(weight) rep(1, length(weight)), slope = function(sign) 0, is_count = TRUE
  ),
  bridge_strength = list(term = abs, slope = identity, is_bridge = TRUE),
  bridge_influence = list(term = identity, slope = function(sign) 1, is_bridge = TRUE)
)

# Whether such a measure counts the edges with these `ends`.
counted_edges <- function(measure, ends, node_groups) {
  sets <- as.integer(node_groups)
  if (is.null(measure$is_bridge)) TRUE else sets[ends[, 1L]] != sets[ends[, 2L]]
}

# For each measure, a matrix with a row for each variable and a column for each draw.
centrality_draws <- function(fit, measures, node_groups = NULL, most = Inf) {
  draws <- spread_draws(posterior_draws(fit), most)
  size <- nrow(draws$diagonals)
  ends <- pair_ends(draws$pairs)
  cells <- c(ends) + size * (draw_of_edges(draws) - 1L)
  weights <- edge_effects(draws, fit$spec$family)
  lapply(stats::setNames(nm = measures), function(name) {
    if (name == "predictability") {
      return(explained_shares(inflations(draws, fit$spec)))
    }
    measure <- summed_measures[[name]]
    terms <- measure$term(weights) * counted_edges(measure, ends, node_groups)
    matrix(sum_by(c(terms, terms), cells, length(draws$diagonals)), size)
  })
}

inflations <- function(draws, spec) {
  if (is_wide(spec)) {
    return(draws$diagonals * local_inverses(draws)$diagonals)
  }
  part_or("inflation", spec, inflation_draws)(draws)
}

# A variable without edges gets exactly zero, so that rounding cannot break a tie between two.
explained_shares <- function(inflations) {
  shares <- 1 - 1 / inflations
  shares * (shares > 1e-13)
}

# For each two rows of `values`, whose columns are draws, the probabilities that the first is
# `greater` and `less`, with the larger `mcse` of the two. The pairs are the rows of `pairs`.
order_probabilities <- function(values, pairs) {
  shares <- with_errors(function(index) {
    above <- core(core_shares_above(values[, index, drop = FALSE], default_threads()))
    list(estimate = c(above[pairs], t(above)[pairs]))
  }, ncol(values))
  shares <- lapply(shares, matrix, ncol = 2L)
  list(
    greater = shares$estimate[, 1L], less = shares$estimate[, 2L],
    mcse = pmax(shares$mcse[, 1L], shares$mcse[, 2L])
  )
}

compare_nodes <- function(values, variables, measure) {
  pairs <- pairs_by_rows(length(variables))
  means <- rowMeans(values)
  list2DF(c(
    list(
      first = variables[pairs[, 1L]], second = variables[pairs[, 2L]],
      measure = rep(measure, nrow(pairs))
    ),
    order_probabilities(values, pairs), list(estimate = means[pairs[, 1L]] - means[pairs[, 2L]])
  ))
}
