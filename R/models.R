# The Gaussian models. Each is one list in a file of its own, and the code asks that list for
# whatever differs between them. R/model-concentration.R explains the entries.

gaussian_models <- c("concentration", "covariance")

model_terms <- function(type) {
  switch(type, concentration = concentration_model, covariance = covariance_model)
}

entry_types <- c("partial_correlation", "precision", "covariance", "correlation")

# NULL means the model's own standardised entries.
check_entry_type <- function(type, model_type, others = NULL) {
  if (is.null(type)) {
    model_terms(model_type)$effect
  } else {
    check_choice(type, "type", c(entry_types, others))
  }
}

has_diagonal <- function(type) type %in% c("precision", "covariance")

graph_for_model <- function(graph, type) {
  graph$model <- model_terms(type)$graph_mark
  graph
}

with_model_of <- function(source, graph) {
  graph$model <- source$model
  graph
}
