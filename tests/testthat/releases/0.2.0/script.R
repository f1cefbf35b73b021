# A program written against release 0.2.0. It calls every export, and every later release must give
# the answers in answers.rds. Like the files beside it, it is never changed.

flowers <- iris[101:150, 1:4]
gappy_flowers <- replace(flowers, cbind(1:4, 1:4), NA)
species <- iris[c(1:25, 51:75, 101:125), ]
two_species <- droplevels(species[26:75, ])
gappy_species <- replace(two_species, cbind(c(1, 2, 28, 29), 1:4), NA)
cycle <- ugraph(cbind(c(1, 1, 2, 3), c(2, 3, 4, 4)), names(flowers))
star <- ugraph(cbind(1, 2:4), names(flowers))
spread <- diag(diag(cov(flowers)))
provinces <- swiss[1:5]
states <- data.frame(state.x77, USArrests[2:4], state.center)
mixed_cars <- with(mtcars, data.frame(mpg, qsec, gear = ordered(gear), straight = vs == 1, wt))
gappy_cars <- replace(mixed_cars, cbind(1:4, 1:4), NA)

# Five short series, each of which lacks its seventh day.
days <- airquality[airquality$Day %in% c(1:6, 8:14), ]
weather <- with(days, data.frame(
  sun = Solar.R, wind = Wind, heat = Temp, day = Day,
  month = factor(month.abb[Month], month.abb[5:9]),
  date = as.Date(sprintf("1973-%02d-%02d", Month, Day))
))
readings <- c("sun", "wind", "heat")
monthly <- weather[c("wind", "heat", "day", "month")]
mixed_weather <- transform(weather, wind = ordered(findInterval(wind, c(8, 12))))

# A fit saves the helper with its environment, which therefore holds nothing else.
bent <- local(envir = new.env(parent = baseenv()), {
  knot <- 8
  beyond <- function(x, from) pmax(x - from, 0)
  ~ Education + beyond(Education, knot)
})

# fit_skew_normal() saves the whole environment of its formula.
by_species <- local(~Species, baseenv())

# Later releases may have other defaults, so every call says what it means.
learn <- function(data, model = "concentration", ...) {
  given <- list(...)
  usual <- list(
    graphs = "all", delta = 3, D = NULL, edge_prior = beta_bernoulli(1, 1), tails = "normal",
    margins = "auto", na = "integrate", correction = "auto"
  )
  if (!is.null(given$effect_size)) usual$delta <- NULL
  do.call(learn_graph, c(list(data, model), given, usual[setdiff(names(usual), names(given))]))
}
short <- list(method = "mcmc", chains = 2, warmup = 200, iter = 40, thin = 20)
chain <- function(data, ...) c(list(data = data), utils::modifyList(short, list(...)))
enumeration <- function(data, ...) {
  list(data = data, ..., method = "enumerate", chains = 2, iter = 20)
}

# The arguments for a posterior of every model and every kind of row.
posteriors <- list(
  enumerated = enumeration(flowers),
  enumerated_covariance = enumeration(flowers, model = "covariance", graphs = "homogeneous"),
  enumerated_covariates = enumeration(species, covariates = ~Species),
  enumerated_spline = enumeration(provinces, covariates = ~ splines::ns(Education, 2)),
  enumerated_subject = enumeration(monthly, subject = "month"),
  chain = chain(flowers),
  uncorrected = chain(flowers, correction = "none", D = "variances", edge_prior = 0.3),
  edge_by_edge = chain(states, iter = 20, thin = 40),
  homogeneous = chain(flowers, model = "covariance", graphs = "homogeneous"),
  all_covariance = chain(flowers, model = "covariance"),
  skew_normal = chain(trees, model = "skew_normal"),
  from_cov_data = chain(cov_data(cov(flowers), 50)),
  prior_only = chain(flowers, prior_only = TRUE),
  effect_size = chain(flowers, effect_size = 0.3),
  missing = chain(gappy_flowers),
  ranked = chain(flowers, margins = "rank"),
  ordinal = chain(gappy_cars),
  factor_covariate = chain(gappy_species, covariates = ~Species),
  polynomial = chain(provinces, covariates = ~ poly(Education, 2)),
  helper = chain(provinces, covariates = bent),
  ranked_covariates = chain(mixed_cars, covariates = ~wt),
  subject = chain(weather[c(readings, "month")], subject = "month"),
  lags = chain(weather[c(readings, "date")], time = "date", lags = 2),
  tails = chain(stackloss, tails = "t"),
  all_rows = chain(
    weather, covariates = ~day, subject = "month", time = "date", lags = 1, tails = "t"
  ),
  all_rows_ordinal = chain(
    mixed_weather, covariates = ~day, subject = "month", time = "date", lags = 1, tails = "t"
  ),
  covariance_rows = chain(gappy_species, model = "covariance", covariates = ~Species, tails = "t"),
  skew_covariates = chain(gappy_species, model = "skew_normal", covariates = ~Species),
  groups = chain(species, groups = "Species"),
  latent_groups = chain(
    transform(gappy_species, Sepal.Width = Sepal.Width > 2.8, place = 1:25),
    groups = "Species", covariates = ~place
  )
)
with_ranks <- c("ranked", "ordinal", "ranked_covariates", "all_rows_ordinal", "latent_groups")

