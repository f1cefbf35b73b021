# The posterior over graphs by enumeration.

enumeration_se <- 5e-4

# Why the `spec` cannot be enumerated, as the arguments of an error; or NULL. `used` is from
# row_arguments().
enumeration_fault <- function(spec, used) {
  others <- c(family_terms(spec$family)$chain_only, used[!names(used) %in% fixed_arguments])
  cannot <- function(kind, ..., remedy = ".") {
    list(kind, "Enumeration cannot take ", ..., ". Use `method = \"mcmc\"`", remedy)
  }
  if (length(others) > 0L) {
    cannot("argument", list_of(others))
  } else if (any(is_ranked(spec) & !keeps_units(spec))) {
    ranked <- list_of(spec$variables[is_ranked(spec) & !keeps_units(spec)])
    cannot("data", "ordinal, binary or ranked columns, and `data` has ", ranked)
  } else if (needs_rows(spec)) {
    # What we chose has given way to one scatter matrix, unless values are missing.
    cannot(
      "data", "missing values, and `data` has some in ",
      list_of(spec$variables[colSums(is.na(spec$values)) > 0]),
      remedy = " to keep every row, or `na = \"omit\"`."
    )
  }
}

check_enumeration_size <- function(size) {
  if (size > max_enumeration_size) {
    abort(
      "limit", "`data` has ", with_commas(size), " variables, and so 2^",
      with_commas(choose(size, 2L)), " graphs. Enumeration is limited to ", max_enumeration_size,
      " variables: use `method = \"mcmc\"`."
    )
  }
}

enumerate_posterior <- function(spec, run, target_se, threads) {
  standardised <- core_model(spec)
  control <- list(target_se = target_se, seed = draw_seed(), threads = threads)
  result <- from_core(core_enumerate(standardised, control), spec)
  if (!result$met_target && control$target_se == enumeration_se) {
    warn(
      "accuracy", "Some constants are less accurate than intended, since the data are nearly ",
      "singular on the scale of `D`. See the `mcse` columns, and consider the default `D`."
    )
  }
  graphs <- data.frame(
    code = result$code, probability = exp(result$log_probability),
    mcse = sqrt(result$probability_variance), decomposable = result$decomposable,
    log_evidence = result$log_evidence - standardised$df * sum(log(spec$unit_variances)) / 2,
    log_evidence_se = sqrt(result$log_evidence_variance)
  )[order(-result$log_probability), ]
  rownames(graphs) <- NULL
  codes <- graphs$code[sample.int(nrow(graphs), run$iter * run$chains, TRUE, graphs$probability)]
  control$seed <- draw_seed()
  new_fit(spec, list(
    draws = from_core(core_draw_for_graphs(standardised, codes, control), spec),
    edges = list(
      log_odds = result$pair_log_odds, mcse = sqrt(result$pair_variance),
      prior_log_odds = result$prior_log_odds
    ),
    graphs = graphs,
    run = c(method = "enumerate", run["chains"], constants = constant_methods[result$method])
  ))
}

decode_graph <- function(code, spec) {
  pairs <- all_pairs(length(spec$variables))
  spec_graph(spec, pairs[as.logical(intToBits(code))[seq_len(nrow(pairs))], , drop = FALSE])
}

# Whether two specs differ only in the fixed probabilities of the edges that both leave open.
lists_same_evidence <- function(spec, other) {
  decided <- function(x) {
    log_odds <- free_prior_log_odds(x)
    replace(log_odds, is.finite(log_odds), 0)
  }
  is.numeric(spec$prior$edges) && is.numeric(other$prior$edges) &&
    identical(spec$prior[c("delta", "D")], other$prior[c("delta", "D")]) &&
    identical(decided(spec), decided(other))
}

# The edges' log odds and errors under such another `spec`, from the same evidence. The draws and
# the graphs' probabilities are not brought up to date.
with_edge_odds <- function(fit, spec) {
  has_edge <- listed_edges(fit$graphs, count_pairs(fit))
  odds <- rep_len(free_prior_log_odds(spec), ncol(has_edge))
  log_priors <- drop(has_edge %*% replace(odds, is.infinite(odds), 0))
  log_odds <- function(log_weights) {
    weights <- exp(log_weights - max(log_weights))
    drop(log(weights %*% has_edge) - log(weights %*% !has_edge))
  }
  log_odds_errors <- fit$edges$mcse / pmax(stats::dlogis(fit$edges$log_odds), .Machine$double.xmin)
  fit$spec <- spec
  fit$edges$prior_log_odds <- log_odds(log_priors)
  fit$edges$log_odds <- log_odds(log_priors + fit$graphs$log_evidence)
  fit$edges$mcse <- log_odds_errors * stats::dlogis(fit$edges$log_odds)
  fit
}

# A row for each of the listed graphs, and a column for each pair.
listed_edges <- function(graphs, pair_count) {
  outer(graphs$code, 2L^(seq_len(pair_count) - 1L), bitwAnd) > 0L
}
