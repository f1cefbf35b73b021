# Correlation matrices that are singular or nearly so.

# Predictors that leave less than this share of a variance are passed over: the column is a copy or
# a sum of them, or fits a few rounded values by luck, and so small a D is singular to the chain.
identity_share <- 1e-6

# The ridge exceeds the rounding that cov_data() accepts, so singular correlations have an inverse.
ridged_inverse <- function(correlations) {
  core(core_inverse(correlations + diag(2e-8, nrow(correlations))), arg = "data")
}

# Beyond this many columns, a matrix of them all is formed only if the fit needs it anyway.
max_joint_size <- 200L
