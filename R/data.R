#' Anxiety and anger in 684 students
#'
#' The covariances of four questionnaire scores: anxiety and anger, each as a passing state and as a
#' lasting trait. They are the classic case of data that call for a graph that is not decomposable,
#' the cycle that joins each score to those that share its emotion or its duration.
#'
#' @format A symmetric 4 x 4 numeric matrix with the rows and columns `state_anxiety`,
#'   `state_anger`, `trait_anxiety` and `trait_anger`. Pass it to [cov_data()] with `n = 684`.
#' @source Cox, D. R. and Wermuth, N. (1993). Linear dependencies represented by chain graphs.
#'   *Statistical Science* 8, 204-218. The values are as printed in A. Roverato's working paper of
#'   2000 on the hyper inverse Wishart distribution for non-decomposable graphs.
#' @examples
#' fit <- learn_graph(cov_data(anxiety, n = 684))
#' best_graph(fit)
"anxiety"
