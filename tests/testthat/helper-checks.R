# tr(KD) is chi-squared with p delta + 2|E| degrees of freedom on every graph.
trace_p_value <- function(draws, graph, delta, D) {
  traces <- colSums(matrix(draws, ncol = dim(draws)[3]) * c(D))
  stats::ks.test(traces, "pchisq", graph$size * delta + 2 * nrow(graph$edges))$p.value
}

# On a complete set C, Sigma is inverse Wishart exactly when the Bartlett factor of its inverse,
# whitened by D, has chi and normal entries. Returns the p-values of those entries.
clique_p_values <- function(covariances, clique, delta, D) {
  root <- chol(D[clique, clique])
  size <- length(clique)
  factors <- apply(covariances[clique, clique, , drop = FALSE], 3, function(Sigma) {
    bartlett <- chol(root %*% solve(Sigma, t(root)))
    uniforms <- stats::pnorm(bartlett)
    diag(uniforms) <- stats::pchisq(diag(bartlett)^2, delta + size - seq_len(size))
    uniforms[upper.tri(uniforms, diag = TRUE)]
  })
  apply(rbind(factors), 1, function(u) stats::ks.test(u, "punif")$p.value)
}

# For tests of the arithmetic on data that are known to be doubtful.
despite <- function(kinds, code) {
  suppressWarnings(code, classes = paste0("wishgraph_warning_", kinds))
}

# The textbook model of the papers, for tests of the arithmetic. Any argument that is given holds.
learn_plain <- function(...) {
  given <- as.list(match.call(learn_graph, as.call(list(quote(learn_graph), ...))))[-1]
  textbook <- list(
    margins = "gaussian", tails = "normal", design_effect = 1, edge_prior = beta_bernoulli(1, 1),
    graphs = if (identical(given$model, "covariance")) "homogeneous",
    delta = if (is.null(given$effect_size)) 3
  )
  do.call(learn_graph, c(given, textbook[setdiff(names(textbook), names(given))]), quote = TRUE)
}

# For runs that are short on purpose.
quick_chain <- function(...) despite("convergence", learn_plain(..., method = "mcmc"))

# The package's warnings and messages from `code`, named by their kind.
conditions_of <- function(code) {
  found <- character()
  keep <- function(condition) {
    kind <- sub("wishgraph_(warning|message)_", "", class(condition)[1])
    found <<- c(found, stats::setNames(conditionMessage(condition), kind))
    invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  withCallingHandlers(code, wishgraph_warning = keep, wishgraph_message = keep)
  found
}

# The first fit that learn_graph() would make, with its choices but without its chains.
sample_of <- function(data, margins = "auto", covariates = NULL, ...) {
  request <- list(
    roles = new_roles(covariates, list(...)), asked = list(margins = margins, tails = "auto"),
    family = "concentration", prior_only = FALSE, checks_data = TRUE
  )
  tables <- read_tables(data, request$roles, "integrate", identity, TRUE)
  chosen_samples(tables, request)[[1]]
}

is_textbook <- function(spec) {
  all(spec$choices$margins == "gaussian", !has_heavy_tails(spec), design_effect_of(spec) == 1)
}

# The conditions that a fit on a known graph would raise.
doubts_about <- function(data) conditions_of(report_findings(read_sample(data, "omit")))

expect_doubt <- function(data, kind, pattern) {
  found <- doubts_about(data)
  testthat::expect_equal(setdiff(names(found), c("few_values", "rows")), kind)
  testthat::expect_match(found[[kind]], pattern)
}

expect_no_doubt <- function(data) {
  testthat::expect_length(setdiff(names(doubts_about(data)), c("few_values", "rows")), 0)
}

# The printout as one line.
printout <- function(x) gsub(" +", " ", paste(utils::capture.output(print(x)), collapse = " "))

gaussian_rows <- function(n, Sigma) matrix(stats::rnorm(n * nrow(Sigma)), n) %*% chol(Sigma)

likert_codes <- function(scores) apply(scores, 2, findInterval, c(-1, -0.3, 0.3, 1)) + 1

exam_marks <- function() {
  testthat::skip_if_not_installed("ggm")
  get(utils::data("marks", package = "ggm", envir = environment()))
}

real_data_sets <- list(
  virginica = iris[101:150, 1:4], swiss = swiss, mtcars = mtcars[c(1, 3:6)],
  longley = longley[1:6], judges = USJudgeRatings[7:12]
)

# For fits whose maximum may be at infinity, often to data with heavy tails.
quiet_skew_fit <- function(..., penalty = FALSE) {
  despite(c("boundary", "outliers"), fit_skew_normal(..., penalty = penalty))
}

athletes <- function() {
  testthat::skip_if_not_installed("sn")
  get(utils::data("ais", package = "sn", envir = environment()))
}

random_esn <- function(size, tau = stats::rnorm(1)) {
  esn(stats::rnorm(size), random_covariance(size), 2 * stats::rnorm(size), tau)
}

# Small, nearly symmetric, heavy-tailed and strongly skewed data in turn.
varied_skew_data <- function(i) {
  size <- sample(6, 1)
  n <- sample(c(15, 25, 50, 100, 300, 1000), 1)
  y <- resn(n, 0, random_covariance(size), stats::rnorm(size) * c(0, 0.3, 2, 8)[1 + i %% 4])
  if (i %% 5 == 0) y <- y / sqrt(stats::rchisq(n, 5) / 5)
  if (i %% 7 == 0) exp(scale(y) / 2) else y
}

# Ordered items, cut at the given ranks, so that the counts of their levels are fixed by design.
cut_at_ranks <- function(values, ranks) ordered(findInterval(rank(values), ranks + 0.5))

# The numbers that a seeded run gives.
seeded_probabilities <- function(data, ...) with_seed(1, edge_probs(quick_chain(data, ...)))
