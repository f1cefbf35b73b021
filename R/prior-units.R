# The scale of an hiw() or cov_wishart() prior, against the units of the data.
#
# Such an object may have a `scale_rule`: "variances" if its scale is to come from the data, or
# "given" if the user chose the identity. An identity without a rule is the default, which also
# gives way to the data's scale.

with_scale_rule <- function(prior, given) {
  prior$scale_rule <- if (identical(given, "variances")) {
    given
  } else if (!is.null(given) && has_identity_scale(prior)) {
    "given"
  }
  prior
}

scale_name <- function(prior) if (inherits(prior, "hiw")) "D" else "U"

has_identity_scale <- function(prior) {
  if (inherits(prior, "hiw")) {
    all(prior$D$diagonal == 1, prior$D$edges == 0)
  } else {
    all(prior$U == diag(nrow(prior$U)))
  }
}

awaits_data <- function(prior) identical(prior$scale_rule, "variances")

check_has_scale <- function(prior, arg) {
  if (awaits_data(upgraded(prior, arg))) {
    abort(
      "argument", "`", scale_name(prior), " = \"variances\"` takes its scale from data, and `", arg,
      "` has seen none. Use update() or log_evidence(), or give a matrix."
    )
  }
  prior
}

has_default_scale <- function(prior) is.null(prior$scale_rule) && has_identity_scale(prior)

# Beyond this many variables, the default is the variances, which need no matrix of them all.
max_capped_size <- 2000L

# The prior as it meets `data`, from read_sample(), in which its variables are at `positions`. No
# scale depends on the graph, so the evidence for different graphs is comparable.
prior_for_data <- function(prior, data, positions) {
  if (awaits_data(prior) || has_default_scale(prior)) {
    is_capped <- !awaits_data(prior) && data$size %in% 2:max_capped_size
    variances <- (data$squares / data$df * if (is_capped) capped_shares(data) else 1)[positions]
    if (inherits(prior, "hiw")) prior$D$diagonal <- variances else diag(prior$U) <- variances
    prior$scale_rule <- NULL
  }
  prior
}
