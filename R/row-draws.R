# What the chains learn of the rows' own parameters, on the scale of the data.
#
# A draw has `parameters`: each variable's location, and then its slopes on each column of the
# design's basis. It may have `nu`, and `arrows` with their `arrow_values`. What is too large to
# keep with each draw is summed in the chains' memory, which the fit keeps as its `row_states`.

rows_on_data_scale <- function(draws, model) {
  units <- sqrt(diag(model$D))
  if (!is.null(draws$parameters)) {
    origin <- model_centres(model) * !is_ranked(model)
    if (!is.null(model$design)) {
      offsets <- core_offsets(model)
      origin <- c(origin + colMeans(offsets$means), t(offsets$slopes))
    }
    draws$parameters <- origin + draws$parameters * units
  }
  if (!is.null(draws$arrows)) {
    ends <- arrow_ends(model)
    draws$arrow_values <- draws$arrow_values * (units[ends$to] / units[ends$from])[draws$arrows]
  }
  draws
}

# The variables and the lag of every arrow, in the order of the core.
arrow_ends <- function(model) {
  variables <- seq_along(model$variables)
  expand.grid(from = variables, lag = seq_len(lags_of(model$design)), to = variables)
}

# Those of one draw: a row for each variable of the past, and a column for each of the present.
arrow_matrix <- function(draw, model) {
  size <- length(model$variables)
  replace(matrix(0, size * lags_of(model$design), size), draw$arrows, draw$arrow_values)
}

# The location and then the slopes of one draw, with a column for each variable.
parameter_matrix <- function(draw, model) {
  matrix(draw$parameters, ncol = length(model$variables), byrow = TRUE)
}

row_state <- function(memory) memory[startsWith(names(memory), "rows.")]

# The mean of one of the sums, over all kept draws. The exact correction does not weigh these.
row_average <- function(fit, name) {
  total <- function(name) Reduce(`+`, lapply(fit$row_states, `[[`, paste0("rows.sum.", name)))
  total(name) / total("count")
}

# The posterior `means` of the subjects' means and their `variances`, with a row for each subject.
drawn_subject_means <- function(fit) {
  model <- fit$model
  count <- length(model$design$counts)
  units <- rep(sqrt(diag(model$D)), each = count)
  means <- matrix(row_average(fit, "means"), count)
  centres <- rep(model_centres(model) * !is_ranked(model), each = count)
  list(
    means = core_offsets(model)$means + centres + means * units,
    variances = pmax(row_average(fit, "squared_means") - means^2, 0) * units^2
  )
}
