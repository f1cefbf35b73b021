# A posterior's model, as the core takes it.

# The rows less the data's centre, as far as the model keeps them.
model_rows <- function(model) if (is.null(model$latent)) model$centred else model$latent$values

model_centres <- function(model) if (is.null(model$latent)) model$means else model$latent$centres

# Whether the chain needs more of the rows than their scatter matrix.
needs_rows <- function(model) !has_fixed_scatter(model) || !is.null(model_terms(model$type)$hidden)

chain_rows <- function(model) if (needs_rows(model)) model_rows(model)

# In units in which the prior's scale has a diagonal of ones. A hidden variable comes last.
core_model <- function(model) {
  terms <- model_terms(model$type)
  size <- length(model$variables)
  hidden <- length(terms$hidden)
  with_hidden <- function(x) {
    if (hidden == 0L) x else rbind(cbind(x, 0), c(numeric(size), 1))
  }
  is_beta <- inherits(model$edge_prior, "beta_bernoulli")
  prior_scale <- stats::cov2cor(model$D)
  rows <- core_rows(model, hidden)
  df <- if (model$prior_only) 0 else model$df
  # The chain then draws the means, and so they take no degrees of freedom.
  if (!is.null(rows$windows)) df <- nrow(rows$windows)
  if (hidden > 0L && df > 0) df <- model$n - 1
  c(rows, list(
    family = terms$family, observed_size = size, delta = model$delta, df = df,
    prior_scale = with_hidden(prior_scale),
    posterior_scale = with_hidden(
      prior_scale + df / model$df * model$scatter / tcrossprod(sqrt(diag(model$D)))
    ),
    edge_shapes = if (is_beta) c(model$edge_prior$a, model$edge_prior$b) else numeric(),
    edge_probabilities = if (!is_beta) prior_edge_probs(model$edge_prior, size),
    skewed_pairs = if (hidden > 0L) {
      skewed_pairs(rows$values[, seq_len(size), drop = FALSE])
    } else {
      matrix(0, 0L, 4L)
    }
  ))
}

# The Table of src/rows/table.h. It has no rows if the chain needs none.
core_rows <- function(model, hidden) {
  size <- length(model$variables)
  design <- model$design
  values <- if (!model$prior_only) chain_rows(model)
  if (is.null(values)) {
    values <- matrix(0, 0L, size)
    design <- NULL
  }
  offsets <- if (!is.null(design)) core_offsets(model)
  if (!is.null(design)) values <- values - fitted_rows(design, offsets$means, offsets$slopes)
  in_units <- function(x) t(t(x) / sqrt(diag(model$D)))
  rows <- list(
    values = cbind(in_units(values), matrix(0, nrow(values), hidden)),
    ranked = seq_len(size + hidden) %in% which(is_ranked(model)),
    covariates = if (is.null(design)) matrix(0, nrow(values), 0L) else design$basis
  )
  if (is.null(design) || hidden > 0L || !has_modelled_rows(model)) {
    return(rows)
  }
  c(rows, lapply(prior_spreads(model), function(x) x / sqrt(diag(model$D))[seq_along(x)]), list(
    subjects = design$subject, subject_count = length(design$counts),
    offsets = in_units(offsets$means), windows = series_windows(design$series, lags_of(design)),
    starts = series_starts(design$series, lags_of(design)),
    has_heavy_tails = has_heavy_tails(design)
  ))
}

# The subjects' means are taken to vary by at least this share of a variable's spread within them.
least_between_share <- 0.1

# The standard units of the arrows and of the starts, and those of the subjects' means if they are
# normal.
prior_spreads <- function(model) {
  design <- model$design
  between <- numeric()
  if (has_normal_means(model)) {
    between <- sqrt(colMeans(design$means^2) + (least_between_share * design$spreads)^2)
  }
  list(spreads = design$spreads, between = between)
}

# The `means` and `slopes` of the first fit are taken from the rows that the core sees, which keeps
# its sums from losing digits. That would spoil the order of a ranked column.
core_offsets <- function(model) {
  design <- model$design
  is_gaussian <- !is_ranked(model)
  lapply(design[c("means", "slopes")], function(x) t(t(x) * is_gaussian))
}

# A graph on the model's variables.
model_graph <- function(model, ends = matrix(0L, 0L, 2L)) {
  graph_for_model(new_ugraph(length(model$variables), ends, model$variables), model$type)
}

# The same model with any hidden variable among its variables, for the graphs of the core.
with_hidden_named <- function(model) {
  model$variables <- c(model$variables, model_terms(model$type)$hidden)
  model
}