# One object of every class, and those posteriors.
make_objects <- function() {
  set.seed(1)
  fits <- lapply(posteriors, function(arguments) do.call(learn, arguments))
  prior <- hiw(cycle, 4, spread)
  covariance_prior <- cov_wishart(star, spread)
  gaussian <- fit_concentration(flowers, cycle)
  skewed <- fit_skew_normal(faithful[1:60, ], penalty = TRUE)
  c(fits, list(
    continued = update(fits$missing, iter = 20),
    posterior_summary = summary(fits$enumerated),
    skew_posterior_summary = summary(fits$skew_normal),
    temporal_summary = summary(fits$lags), group_summary = summary(fits$groups),
    graph_table = top_graphs(fits$enumerated, 3), group_graphs = best_graph(fits$groups),
    fit_check = check_fit(fits$chain), node_clusters = node_clusters(fits$chain, draws = 20),
    group_clusters = node_clusters(fits$groups, draws = 10),
    prior_sensitivity = prior_sensitivity(fits$enumerated, delta = 5, edge_prior = c(0.2, 0.5)),
    ugraph = cycle, cov_data = cov_data(cov(flowers), 50), beta_bernoulli = beta_bernoulli(1, 4),
    hiw = prior, scaled_hiw = hiw(cycle, 3, "variances"), partial_matrix = prior$D,
    log_estimate = log_constant(hiw(cbind(1:6, c(2:6, 1)))),
    entry_table = summary(prior, nsim = 200), cov_wishart = covariance_prior,
    covariance_draws = rcovwishart(8, covariance_prior), hasse_diagram = hasse_diagram(star),
    gaussian_fit = gaussian, gaussian_summary = summary(gaussian),
    gaussian_covariates = fit_concentration(species, cycle, covariates = ~Species),
    searched = select_graph(provinces, "covariance", "bic", covariates = bent),
    esn = esn(c(a = 0, b = 1), toeplitz(c(1, 0.5)), c(2, -1), -0.5), skew_normal_fit = skewed,
    skew_summary = summary(skewed), tau_profile = profile(skewed),
    skew_fit_covariates = fit_skew_normal(two_species, star, 0, by_species, penalty = TRUE),
    skew_searched = select_graph(trees, "skew_normal", "bic", penalty = TRUE),
    marked_graph = marked_graph(star, 2:3), skew_patterns = skew_patterns(star),
    skew_factorisation = skew_factorisation(star, clique = 1:2)
  ))
}

# Later releases may add columns and attributes, so these two keep only what is named.
pick <- function(table, ...) {
  stopifnot(c(...) %in% names(table))
  lapply(stats::setNames(nm = c(...)), function(name) table[[name]])
}
bare <- function(x) {
  list(values = c(x), labels = unname(dimnames(x)), mcse = c(attr(x, "mcse")))
}
interval <- c("estimate", "lower", "upper")

# A few draws of each chain show their order, and the means show all the others.
read_draws <- function(draws) {
  values <- unclass(draws)
  list(dim(values), c(values[c(1, 7, nrow(values)), , ]), apply(values, 3, mean))
}

