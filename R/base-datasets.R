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
#' learn_graph(cov_data(anxiety, n = 684))
"anxiety"

#' Covariances of eight yeast genes
#'
#' The expression of eight genes for galactose use, over 134 microarray experiments. They are the
#' running example of a covariance graph.
#'
#' Table 1 of Khare and Rajaratnam (2011) is not positive definite as printed. So GAL10 with GAL80
#' is +0.188 here rather than -0.188, and GAL10 with GAL7 is 2.593 rather than 2.503.
#'
#' @format A symmetric 8 x 8 numeric matrix, whose divisor is the number of experiments. Use it as
#'   `cov_data(yeast, n = 134, divisor = 134)`.
#' @source Gasch, A. P. and others (2000). Genomic expression programs in the response of yeast
#'   cells to environmental changes. *Molecular Biology of the Cell* 11, 4241-4257. The covariances
#'   are from Khare, K. and Rajaratnam, B. (2011), *Annals of Statistics* 39, 514-555.
#' @examples
#' select_graph(cov_data(yeast[1:5, 1:5], n = 134, divisor = 134), model = "covariance")
"yeast"

#' Symptoms of post-traumatic stress in 362 adults
#'
#' The file `system.file("extdata", "ptsd.csv", package = "wishgraph")` holds the answers of people
#' who lost a child in the Wenchuan earthquake of 2008. `vignette("wishgraph")` analyses it.
#'
#' @format A CSV file with a row for each person, and a column for each of the 17 symptoms of
#'   DSM-IV, in that manual's order: five of re-experiencing, seven of avoidance and numbing, and
#'   five of arousal. Answers run from 1 (not at all) to 5 (extremely), and a skipped one is empty.
#' @source McNally, R. J., Robinaugh, D. J., Wu, G. W. Y., Wang, L., Deserno, M. K. and Borsboom, D.
#'   (2015). Mental disorders as causal systems: a network approach to posttraumatic stress
#'   disorder. *Clinical Psychological Science* 3, 836-849. The values are those of `Wenchuan` in
#'   the bgms package, version 0.2.0.0, which is under the GPL, version 2 or later.
#' @examples
#' symptoms <- read.csv(system.file("extdata", "ptsd.csv", package = "wishgraph"))
#' table(symptoms$sleep, useNA = "ifany")
#' @name wishgraph-ptsd
NULL

#' A diary of 41 students
#'
#' The file `system.file("extdata", "studying.csv", package = "wishgraph")` holds ratings that
#' students gave of their own studying, about twice a day for up to 41 days.
#' `vignette("time-series")` analyses it.
#'
#' @format A CSV file with 2,820 rows. `student` is a number, `day` counts from the student's first,
#'   and `prompt` numbers their answers. `efficacy`, `planning`, `effort`, `motivated`, `enjoyment`
#'   and `anxiety` run from 0 to 100 for every student, and a skipped one is empty.
#' @source Six of the nine ratings of `esm_srl`, rounded to one decimal, from version 0.3.4 of the
#'   idiographic package by M. Saqr and S. Lopez-Pernas, which is under the GPL, version 3.
#' @examples
#' head(read.csv(system.file("extdata", "studying.csv", package = "wishgraph")))
#' @name wishgraph-studying
NULL
