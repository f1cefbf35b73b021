# The profile likelihood of tau.

#' @rdname summary.skew_normal_fit
#' @export
profile.skew_normal_fit <- function(fitted, tau = NULL, ...,
                                    threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  upgraded(fitted, "fitted")
  threads <- check_threads(threads)
  if (is.null(tau)) tau <- profile_grid(fitted, threads)
  if (!is.numeric(tau) || length(tau) == 0L || !isTRUE(all(abs(tau) <= 40))) {
    refuse(tau, "tau", "NULL, or numbers from -40 to 40")
  }
  best <- best_gains(fitted$problem, fitted$candidates, sort(tau), threads)
  best <- best[rank(tau, ties.method = "first")]
  table <- data.frame(
    tau = as.double(tau), loglik = fitted$gaussian$log_likelihood + vapply(best, `[[`, 0, "gain"),
    finite = !vapply(best, `[[`, NA, "diverged")
  )
  structure(table, class = c("tau_profile", "data.frame"))
}

profile_grid <- function(fit, threads) {
  peak <- if (is.null(fit$problem$tau)) {
    fit$distribution$tau
  } else {
    best_gains(fit$problem, fit$candidates, NULL, threads)[[1L]]$tau
  }
  sort(unique(c(-20, -15, -10, -7, seq(-5, 4, by = 0.5), peak[peak > -20])))
}

#' @rdname summary.skew_normal_fit
#' @export
plot.tau_profile <- function(x, main = NULL, ...) {
  check_dots_empty(...)
  sorted <- x[order(x$tau), ]
  cutoff <- max(x$loglik) - stats::qchisq(0.95, 1) / 2
  old <- saved_settings()
  graphics::par(mar = c(5.6, 5.6, 2.6, 1.1))
  on.exit(graphics::par(old))
  graphics::plot(
    sorted$tau, sorted$loglik,
    type = "o", pch = 21L, bg = ifelse(sorted$finite, colours$positive, "white"),
    col = colours$positive,
    lwd = 2, bty = "l", las = 1L, xlab = "", ylab = "", ylim = range(x$loglik, cutoff),
    main = main %||% "Profile log-likelihood of tau"
  )
  graphics::title(xlab = "tau", line = 2.3)
  graphics::title(ylab = "Log-likelihood", line = 4.3)
  graphics::abline(h = cutoff, lty = 2L, col = colours$muted)
  shown <- seq_len(1L + !all(x$finite))
  legend_below(
    c("95% limit", "alpha diverges")[shown],
    lty = c(2L, NA), pch = c(NA, 21L), col = c(colours$muted, colours$positive)
  )
  invisible(x)
}
