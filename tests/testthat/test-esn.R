test_that("densities, probabilities, marginals and conditionals agree with sn", {
  skip_if_not_installed("sn")
  set.seed(1)
  for (size in c(2, 2, 3, 3, 4)) {
    d <- random_esn(size)
    x <- resn(3, d)
    expect_equal(desn(x, d$xi, d$Omega, d$alpha, d$tau), sn::dmsn(x, d$xi, d$Omega, d$alpha, d$tau))
    theirs <- apply(x, 1, sn::pmsn, d$xi, d$Omega, d$alpha, d$tau, abseps = 1e-6, maxpts = 1e6)
    expect_within(c(pesn(x, d)), theirs, if (size > 3) 2e-4 else 2e-5)
    if (size < 3) next
    joint <- sn::makeSECdistr(unclass(d)[c("xi", "Omega", "alpha", "tau")], "ESN")
    expect_same <- function(ours, theirs) {
      expect_equal(unclass(ours)[1:4], theirs@dp, ignore_attr = TRUE)
    }
    expect_same(marginal(d, 1:2), sn::marginalSECdistr(joint, 1:2))
    expect_same(conditional(d, c(V1 = 0.7)), sn::conditionalSECdistr(joint, 1, 0.7))
    A <- matrix(rnorm(2 * size), 2)
    expect_same(affine(d, A, 1:2), sn::affineTransSECdistr(joint, 1:2, t(A)))
  }
  z <- seq(-3, 3, by = 0.5)
  for (alpha in c(-30, -1, 0, 0.4, 5)) {
    expect_equal(pesn(z, 1, 4, alpha), sn::psn(z, 1, 2, alpha))
    expect_equal(pesn(z, 0, 1, alpha, -1.5), sn::psn(z, 0, 1, alpha, -1.5))
  }
})

test_that("the distribution function is accurate in the far tail, and for extreme alpha", {
  z <- c(-30, -8, -1, 0.5, 6)
  expect_equal(pesn(z, 0, 1, 1, log = TRUE), 2 * pnorm(z, log.p = TRUE), tolerance = 1e-10)
  expect_equal(pesn(z, 0, 1, 0, -40, log = TRUE), pnorm(z, log.p = TRUE), tolerance = 1e-10)
  expect_equal(pesn(c(0.01, 1), 0, 1, 1e9), 2 * pnorm(c(0.01, 1)) - 1)
  expect_equal(pesn(0, 0, 1, 1e6), atan(1e-6) / pi)
  expect_equal(pesn(c(-Inf, Inf, NA), 0, 1, 2, 3), c(0, 1, NA))
})

test_that("for tau from -40 to 40, the density integrates to the probabilities and moments", {
  for (tau in c(-40, -10, -1, 0, 3, 40)) {
    for (alpha in c(-50, 0.7, 4)) {
      d <- esn(1, 4, alpha, tau)
      spread <- sqrt(c(vcov(d)))
      integral <- function(f, to = 30) {
        cuts <- mean(d) + spread * seq(-30, to, length.out = 121)
        sum(vapply(1:120, function(i) {
          integrate(
            function(x) f((x - mean(d)) / spread) * desn(x, d), cuts[i], cuts[i + 1],
            rel.tol = 1e-10
          )$value
        }, 0))
      }
      moments <- vapply(0:4, function(k) integral(function(z) z^k), 0)
      expected <- c(1, 0, 1, cumulants(d, 3) / spread^3, 3 + cumulants(d, 4) / spread^4)
      expect_within(moments, expected, 1e-6)
      expect_within(mardia(d), c(moments[4]^2, moments[5] - 3), 1e-5)
      expect_equal(pesn(mean(d) - 0.9 * spread, d), integral(function(z) 1, -0.9), tolerance = 1e-7)
    }
  }
})

test_that("draws follow the distribution function, jointly too, for any tau", {
  set.seed(2)
  for (tau in c(-40, -3, 0, 40)) {
    d <- random_esn(4, tau)
    x <- resn(20000, d)
    direction <- rnorm(4)
    expect_gt(
      ks.test(pesn(c(x %*% direction)[1:4000], affine(d, direction)), "punif")$p.value, 0.001
    )
    corner <- mean(d) + 0.6 * sqrt(diag(vcov(d)))
    for (kept in list(1:2, 1:3, 1:4)) {
      share <- mean(colSums(t(x[, kept]) <= corner[kept]) == length(kept))
      expect_within(c(pesn(corner[kept], marginal(d, kept))), share, 4 * 0.5 / sqrt(20000))
    }
  }
  expect_equal(dim(resn(0, d)), c(0, 4))
})

test_that("the bivariate probability is the integral of a conditional one", {
  for (tau in c(-40, 0.5)) {
    d <- esn(c(0, 0), decaying(2), c(8, -3), tau)
    for (corner in list(mean(d), mean(d) - 2.5 * sqrt(diag(vcov(d))))) {
      inner <- Vectorize(
        function(x) desn(x, marginal(d, 1)) * pesn(corner[2], conditional(d, c(x, NA)))
      )
      expected <- integrate(
        inner, corner[1] - 10 * sqrt(vcov(d)[1]), corner[1], rel.tol = 1e-10, abs.tol = 0
      )$value
      expect_equal(pesn(corner, d) / expected, 1, tolerance = 1e-5)
    }
    expect_equal(pesn(c(Inf, corner[2]), d), pesn(corner[2], marginal(d, 2)))
  }
})