read_edges <- function(table) {
  edges <- pick(table, "from", "to", "probability", "mcse", "bayes_factor", interval)
  # One large factor would hide a change in all the others.
  edges$bayes_factor <- log(edges$bayes_factor)
  edges
}

read_estimates <- function(fit, type) {
  keys <- switch(type,
    xi = , alpha = "variable", covariates = c("term", "variable"),
    temporal = c("from", "to", "lag"), c("from", "to")
  )
  list(bare(coef(fit, type)), pick(confint(fit, type = type), keys, interval, "sd", "mcse"))
}

# Consecutive rows, so that the later ones have a past, with a value that cannot be conditioned on.
read_predictions <- function(fit, data) {
  rows <- if (is.data.frame(data)) data[1:4, ] else flowers[1:4, ]
  variables <- rownames(as.matrix(fit))
  rows[4, variables[2]] <- NA
  predicted <- predict(fit, rows, vars = variables[1], level = 0.9)
  lapply(pick(predicted, interval, "sd"), c)
}

read_posterior <- function(fit, arguments, is_ranked) {
  is_skewed <- identical(arguments$model, "skew_normal")
  has_lags <- !is.null(arguments$lags)
  types <- c(
    "partial_correlation", "precision", "covariance", "correlation",
    if (is_skewed) c("xi", "Omega", "alpha"), if (!is.null(arguments$covariates)) "covariates",
    if (has_lags) "temporal"
  )
  variables <- rownames(edge_probs(fit))
  edges <- as.data.frame(fit)
  total <- function(draw) c(size = sum(abs(draw$partial_correlation)), sum = sum(draw$covariance))
  list(
    probabilities = bare(edge_probs(fit)), edges = read_edges(edges), n = nobs(fit),
    diagnostics = if (arguments$method == "mcmc") pick(edges, "rhat", "ess"),
    estimates = lapply(stats::setNames(nm = types), read_estimates, fit = fit),
    matrix = c(as.matrix(fit, threshold = 0.5)),
    best = list(as.matrix(best_graph(fit, "median")), as.matrix(best_graph(fit, "fdr", 0.1))),
    top = top_graphs(fit, 2)$probability,
    strength = pick(node_strength(fit), "variable", interval, "sd"),
    centrality = pick(
      node_centrality(fit, measures = c("expected_influence", "degree", "predictability")),
      "variable", "measure", interval, "mcse"
    ),
    draws = read_draws(posterior::as_draws_array(fit, "precision", utils::head(variables, 5))),
    mapped = read_draws(map_draws(fit, total)),
    temporal = if (has_lags) {
      pick(
        as.data.frame(fit, type = "temporal"),
        "from", "to", "lag", "probability", interval, "standardised", "mcse"
      )
    },
    skewed = if (is_skewed) list(fit$skewed, fit$skewed_mcse),
    weights = if (identical(arguments$tails, "t")) weights(fit),
    imputed = if (is.data.frame(arguments$data) && anyNA(arguments$data)) {
      lapply(imputations(fit, 2), pick, variables)
    },
    predicted = if (!is_ranked) read_predictions(fit, arguments$data)
  )
}

read_differences <- function(table) {
  pick(table, "from", "to", "first", "second", "probability", interval, "mcse", "verdict")
}

read_groups <- function(fit, arguments, is_ranked) {
  changes <- differences(fit)
  labels <- stats::setNames(nm = names(fit))
  list(
    own = lapply(labels, function(label) read_posterior(fit[[label]], arguments, is_ranked)),
    n = nobs(fit), edges = pick(as.data.frame(fit), "group", "from", "to", "probability"),
    differences = read_differences(changes),
    overall = pick(attr(changes, "overall"), "differing", "none", "strength", "strength_lower"),
    centrality = pick(
      node_centrality(fit, measures = c("strength", "predictability"), compare = "groups"),
      "variable", "measure", "first", "second", interval, "greater"
    )
  )
}

read_likelihood_fit <- function(fit, data) {
  list(
    bare(coef(fit)), bare(vcov(fit)), c(logLik(fit)), BIC(fit), nobs(fit), c(as.matrix(fit)),
    as.matrix(ugraph(fit)), read_predictions(fit, data)
  )
}

