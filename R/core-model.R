# A posterior's model, as the core takes it.

# The rows less their means, if the chain needs more of them than their scatter matrix.
model_rows <- function(model) if (is.null(model$latent)) model$centred else model$latent$values

# In units in which the prior's scale has a diagonal of ones. A hidden variable comes last.
core_model <- function(model) {
  terms <- model_terms(model$type)
  size <- length(model$variables)
  hidden <- length(terms$hidden)
  with_hidden <- function(x) {
    if (hidden == 0L) x else rbind(cbind(x, 0), c(numeric(size), 1))
  }
  units <- tcrossprod(sqrt(diag(model$D)))
  is_beta <- inherits(model$edge_prior, "beta_bernoulli")
  prior_scale <- stats::cov2cor(model$D)
  values <- model_rows(model)
  if (model$prior_only || is.null(values)) values <- matrix(0, 0L, size)
  values <- t(t(values) / sqrt(diag(model$D)))
  list(
    family = terms$family, observed_size = size, delta = model$delta,
    df = if (model$prior_only) 0 else model$df, prior_scale = with_hidden(prior_scale),
    posterior_scale = with_hidden(prior_scale + if (model$prior_only) 0 else model$scatter / units),
    edge_shapes = if (is_beta) c(model$edge_prior$a, model$edge_prior$b) else numeric(),
    edge_probabilities = if (!is_beta) prior_edge_probs(model$edge_prior, size),
    values = cbind(values, matrix(0, nrow(values), hidden)),
    skewed_pairs = if (hidden > 0L) skewed_pairs(values) else matrix(0, 0L, 4L),
    ranked = seq_len(size + hidden) %in% which(as.logical(model$latent$ranked))
  )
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