test_that("a density is its marginal times its conditional, far into the tails", {
  set.seed(3)
  for (tau in c(-40, 0, 40)) {
    d <- random_esn(4, tau)
    x <- drop(resn(1, d)) + 3
    given <- replace(x, c(1, 3), NA)
    expect_equal(
      desn(x, d, log = TRUE),
      desn(x[c(4, 2)], marginal(d, c(4, 2)), log = TRUE) + desn(
        x[c(1, 3)], conditional(d, given), log = TRUE
      )
    )
  }
})

test_that("Mardia's indices match their definitions, and local dependence the log density", {
  set.seed(4)
  d <- esn(c(a = 0, b = 1, c = 2), decaying(3), c(3, -2, 0), -1)
  white <- affine(d, solve(t(chol(unname(vcov(d))))))
  fourth <- cumulants(white, 4)
  expect_equal(
    unname(mardia(d)), c(sum(cumulants(white, 3)^2), sum(fourth * outer(diag(3), diag(3))))
  )
  x <- c(0.3, 1.5, 2)
  hessian <- optimHess(x, desn, xi = d, log = TRUE)
  expect_equal(local_dependence(d, x), hessian[1, 2], tolerance = 1e-5)
  expect_equal(local_dependence(d, rbind(x, -x), c("a", "c")), c(0, 0))
})

test_that("conversions invert each other, and the generating vector gives the distribution", {
  set.seed(5)
  d <- random_esn(3, -0.5)
  expect_equal(delta_to_alpha(alpha_to_delta(d$alpha, d$Omega), d$Omega), d$alpha)
  gaussian <- generating_gaussian(d)
  units <- c(3, 1, 1, 1)
  expect_equal(esn_from_gaussian(gaussian$mean * units, gaussian$Sigma * tcrossprod(units)), d)
  w <- t(gaussian$mean + crossprod(chol(gaussian$Sigma), matrix(rnorm(4e5), 4)))
  expect_equal(cov(w[w[, 1] > 0, -1]), vcov(d), tolerance = 0.03)
  expect_refused(delta_to_alpha(c(0.9, 0.9), diag(2)), "not_positive_definite", "Shrink")
})

test_that("variables match by name, and bad parameters are refused", {
  d <- esn(c(a = 0, b = 1), with_names(diag(2:1), c("b", "a")), c(b = 3, a = 0))
  expect_equal(list(d$alpha, diag(d$Omega)), list(c(a = 0, b = 3), c(a = 1, b = 2)))
  expect_equal(desn(data.frame(b = 2, a = 1), d), desn(1:2, d))
  expect_equal(desn(rbind(c(NA, 1), c(Inf, 0)), d), c(NA, 0))
  expect_refused(esn(0, matrix(1, 2, 2), 0), "not_positive_definite", "`Omega`")
  expect_refused(esn(1:3, diag(2), 0), "names", "`xi`")
  expect_refused(desn(1:3, d), "names", "3 variables")
  expect_refused(conditional(d, c(z = 1)), "names", "z")
  expect_refused(conditional(d, 1:2), "argument", "free")
  expect_refused(affine(d, matrix(1, 2, 2)), "argument", "independent")
  expect_output(print(d), "2 variables, with tau = 0")
})

test_that("contours enclose what their labels say", {
  set.seed(6)
  for (tau in c(-40, 1)) {
    d <- esn(c(0, 0), decaying(2), c(5, -3), tau)
    levels <- plotted(plot(d))$levels
    densities <- desn(resn(20000, d), d)
    expect_within(colMeans(outer(densities, levels, ">")), c(0.25, 0.5, 0.75, 0.95), 0.015)
    expect_length(plotted(plot(d, 2, data = resn(5, d)))$density, 301)
  }
})

test_that("errors name the vector that is at fault", {
  Omega <- cor(cars)
  expect_refused(delta_to_alpha(c(0.1, NA), Omega), "argument", "`delta`")
  expect_refused(delta_to_alpha(c(a = 0.1, b = 0.2), Omega), "names", "`delta`")
  expect_refused(esn(0, Omega, c(a = 1, b = 2)), "names", "`alpha`")
  expect_named(delta_to_alpha(c(dist = 0.1, speed = 0.2), Omega), c("dist", "speed"))
})

test_that("the cumulant generating function is its defining integral, and has its derivatives", {
  set.seed(1)
  d <- random_esn(2, -1.5)
  at <- c(0.3, -0.2) / sqrt(diag(d$Omega))
  along <- affine(d, at)
  generating <- function(s) {
    integrate(function(y) exp(s * y + desn(y, along, log = TRUE)), -Inf, Inf, rel.tol = 1e-10)$value
  }
  expect_equal(cumulants(d, at = outer(0:2, at)), log(vapply(0:2, generating, 0)), tolerance = 1e-7)
  for (order in 1:4) {
    lower <- function(t) c(cumulants(d, order - 1, at = t))
    slopes <- central_differences(lower, at, 1e-5)
    expect_equal(c(cumulants(d, order, at)), c(slopes), tolerance = 1e-6)
  }
  named <- esn(c(a = 1, b = 2), diag(2), 0)
  expect_equal(cumulants(named, at = c(b = 1, a = 0)), 2.5)
  expect_refused(cumulants(d, 2, at = diag(2)), "argument", "one point")
  expect_refused(cumulants(d, at = c(1, Inf)), "argument", "finite")
})