read_clusters <- function(clusters) pick(clusters, "membership", "together", "stability", "draws")

# What a user reads from those objects without drawing random numbers.
read_objects <- function(x) {
  read <- function(name) {
    reader <- if (is.null(posteriors[[name]]$groups)) read_posterior else read_groups
    reader(x[[name]], posteriors[[name]], name %in% with_ranks)
  }
  fitted_to <- list(
    gaussian_fit = flowers, gaussian_covariates = species, searched = provinces,
    skew_normal_fit = faithful, skew_fit_covariates = two_species, skew_searched = trees
  )
  components <- function(graph) igraph::components(graph)$membership
  c(
    lapply(stats::setNames(nm = names(posteriors)), read),
    Map(read_likelihood_fit, x[names(fitted_to)], fitted_to),
    list(
      continued = read_posterior(x$continued, posteriors$missing, FALSE),
      summaries = list(
        read_edges(x$posterior_summary$edges), x$graph_table$probability,
        pick(x$skew_posterior_summary$skewed, "probability", "mcse", "alpha"),
        pick(x$temporal_summary$temporal, "from", "to", "lag", "probability"),
        read_differences(x$group_summary$differences)
      ),
      group_graphs = pick(as.data.frame(x$group_graphs), "group", "from", "to"),
      checks = pick(x$fit_check, "check", "variables", "observed", "lower", "upper", "flagged"),
      clusters = list(
        read_clusters(x$node_clusters), read_clusters(x$group_clusters[["setosa"]]),
        read_clusters(node_clusters(x$chain, components, draws = 10))
      ),
      bridges = pick(
        node_centrality(x$chain, c(1, 1, 2, 2), measures = "bridge_strength"), "variable", interval
      ),
      sensitivity = list(
        pick(x$prior_sensitivity, "from", "to", "probability", "lowest", "highest", "verdict"),
        c(attr(x$prior_sensitivity, "probabilities"))
      ),
      igraph = igraph::E(igraph::as.igraph(x$chain))$weight,
      searches = list(x$searched$search$value, x$skew_searched$search$value),
      graph = as.matrix(x$ugraph), D = as.matrix(x$partial_matrix),
      evidence = log_evidence(x$hiw, x$cov_data)$estimate,
      scaled_evidence = log_evidence(x$scaled_hiw, flowers)$estimate,
      covariance_mean = c(mean(update(x$cov_wishart, flowers))),
      prior = c(edge_probs(learn(flowers, edge_prior = x$beta_bernoulli))),
      esn = list(mean(x$esn), vcov(x$esn))
    )
  )
}

# The same through the generics of suggested packages, which may not be installed.
read_with <- list(
  generics = function(x) {
    tidied <- c(
      "enumerated", "chain", "all_covariance", "skew_normal", "all_rows", "groups",
      "gaussian_covariates", "skew_fit_covariates"
    )
    lapply(x[tidied], function(fit) {
      table <- generics::tidy(fit, conf.int = TRUE, conf.level = 0.9)
      error <- if (inherits(fit, "skew_normal_fit")) "statistic" else "std.error"
      pick(table, "term", "estimate", error, "conf.low", "conf.high")
    })
  },
  loo = function(x) {
    refused <- c(with_ranks, "from_cov_data", "prior_only", "subject", "lags", "all_rows", "groups")
    fits <- c(x[setdiff(names(posteriors), refused)], list(setosa = x$groups[["setosa"]]))
    # With so few draws, loo warns that some rows are too influential.
    lapply(fits, function(fit) unname(suppressWarnings(loo::loo(fit))$pointwise[, "elpd_loo"]))
  }
)

