#' Enumeration, the Markov chain and long runs
#'
#' Up to 6 variables, [learn_graph()] scores every graph where [the model][wishgraph-rows] allows
#' it. Probabilities then have errors of at most 0.0005, and estimates come from `iter * chains`
#' independent draws. Otherwise several chains run, on up to [25,000 variables][wishgraph-wide].
#' They need a diagonal `D`, except over homogeneous graphs for complete normal rows without lags.
#'
#' @section The length of a run:
#' By default each chain keeps from 2,500 draws down to 100 as the variables grow, thinned by up to
#' 25, after a warm-up of a tenth as many sweeps and at least 100. The run then doubles until no
#' edge has a Monte Carlo error above 0.005 (0.01 with lags or skew-normal graphs), unless that
#' would take over a minute or two of one core. With `target_se`, it doubles up to 8 times, or to 20
#' million numbers in exactly weighted draws, and warns if that is not enough.
#'
#' `iter` or `thin` fixes the length, and `iter` alone keeps every sweep. Edge probabilities use all
#' sweeps, but estimates, intervals and exact weights use only those kept. A warning says when the
#' chains disagree (R-hat above 1.05) or are too short (an effective size below 100, or an error
#' above 0.05).
#'
#' @section The correction:
#' A learned [mixture of sizes][wishgraph-priors] needs none. Under a Wishart prior, the chain
#' approximates the normalising constant. With `correction = "none"`, an edge's
#' probability is then off by up to about 0.015 on `mtcars`, and can be further off on large graphs.
#' `"exact"` weights the draws to remove that bias. On large graphs with many cycles the weights are
#' slow and noisy, and over an hour's work on them is refused.
#'
#' `"auto"` is exact up to 12 variables. Beyond that it corrects *edge by edge*, and prints an
#' estimated bound on the bias left, which is usually below 0.01 and does not fall in a longer run.
#' With `delta` below 1, it is exact up to 30 variables, and beyond that warns and corrects nothing.
#'
#' @section Long runs:
#' An interactive session shows the time left; the option `wishgraph.progress` turns that on or off.
#' An interrupt stops the run promptly. Under a [future::plan()], the workers share out the chains,
#' and need wishgraph installed. Each keeps to its cores, and the result is the same as on threads.
#'
#' With `checkpoint`, the chains are saved about once a second (the option
#' `wishgraph.step_seconds`), or less often if they are large. Repeat the call to resume a killed
#' run, with the result that it would have had. The file is kept at the end, and enumeration writes
#' none. One that is damaged, or from other data or settings, is an error and is never overwritten.
#' As with [readRDS()], reading one can run code, so use only files that you trust.
#' @name wishgraph-chain
NULL
