# Tables that people have, each with its true graph, any further `arguments`, and the `remedy` that
# an expert would add.

on_path <- function(n, size = 10, rho = 0.6) gaussian_rows(n, decaying(size, rho))

is_next <- function(size) abs(outer(seq_len(size), seq_len(size), "-")) == 1

as_ratings <- function(scores, shares) apply(scores, 2, findInterval, stats::qnorm(shares)) + 1

autoregressive <- function(innovations, slope, discarded = 100) {
  apply(innovations, 2, stats::filter, slope, "recursive")[-seq_len(discarded), ]
}

# People whose networks scatter about a path.
unlike_people <- function(people = 40, days = 100, size = 10) {
  networks <- stats::rWishart(people, 25, decaying(size, 0.6) / 25)
  rows <- do.call(rbind, lapply(asplit(networks, 3), gaussian_rows, n = days))
  data.frame(rows, id = rep(seq_len(people), each = days))
}

two_scales <- function(n, between, items = 6, within = 0.81) {
  blocks <- kronecker(matrix(c(within, between, between, within), 2), matrix(1, items, items))
  gaussian_rows(n, blocks + diag(1 - within, 2 * items))
}

table_case <- function(data, remedy = list(), truth = is_next(10), ...) {
  list(data = data.frame(data), remedy = remedy, truth = truth, arguments = list(...))
}

by_rank <- list(margins = "rank")

ordinary_tables <- list(
  skewed_columns = function() {
    x <- on_path(2000, rho = 0.8)
    x[, 2 * 1:4] <- exp(x[, 2 * 1:4] / 2)
    table_case(x, by_rank)
  },
  floors_and_ceilings = function() {
    x <- on_path(500)
    at_floor <- as_ratings(x, c(0.6, 0.8, 0.9, 0.96))
    table_case(ifelse(col(x) %% 2 == 1, at_floor, as_ratings(x, c(0.04, 0.1, 0.2, 0.4))), by_rank)
  },
  zeros_and_ones = function() table_case(1 * (on_path(4000) > 1), by_rank),
  heavy_tails = function() {
    table_case(on_path(500) / sqrt(stats::rchisq(500, 4) / 4), list(tails = "t"))
  },
  one_wild_row = function() {
    table_case(replace(on_path(200), cbind(40, c(2, 5, 9)), 14), list(tails = "t"))
  },
  series = function() {
    table_case(autoregressive(on_path(500), 0.9), list(design_effect = 1.81 / 0.19))
  },
  short_series = function() {
    table_case(autoregressive(on_path(135, 8, 0), 0.8), truth = matrix(FALSE, 8, 8))
  },
  random_walks = function() {
    table_case(apply(on_path(300, 8, 0), 2, cumsum), truth = matrix(FALSE, 8, 8))
  },
  people_unnamed = function() {
    table_case(on_path(40)[rep(1:40, each = 10), ] + on_path(400), list(design_effect = 3.25))
  },
  unlike_people = function() table_case(unlike_people(), list(design_effect = 5), subject = "id"),
  covariance_path = function() {
    x <- gaussian_rows(2000, diag(8) + 0.4 * is_next(8))
    table_case(x, list(graphs = "all"), is_next(8), model = "covariance")
  },
  two_scales = function() {
    table_case(two_scales(100, 0.4), list(graphs = "all"), diag(12) == 0, model = "covariance")
  },
  sorted_by_total = function() {
    x <- on_path(150)
    table_case(x[order(rowSums(x)), ])
  }
)

# The numbers of `false` edges above 0.5, of `certain` ones above 0.9, and of `missed` ones.
edge_errors <- function(case, learn = learn_graph, ...) {
  fit <- hushed(do.call(learn, c(list(case$data), case$arguments, list(...))))
  probabilities <- edge_probs(fit)
  c(
    false = sum(probabilities > 0.5 & !case$truth),
    certain = sum(probabilities > 0.9 & !case$truth),
    missed = sum(probabilities <= 0.5 & case$truth)
  ) / 2
}

# Whether random halves of the people in `data` are said to differ.
do_halves_differ <- function(data, ...) {
  people <- unique(data$id)
  data$half <- data$id %in% sample(people, length(people) / 2)
  found <- differences(hushed(learn_graph(data, groups = "half", subject = "id", ...)))
  any(found$verdict == "different") || attr(found, "overall")$none < 0.1
}

# For one table from a path: whether three tests of true hypotheses reject at 5%, and the shares of
# 95% intervals that cover.
judged_fit <- function(model, size, n, nu, ...) {
  sign <- if (model == "covariance") 1 else -1
  truth <- diag(size) + 0.4 * sign * is_next(size)
  x <- gaussian_rows(n, if (model == "covariance") truth else solve(truth))
  if (is.finite(nu)) x <- x / sqrt(stats::rchisq(n, nu) / (nu - 2))
  fit_to <- function(graph) {
    hushed((if (model == "covariance") fit_covariance else fit_concentration)(I(x), graph, ...))
  }
  fit <- fit_to(is_next(size))
  larger <- fit_to(replace(is_next(size), cbind(c(1, 3), c(3, 1)), TRUE))
  edges <- summary(larger)$edges
  values <- c(diag(truth), rep(0.4 * sign, size - 1))
  covers <- confint(fit)[, 1] < values & values < confint(fit)[, 2]
  c(
    graph = anova(fit)[["Pr(>Chi)"]] < 0.05, nested = anova(fit, larger)[2, "Pr(>Chi)"] < 0.05,
    edge = edges$p_value[edges$from == 1 & edges$to == 3] < 0.05,
    diagonal = mean(covers[seq_len(size)]), edges = mean(covers[-seq_len(size)])
  )
}
