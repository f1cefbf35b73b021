#' Marginals, conditionals and affine maps of the extended skew-normal distribution
#'
#' Each is again extended skew-normal. Only conditioning changes `tau`.
#'
#' @inheritSection esn Parameterisation
#' @param object,d An [esn()].
#' @param vars A character or numeric vector: the names or numbers of the variables to keep.
#' @param given A numeric vector or list of the values to condition on: named, or with an element
#'   for every variable and `NA` for those that stay free. Variables without names go by number, or
#'   by `"V1"`, `"V2"` and so on.
#' @param A A numeric matrix with linearly independent rows and a column for each variable, or a
#'   numeric vector for one row. Its row names name the result.
#' @param b A numeric vector with an element for each row of `A`, or one number.
#' @param ... Unused; an unknown argument is an error.
#' @return An [esn()]; for `affine()`, the distribution of `A %*% y + b`.
#' @inherit esn references
#' @examples
#' d <- fit_skew_normal(airquality[c("Wind", "Temp")])$distribution
#' marginal(d, "Temp")
#' conditional(d, c(Wind = 5))
#' affine(d, rbind(Celsius = c(0, 5 / 9)), b = -160 / 9)
#' @export
conditional <- function(d, given) {
  y <- read_given(given, check_esn(d))
  free <- which(is.na(y))
  if (length(free) == 0L) abort("argument", "`given` fixes every variable. Leave one free.")
  parts <- conditional_parts(d, free, rbind(y[-free] - d$xi[-free]))
  new_esn(d$xi[free] + parts$shifts, parts$Omega, parts$alpha, parts$taus, names(d$xi)[free])
}

# A value for every variable, NA for those that are free.
read_given <- function(given, d) {
  check_given(given, "given")
  size <- length(d$xi)
  given <- unlist(given)
  if (!(is.numeric(given) || all(is.na(given))) || any(is.infinite(given))) {
    refuse(given, "given", "finite numbers")
  }
  if (is.null(names(given))) {
    if (length(given) != size) {
      refuse(given, "given", paste("named, or of length", size, "with NA for the free variables"))
    }
    return(as.double(given))
  }
  labels <- names(given)
  if (is.null(names(d$xi))) labels <- sub("^([0-9])", "V\\1", labels)
  replace(
    rep(NA_real_, size), select_variables(labels, "given", default_names(names(d$xi), size), size),
    given
  )
}

# The paper's (11) to (13), for each row of `centred`, which holds the other variables less their
# xi.
conditional_parts <- function(d, free, centred) {
  terms <- esn_terms(d)
  K <- chol2inv(chol(d$Omega))
  Omega <- chol2inv(chol(K[free, free]))
  shifts <- -centred %*% K[-free, free, drop = FALSE] %*% Omega
  eta <- terms$eta[free]
  index <- d$tau * terms$root + centred %*% terms$eta[-free] + shifts %*% eta
  list(
    shifts = shifts, Omega = Omega, alpha = eta * sqrt(diag(Omega)),
    taus = drop(index) / sqrt(1 + sum(eta * (Omega %*% eta)))
  )
}

#' @rdname conditional
#' @export
marginal.esn <- function(object, vars, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  size <- length(check_esn(object, "object")$xi)
  kept <- kept_variables(vars, names(object$xi), size)
  result <- mapped_esn(object, diag(size)[kept, , drop = FALSE], 0, names(object$xi)[kept])
  # Where the rest is not skewed the shape stays as it is, and its zeros should stay exact.
  if (all(object$alpha[-kept] == 0)) result$alpha <- object$alpha[kept]
  result
}

#' @rdname conditional
#' @export
affine <- function(d, A, b = 0) {
  size <- length(check_esn(d)$xi)
  check_given(A, "A")
  if (is.numeric(A) && is.null(dim(A))) A <- t(A)
  if (!is.numeric(A) || !is.matrix(A) || nrow(A) == 0L || !all(is.finite(A))) {
    refuse(A, "A", "a matrix of finite numbers")
  }
  positions <- match_variables(colnames(A), ncol(A), "A", names(d$xi), size, "the distribution")
  names <- check_names(rownames(A), "A")
  b <- read_vector(b, "b", with_names(diag(nrow(A)), names), "`A %*% y`")
  mapped_esn(d, A[, positions, drop = FALSE], b, names)
}

# The new shape is the regression of the selection index on the new variables, shrunk by what they
# leave unexplained.
mapped_esn <- function(d, A, b, names) {
  factor <- chol(d$Omega)
  columns <- factor %*% t(A)
  regression <- qr(columns, tol = 1e-10)
  if (regression$rank < nrow(A)) {
    abort("argument", "The rows of `A` must be linearly independent, or the result has no density.")
  }
  index <- factor %*% esn_terms(d)$eta
  eta <- qr.coef(regression, index) / sqrt(1 + sum(qr.resid(regression, index)^2))
  Omega <- crossprod(columns)
  new_esn(A %*% d$xi + b, Omega, eta * sqrt(diag(Omega)), d$tau, names)
}
