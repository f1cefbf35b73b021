# What differs between the two Gaussian models, wherever the code is otherwise the same.

gaussian_models <- c("concentration", "covariance")

# The matrix that is zero off the graph, its standardised entries, and the same for its inverse.
model_terms <- function(type) {
  precision <- c(matrix = "precision", effect = "partial_correlation")
  covariance <- c(matrix = "covariance", effect = "correlation")
  is_covariance <- type == "covariance"
  own <- if (is_covariance) covariance else precision
  list(
    matrix = own[["matrix"]], effect = own[["effect"]],
    inverse = unname(if (is_covariance) precision else covariance),
    effect_label = if (is_covariance) "Correlation" else "Partial correlation",
    field = if (is_covariance) "Sigma" else "K", effect_sign = if (is_covariance) 1 else -1
  )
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

# A covariance graph is marked, so that it is printed and plotted as one.
graph_for_model <- function(graph, type) {
  graph$model <- if (type == "covariance") type
  graph
}

with_model_of <- function(source, graph) {
  graph$model <- source$model
  graph
}
