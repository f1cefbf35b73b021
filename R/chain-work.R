# What a sweep costs, in nanoseconds on a typical core.

# Of one update of the rows. `x` is a model, or data from read_data().
latent_work <- function(x) {
  latent <- x$latent
  size <- nrow(x$scatter)
  design <- x$design
  if (has_modelled_rows(x)) {
    return(modelled_work(design, size, latent))
  }
  rows <- changing_rows(latent)
  if (rows == 0) 0 else rows * (10 * sum(latent$ranked) + 0.1 * size^2) + 0.2 * size^3
}

changing_rows <- function(latent) {
  if (is.null(latent)) 0 else sum(any(latent$ranked) | !stats::complete.cases(latent$values))
}

modelled_work <- function(design, size, latent) {
  slots <- lags_of(design) + 1
  width <- slots * (size + covariate_count(design))
  rows <- length(design$subject)
  if (!has_heavy_tails(design)) rows <- min(rows, slots * changing_rows(latent))
  rows * (20 + 0.1 * width^2 + 4 * width + 20 * slots * sum(latent$ranked)) +
    length(design$counts) * size * slots * (25 + size) +
    (slots - 1) * size^2 * (250 + slots * size + 200 * covariate_count(design)) +
    0.2 * size^3 + 5000
}

# With many rows their update costs far more than the graph's, so a sweep updates the graph until it
# has taken a third as long, but at most this often. Weights and means move the scatter matrix less
# than latent cells do, so with them the graph may take as long as the rows.
max_graph_sweeps <- 4
typical_degree <- 6

graph_sweeps <- function(model) {
  work <- sweep_work(model, min(nrow(model$scatter) - 1, typical_degree))
  share <- if (is.null(model$latent)) 1 else 1 / 3
  as.integer(min(max(round(share * cell_work(model) / work), 1), max_graph_sweeps))
}

# A group's sweep takes about this many times as long, since its edges are drawn with the others'.
linked_sweep_cost <- 1.6

# Of the chain's own sweep on graphs of this mean degree, and of the latent cells.
sweep_work <- function(model, degree) {
  terms <- model_terms(model$type)
  size <- nrow(model$scatter)
  terms$sweep_work(size, degree) * (if (is_group(model)) linked_sweep_cost else 1) +
    (!model$prior_only) * model$n * terms$row_work(size)
}
cell_work <- function(model) if (model$prior_only) 0 else latent_work(model)
