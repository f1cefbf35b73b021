# The posterior over graphs by enumeration.

max_enumeration_size <- 6L
enumeration_se <- 5e-4

check_enumerable <- function(data, terms) {
  if (!is.null(terms$chain_only)) {
    abort("argument", "Enumeration cannot take ", terms$chain_only, ". Use `method = \"mcmc\"`.")
  }
  kinds <- row_arguments(data$design$request)
  kinds <- kinds[names(kinds) %in% c("lags", "tails", "groups")]
  if (length(kinds) > 0L) {
    abort("argument", "Enumeration cannot take ", list_of(kinds), ". Use `method = \"mcmc\"`.")
  }
  size <- data$size
  if (any(data$latent$ranked)) {
    abort(
      "data", "Enumeration cannot take ordinal, binary or ranked columns, and `data` has ",
      list_of(ids_of(data$names, which(data$latent$ranked))), ". Use `method = \"mcmc\"`."
    )
  }
  if (!is.null(data$latent)) {
    abort(
      "data", "Enumeration cannot take missing values, and `data` has some in ",
      list_of(ids_of(data$names, which(colSums(is.na(data$latent$values)) > 0))),
      ". Use `method = ",
      "\"mcmc\"` to keep every row, or `na = \"omit\"`."
    )
  }
  if (size > max_enumeration_size) {
    abort(
      "limit", "`data` has ", size, " variables, and so 2^", with_commas(choose(size, 2L)),
      " graphs. Enumeration is limited to ", max_enumeration_size,
      " variables: use `method = \"mcmc\"`."
    )
  }
}

enumerate_posterior <- function(model, run, target_se, threads) {
  standardised <- core_model(model)
  control <- list(target_se = target_se, seed = draw_seed(), threads = threads)
  result <- core(core_enumerate(standardised, control), model_graph(model), "data")
  if (!result$met_target && control$target_se == enumeration_se) {
    warn(
      "accuracy", "Some constants are less accurate than intended, since the data are nearly ",
      "singular on the scale of `D`. See the `mcse` columns, and consider the default `D`."
    )
  }
  graphs <- data.frame(
    code = result$code, probability = exp(result$log_probability),
    mcse = sqrt(result$probability_variance), decomposable = result$decomposable,
    log_evidence = result$log_evidence - standardised$df * sum(log(diag(model$D))) / 2,
    log_evidence_se = sqrt(result$log_evidence_variance)
  )[order(-result$log_probability), ]
  rownames(graphs) <- NULL
  codes <- graphs$code[sample.int(nrow(graphs), run$iter * run$chains, TRUE, graphs$probability)]
  control$seed <- draw_seed()
  draws <- core(core_draw_for_graphs(standardised, codes, control), model_graph(model), "data")
  fit <- new_object(
    "graph_posterior",
    method = "enumerate", model = model, constants = constant_methods[result$method],
    log_odds = result$pair_log_odds, mcse = sqrt(result$pair_variance), graphs = graphs,
    prior_log_odds = result$prior_log_odds, chains = run$chains, draws = draws
  )
  with_format_for(fit, model$design)
}

decode_graph <- function(code, model) {
  pairs <- all_pairs(length(model$variables))
  model_graph(model, pairs[as.logical(intToBits(code))[seq_len(nrow(pairs))], , drop = FALSE])
}

# Whether two models differ only in the fixed probabilities of the edges that both leave open.
lists_same_evidence <- function(model, other) {
  decided <- function(x) {
    log_odds <- free_prior_log_odds(x)
    replace(log_odds, is.finite(log_odds), 0)
  }
  is.numeric(model$edge_prior) && is.numeric(other$edge_prior) &&
    identical(model[c("delta", "D")], other[c("delta", "D")]) &&
    identical(decided(model), decided(other))
}

# The edges' log odds and errors under such another `model`, from the same evidence. The draws and
# the graphs' probabilities are not brought up to date.
with_edge_odds <- function(fit, model) {
  has_edge <- listed_edges(fit$graphs, length(fit$log_odds))
  odds <- rep_len(free_prior_log_odds(model), ncol(has_edge))
  log_priors <- drop(has_edge %*% replace(odds, is.infinite(odds), 0))
  log_odds <- function(log_weights) {
    weights <- exp(log_weights - max(log_weights))
    drop(log(weights %*% has_edge) - log(weights %*% !has_edge))
  }
  log_odds_errors <- fit$mcse / pmax(stats::dlogis(fit$log_odds), .Machine$double.xmin)
  fit$model <- model
  fit$prior_log_odds <- log_odds(log_priors)
  fit$log_odds <- log_odds(log_priors + fit$graphs$log_evidence)
  fit$mcse <- log_odds_errors * stats::dlogis(fit$log_odds)
  fit
}

# A row for each of the listed graphs, and a column for each pair.
listed_edges <- function(graphs, pair_count) {
  outer(graphs$code, 2L^(seq_len(pair_count) - 1L), bitwAnd) > 0L
}
