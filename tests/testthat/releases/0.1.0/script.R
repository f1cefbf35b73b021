# A program written against release 0.1.0. It calls every export, and every later release must give
# the answers in answers.rds. Like the files beside it, it is never changed.

flowers <- iris[101:150, 1:4]
cycle <- ugraph(cbind(c(1, 1, 2, 3), c(2, 3, 4, 4)), names(flowers))
star <- ugraph(cbind(1, 2:4), names(flowers))
spread <- diag(diag(cov(flowers)))
gappy_cars <- replace(transform(mtcars[1:7], cyl = ordered(cyl)), cbind(1:7, 1:7), NA)

# One object of every class, and a posterior over graphs of every kind.
make_objects <- function() {
  set.seed(1)
  chain <- function(...) learn_graph(..., method = "mcmc", iter = 100, chains = 2, thin = 20)
  enumerated <- learn_graph(flowers, iter = 50)
  prior <- hiw(cycle, 4, spread)
  covariance_prior <- cov_wishart(star, spread)
  gaussian <- fit_concentration(flowers, cycle)
  skewed <- fit_skew_normal(faithful[1:60, ], penalty = TRUE)
  list(
    ugraph = cycle, cov_data = cov_data(cov(flowers), 50), beta_bernoulli = beta_bernoulli(1, 4),
    hiw = prior, default_hiw = hiw(cycle), partial_matrix = prior$D,
    log_estimate = log_constant(hiw(cbind(1:6, c(2:6, 1)))),
    entry_table = summary(prior, nsim = 200), cov_wishart = covariance_prior,
    covariance_draws = rcovwishart(8, covariance_prior), hasse_diagram = hasse_diagram(star),
    gaussian_fit = gaussian, gaussian_summary = summary(gaussian),
    searched = select_graph(flowers, "covariance"),
    esn = esn(c(a = 0, b = 1), toeplitz(c(1, 0.5)), c(2, -1), -0.5), skew_normal_fit = skewed,
    skew_summary = summary(skewed), tau_profile = profile(skewed),
    marked_graph = marked_graph(star, 2:3), skew_patterns = skew_patterns(star),
    skew_factorisation = skew_factorisation(star, clique = 1:2),
    enumerated = enumerated, posterior_summary = summary(enumerated),
    graph_table = top_graphs(enumerated, 3),
    enumerated_covariance = learn_graph(flowers, "covariance", iter = 50),
    chain = chain(flowers), covariance_chain = chain(flowers, "covariance"),
    latent_chain = chain(gappy_cars)
  )
}

# What a user reads from those objects without drawing random numbers.
read_objects <- function(x) {
  posteriors <- x[vapply(x, inherits, NA, "graph_posterior")]
  read_posterior <- function(fit) {
    list(
      edge_probs(fit), c(coef(fit)), c(coef(fit, "covariance")), as.matrix(best_graph(fit)),
      as.data.frame(fit)[c("from", "to", "probability", "mcse", "estimate", "lower", "upper")],
      confint(fit)[c("from", "to", "estimate", "sd", "lower", "upper")], nobs(fit),
      node_strength(fit)[c("variable", "estimate", "sd", "lower", "upper")],
      top_graphs(fit, 2)$probability
    )
  }
  c(lapply(posteriors, read_posterior), list(
    predicted = c(predict(x$chain, flowers[1:3, 1:2])), imputed = imputations(x$latent_chain, 1),
    graph = as.matrix(x$ugraph), D = as.matrix(x$partial_matrix),
    evidence = log_evidence(x$hiw, x$cov_data)$estimate,
    default_evidence = log_evidence(x$default_hiw, scale(flowers))$estimate,
    covariance_mean = c(mean(update(x$cov_wishart, flowers))),
    prior = edge_probs(learn_graph(flowers, edge_prior = x$beta_bernoulli)),
    gaussian = list(coef(x$gaussian_fit), vcov(x$gaussian_fit), BIC(x$searched)),
    skewed = list(coef(x$skew_normal_fit), logLik(x$skew_normal_fit), mean(x$esn), vcov(x$esn))
  ))
}

# Results that are exact, to within the tolerance of an iteration.
exact_answers <- function() {
  d <- esn(c(a = 0, b = 1, c = 2), toeplitz(c(1, 0.5, 0.25)), c(2, -1, 0), -0.5)
  K <- solve(pd_complete(cov(flowers), cycle))
  fixed <- learn_graph(flowers, "concentration", "enumerate", 4, spread, 0.3)
  list(
    probabilities = edge_probs(learn_graph(flowers)), factors = as.data.frame(fixed)$bayes_factor,
    evidence = top_graphs(fixed, 5)$log_evidence, best = as.matrix(best_graph(fixed, "map")),
    covariance = edge_probs(learn_graph(cov_data(anxiety, 684), "covariance")),
    compared = compare_graph(fixed, cycle)$f1, constant = log_constant(hiw(cycle))$estimate,
    densities = c(
      dgwishart(K, cycle, log = TRUE), dhiw(solve(K), cycle, log = TRUE),
      dcovwishart(spread, star, log = TRUE)
    ),
    marginal = as.matrix(marginal(update(hiw(star, D = spread), flowers), 1:2)$D),
    isserlis = isserlis(cov(flowers), cycle), triangular = triangular_complete(chol(K), cycle),
    graphs = list(
      as.matrix(chordal_cover(cycle)), is_decomposable(cycle), is_homogeneous(star),
      is_collapsible(cycle, 1:2), perfect_order(star), prime_components(cycle),
      as.matrix(selection_graph(~ h * (a + b) + b * c, hidden = "h"))
    ),
    fits = list(
      fit_concentration(flowers, cycle)$Sigma, fit_covariance(flowers, cycle)$Sigma,
      as.matrix(ugraph(select_graph(swiss, "concentration", "ebic", NULL, NULL, NULL, 0.25))),
      c(logLik(fit_skew_normal(flowers, star, penalty = TRUE)))
    ),
    skew_normal = list(
      desn(1:3, d), pesn(1:3, d), pesn(0.5, 0, 1, 2, -1, TRUE), mardia(d), cumulants(d, 3),
      mean(affine(d, diag(3)[1:2, ])), mean(conditional(d, c(a = 1))),
      local_dependence(d, 1:3), delta_to_alpha(alpha_to_delta(d$alpha, d$Omega), d$Omega),
      do.call(esn_from_gaussian, generating_gaussian(d))$alpha
    )
  )
}

# Results with a Monte Carlo error below 0.01.
sampled_answers <- function() {
  set.seed(1)
  average <- function(draws) apply(draws, 1:2, mean)
  list(
    swiss = edge_probs(learn_graph(swiss)), chain = edge_probs(learn_graph(attitude)),
    constant = log_constant(hiw(cbind(1:6, c(2:6, 1))), target_se = 0.002)$estimate,
    draws = c(
      average(rgwishart(4000, cycle, 20, 20 * diag(4))),
      average(rhiw(4000, cycle, 20, 20 * diag(4))),
      average(rcovwishart(4000, star, 20, 30)), colMeans(resn(40000, 0, 1, 2))
    ),
    simulated = dim(simulate_data(cycle, 10))
  )
}

# The run that unfinished.checkpoint holds. Its columns nearly determine one another.
checkpointed_run <- function(path) {
  data <- replace(USJudgeRatings[5:11], cbind(1:7, 1:7), NA)
  learn_graph(data, iter = 96, thin = 30, chains = 2, checkpoint = path)
}
