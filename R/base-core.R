# Calls into the C++ core.

# For each kind of Failure in the core: the class of the error, and its message given the argument
# and the variables at fault.
core_messages <- list(
  no_completion = c("not_positive_definite", paste(
    "`{arg}` has no positive definite completion: no positive definite matrix agrees with it on",
    "{variables}. Check its entries on the diagonal and the edges among these."
  )),
  completion_not_found = c("not_positive_definite", paste(
    "No positive definite completion of `{arg}` was found on {variables}. Either there is none, or",
    "it is too nearly singular for a prime component this large."
  )),
  singular = c("not_positive_definite", paste(
    "`{arg}` is singular to within rounding on {variables}. Remove variables that others",
    "determine, or use a prior `D` on the scale of the data."
  )),
  completion_too_large = c("limit", paste(
    "The prime component with {variables} has more than 5,000 vertices, the limit for an",
    "incomplete one unless `{arg}` is diagonal."
  )),
  isserlis_too_large = c("limit", paste(
    "The prime component with {variables} has more than 5,000 vertices and edges, the limit for",
    "its Isserlis determinant. The constant and density of the precision matrix need none."
  )),
  sampler_too_large = c("limit", paste(
    "The prime component with {variables} has too much fill-in for the sampler: the limit is",
    "15 million products for each draw. Use a sparser graph, or `chordal_cover()`."
  )),
  exact_hopeless = c("hopeless", paste(
    "Exact draws would take too long: almost every proposal is rejected on the prime component",
    "with {variables}. Use `method = \"auto\"` for a thinned Gibbs chain, or ask for fewer draws."
  )),
  chain_breakdown = c("not_positive_definite", paste(
    "The Markov chain met a matrix that is singular to within rounding, at {variables}. This comes",
    "of columns in `{arg}` that copy or sum others, or of a `delta` far below 1."
  )),
  too_dense = c("limit", paste(
    "The graph of `{arg}` is too dense for so many variables, and a run would take many hours.",
    "That mostly comes of batches or other causes that move many variables together: take those",
    "out with `hidden = \"auto\"` or `covariates`. Or else select at most 2,000 variables, or ask",
    "for fewer edges, as with `edge_prior = 1e-6`."
  )),
  singular_gibbs = c("not_positive_definite", paste(
    "The Gibbs sampler met a matrix that is singular to within rounding, at {variables}. This",
    "comes of an `alpha` that is barely large enough, or of a `U` that is nearly singular."
  )),
  no_maximum = c("no_maximum", paste(
    "The maximum-likelihood estimate does not exist: on {variables}, the likelihood grows without",
    "bound towards a singular matrix. Use more rows or a sparser graph, remove collinear",
    "variables, or use a prior."
  )),
  no_homogeneous_graph = c("argument", paste(
    "No homogeneous graph has the edges that `edge_prior` forces without one that it forbids,",
    "among {variables}. Allow more edges."
  )),
  singular_draw = c("not_positive_definite", paste(
    "A draw of the precision matrix is singular to within rounding, so it has no inverse. This is",
    "common with `delta` far below 1: raise `delta`, or use `rgwishart()`."
  )),
  damaged = c("argument", "`{arg}` has been altered by hand. Make it again with its constructor.")
)

# Returns the result of a call into the core, or turns its failure into an error. `graph` is
# anything with the variables' `names`.
core <- function(result, graph = NULL, arg = "graph") {
  if (!inherits(result, "core_failure")) {
    return(result)
  }
  entry <- core_messages[[result$kind]]
  variables <- "these variables"
  if (length(result$vertices) > 0L) variables <- list_of(ids_of(graph$names, result$vertices))
  message <- gsub("{arg}", arg, entry[2L], fixed = TRUE)
  abort(entry[1L], gsub("{variables}", variables, message, fixed = TRUE))
}

# The root of the core's random streams, from R's generator.
draw_seed <- function() floor(stats::runif(2L) * 2^32)

constant_methods <- c("closed form", "quadrature", "Monte Carlo")

# Evaluates `code` after set.seed(seed), and leaves the user's stream as it was. `...` is for
# set.seed().
with_seed <- function(seed, code, ...) {
  if (is.null(seed)) {
    return(code)
  }
  seed <- check_count(seed, "seed", least = -.Machine$integer.max)
  saved <- globalenv()[[".Random.seed"]]
  kinds <- RNGkind()
  on.exit(
    if (is.null(saved)) {
      suppressWarnings(do.call(RNGkind, as.list(kinds)))
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", saved, envir = globalenv()) # nolint: object_name_linter.
    }
  )
  set.seed(seed, ...)
  code
}

# For what is to be the same on every call, whatever the user's generator.
with_fixed_stream <- function(code) {
  with_seed(1L, code, "Mersenne-Twister", "Inversion", "Rejection")
}

# The result of a simulate() method, with the attribute that ?simulate describes.
as_simulated <- function(seed, code) {
  if (is.null(seed) && is.null(globalenv()[[".Random.seed"]])) stats::runif(1L)
  state <- globalenv()[[".Random.seed"]]
  if (!is.null(seed)) state <- structure(seed, kind = as.list(RNGkind()))
  `attr<-`(with_seed(seed, code), "seed", state)
}

# Normal values that are the same in every call. They run backwards, or data that were simulated
# from the same seed would repeat them.
fixed_noise <- function(count, skipped = 0L) {
  rev(with_fixed_stream(stats::rnorm(count + skipped)))[seq_len(count)]
}
