# Skew-normal graphs: concentration graphs with one more, hidden, variable. R/model-concentration.R
# explains the entries, and R/posterior-skew.R reads the draws.
skew_normal_model <- utils::modifyList(concentration_model, list(
  name = "skew_normal", label = "skew-normal", family = "skew_normal",
  inverse = c("covariance", "correlation", "Omega"), vectors = c("xi", "alpha"),
  hidden = "the hidden variable",

  chain_only = "`model = \"skew_normal\"`",
  check_data = function(data) check_skewable(data),
  check_rows = function(refuse, data) {
    refuse(
      c("subject", "lags", "tails", "groups"), "`model = \"skew_normal\"`",
      "Use `model = \"concentration\"`, in which `margins = \"rank\"` allows skewed margins."
    )
  },

  max_chain_size = 200L, default_thin = c(4, 2, 2, 3, 2, 1, 1),
  default_goal = list(se = 0.01, cheap_se = 0.002),
  sweep_work = function(size, degree) 2 * concentration_model$sweep_work(size + 1, degree),
  row_work = function(size) 15 + 3 * size,
  has_closed_complete_graph = FALSE,

  shown_draws = function(draws) without_hidden(draws),
  inverse_draws = function(draws, type) skewed_inverse_draws(draws, type),
  inflation_draws = function(draws) skewed_inflation_draws(draws),
  square_draws = function(draws, model) skewed_square_draws(draws, model),
  rival_log_odds = function(fit) skewed_rival_log_odds(fit),
  predict = function(...) predict_skewed(...),
  remark = "Partial correlations are those of the scale matrix Omega.",
  modes_advice = paste(
    "If that does not help, the data are skewed in several separate ways, and a skew-normal",
    "distribution can follow only one. Transform the most skewed variables, or use",
    "`model = \"concentration\"` with `margins = \"rank\"`."
  )
))

check_skewable <- function(data) {
  if (is.null(data$values)) {
    abort(
      "data", "`model = \"skew_normal\"` needs the rows of `data`: covariances say nothing of ",
      "skewness."
    )
  }
  if (any(is_ranked(data))) {
    abort(
      "data", "`model = \"skew_normal\"` cannot take ordinal, binary or ranked columns, and ",
      "`data` has ", list_of(column_names(data, which(is_ranked(data)))), ". Ranks say nothing ",
      "of skewness. Leave those columns out, or use `model = \"concentration\"`, in which ",
      "`margins = \"rank\"` allows any margins."
    )
  }
}
