# The calls that release 0.1.0 made for runs.rds, which data-raw/format-1-fixtures.R writes. Each
# takes the path of a checkpoint, and the release's fits from the calls before it.

sparse_rows <- function(size) {
  withr::local_seed(size)
  noise <- matrix(stats::rnorm(200 * size), 200)
  noise + 0.6 * noise[, c(size, seq_len(size - 1))]
}

gappy <- replace(
  transform(swiss, Catholic = ordered(findInterval(Catholic, c(5, 50)))), cbind(1:4, 1:4), NA
)
uneven_prior <- 0.2 + 0.5 * (abs(outer(1:6, 1:6, `-`)) == 1)

short <- function(data, ..., iter = 48, chains = 2) {
  function(path, fits) {
    learn_graph(
      data, ...,
      method = "mcmc", iter = iter, thin = 3, chains = chains, checkpoint = path, threads = 1
    )
  }
}

longer <- function(name) {
  function(path, fits) update(fits[[name]], iter = 48, checkpoint = path, threads = 1)
}

calls <- list(
  exact = short(swiss),
  none = short(swiss, correction = "none"),
  no_warmup = short(swiss, warmup = 0, chains = 1),
  one_stage = short(swiss, warmup = 1),
  latent = short(gappy),
  covariance = short(gappy, "covariance"),
  sampled_prior = short(swiss, "covariance", edge_prior = uneven_prior),
  # Beyond 12 variables "auto" now means something else, and beyond 30 the release chose by cost.
  auto_14 = short(sparse_rows(14), iter = 16, warmup = 30),
  auto_32 = short(sparse_rows(32), iter = 8, warmup = 10, edge_prior = 0.05),
  auto_uneven = short(sparse_rows(31), iter = 3, warmup = 20, delta = 0.8, prior_only = TRUE,
                      edge_prior = 0.5),
  update_exact = longer("exact"),
  update_latent = longer("latent"),
  update_covariance = longer("covariance"),
  default_length = function(path, fits) {
    learn_graph(trees, method = "mcmc", chains = 1, checkpoint = path, threads = 1)
  }
)