# Results that are exact, to within the tolerance of an iteration.
exact_answers <- function() {
  d <- esn(c(a = 0, b = 1, c = 2), toeplitz(c(1, 0.5, 0.25)), c(2, -1, 0), -0.5)
  K <- solve(pd_complete(cov(flowers), cycle))
  exactly <- function(...) edge_probs(learn(..., method = "enumerate", iter = 20))
  fixed <- learn(flowers, method = "enumerate", delta = 4, D = spread, edge_prior = 0.3)
  list(
    probabilities = lapply(FUN = c, list(
      exactly(flowers), exactly(trees), exactly(flowers, effect_size = 0.25),
      exactly(species, covariates = ~Species), exactly(monthly, subject = "month"),
      exactly(provinces, "covariance", graphs = "homogeneous", covariates = bent)
    )),
    factors = log(as.data.frame(learn(flowers, method = "enumerate"))$bayes_factor),
    evidence = top_graphs(fixed, 5)$log_evidence, compared = compare_graph(fixed, cycle)$f1,
    constant = log_constant(hiw(cycle, 3, diag(4)))$estimate,
    densities = c(
      dgwishart(K, cycle, 3, diag(4), log = TRUE), dhiw(solve(K), cycle, 3, diag(4), log = TRUE),
      dcovwishart(solve(spread), cov_wishart(star, spread), log = TRUE, of = "precision")
    ),
    marginal = as.matrix(marginal(update(hiw(star, 3, spread), flowers), 1:2)$D),
    isserlis = isserlis(cov(flowers), cycle), triangular = triangular_complete(chol(K), cycle),
    graphs = list(
      as.matrix(chordal_cover(cycle)), is_decomposable(cycle), is_homogeneous(star),
      is_collapsible(cycle, 1:2), perfect_order(star), prime_components(cycle),
      as.matrix(selection_graph(~ h * (a + b) + b * c, hidden = "h"))
    ),
    fits = list(
      fit_concentration(species, cycle, covariates = ~Species)$Sigma,
      fit_covariance(species, cycle, covariates = ~Species)$Sigma,
      as.matrix(ugraph(select_graph(provinces, "concentration", "bic", covariates = bent))),
      c(logLik(fit_skew_normal(two_species, star, covariates = ~Species, penalty = TRUE)))
    ),
    skew_normal = list(
      desn(1:3, d), c(pesn(1:3, d)), c(pesn(0.5, 0, 1, 2, -1, lower.tail = FALSE)), mardia(d),
      cumulants(d, 2, at = c(0.1, 0, -0.1)), mean(affine(d, diag(3)[1:2, ])),
      mean(conditional(d, c(a = 1))), local_dependence(d, 1:3),
      delta_to_alpha(alpha_to_delta(d$alpha, d$Omega), d$Omega),
      do.call(esn_from_gaussian, generating_gaussian(d))$alpha
    )
  )
}

# Results with a Monte Carlo error below 0.01.
sampled_answers <- function() {
  set.seed(1)
  average <- function(draws) apply(draws, 1:2, mean)
  sampled <- function(name) {
    arguments <- posteriors[[name]]
    arguments[c("warmup", "iter", "thin")] <- list(500, 1000, 10)
    as.data.frame(do.call(learn, arguments))$probability
  }
  models <- c("all_covariance", "skew_normal", "tails", "all_rows", "groups")
  c(lapply(stats::setNames(nm = models), sampled), list(
    draws = c(
      average(rgwishart(4000, cycle, 20, 20 * diag(4))),
      average(rhiw(4000, cycle, 20, 20 * diag(4))), colMeans(resn(40000, 0, 1, 2))
    ),
    simulated = dim(simulate_data(cycle, 10))
  ))
}

# The runs that the files NAME.checkpoint hold. Each was broken off after so many `steps` of its
# `stage`, when each chain had at least `kept` draws. `run` takes the path and the saved objects.
unfinished <- function(name, ..., stage = "sampling", steps = 500, kept = 12) {
  arguments <- utils::modifyList(posteriors[[name]], list(...))
  run <- function(path, x) do.call(learn, c(arguments, list(checkpoint = path)))
  list(run = run, stage = stage, steps = steps, kept = kept)
}
checkpoints <- list(
  latent = unfinished("ordinal"),
  groups = unfinished("latent_groups"),
  rows = unfinished("all_rows"),
  skew_normal = unfinished("skew_covariates"),
  edge_by_edge = unfinished("edge_by_edge", steps = 420, kept = 5),
  weighing = unfinished("missing", stage = "weighing", steps = 1, kept = 40),
  weighing_groups = unfinished("groups", stage = "weighing", steps = 3, kept = 40),
  update = list(
    run = function(path, x) update(x$factor_covariate, iter = 40, checkpoint = path),
    stage = "sampling", steps = 300, kept = 52
  )
)
