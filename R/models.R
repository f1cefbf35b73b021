# The models. Each is one list in a file of its own, and the code asks that list for whatever
# differs between them. R/model-concentration.R explains the entries.

gaussian_models <- c("concentration", "covariance")

model_terms <- function(type) {
  switch(type,
    concentration = concentration_model, covariance = covariance_model,
    full_covariance = full_covariance_model, skew_normal = skew_normal_model
  )
}

# The type of a posterior. `graphs` is NULL if the user left it out.
posterior_type <- function(model, graphs) {
  model <- check_choice(model, "model", c(gaussian_models, "skew_normal"))
  if (is.null(graphs)) {
    return(model)
  }
  if (check_choice(graphs, "graphs", c("homogeneous", "all")) == "all") {
    return(if (model == "covariance") "full_covariance" else model)
  }
  if (model != "covariance") {
    abort(
      "argument", "`graphs = \"homogeneous\"` is for `model = \"covariance\"`. The other models ",
      "take all graphs."
    )
  }
  model
}

entry_types <- c("partial_correlation", "precision", "covariance", "correlation")

# NULL means the model's own standardised entries.
check_entry_type <- function(type, model_type, others = NULL) {
  terms <- model_terms(model_type)
  if (is.null(type)) {
    terms$effect
  } else if (list(type) %in% as.list(substring("covaria", 1L, 3:7))) {
    # Such an abbreviation stood for this before there were covariates.
    "covariance"
  } else {
    check_choice(type, "type", unique(c(entry_types, terms$inverse, terms$vectors, others)))
  }
}

is_vector <- function(type) type %in% skew_normal_model$vectors

has_diagonal <- function(type) type %in% c("precision", "covariance", "Omega")

graph_for_model <- function(graph, type) {
  graph$model <- model_terms(type)$graph_mark
  graph
}

with_model_of <- function(source, graph) {
  graph$model <- source$model
  graph
}
