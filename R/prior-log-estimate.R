# A log constant or log evidence, with its error and the way it was obtained.

new_estimate <- function(quantity, estimate, se, method, draws = 0, history = NULL) {
  new_object(
    "log_estimate",
    estimate = estimate, se = se, method = method, draws = draws, quantity = quantity,
    history = if (draws > 0) list2DF(history)
  )
}

estimate_from_core <- function(quantity, result, offset, target_se) {
  se <- sqrt(result$variance)
  if (!result$reliable) {
    warn(
      "accuracy", "The weights behind ", quantity, " are so uneven that the estimate may be off ",
      "by more than its standard error of ", signif(se, 2L), ". Raise `max_draws` above ",
      with_commas(4 * result$draws), "."
    )
  } else if (se > target_se * (1 + 1e-9)) {
    warn(
      "accuracy", "The standard error of ", quantity, " is ", signif(se, 2L), " after ",
      count_of(result$draws, "draw"), ", which misses `target_se` = ", target_se, ". Raise ",
      "`max_draws` to about ", format(signif(1.2 * result$draws * (se / target_se)^2, 2L)),
      ", or raise `target_se`."
    )
  }
  history <- result$history
  new_estimate(
    quantity, offset + result$estimate, se, constant_methods[result$method], result$draws,
    list(draws = history$draws, estimate = offset + history$estimate, se = sqrt(history$variance))
  )
}

#' @rdname wishgraph-printing
#' @export
format.log_estimate <- function(x, ...) {
  is_sampled <- x$draws > 0
  decimals <- if (is_sampled) min(max(1 - floor(log10(x$se)), 1), 8) else 6
  value <- function(number) formatC(number, format = "f", digits = decimals)
  how <- if (is_sampled) {
    paste0("standard error ", value(x$se), "; Monte Carlo, ", count_of(x$draws, "draw"))
  } else {
    paste0(x$method, if (is.na(x$se)) "; error unknown")
  }
  paste0(x$quantity, " = ", value(x$estimate), " (", how, ")")
}

#' @rdname wishgraph-printing
#' @export
print.log_estimate <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

#' Plot the convergence of an estimate
#'
#' Shows a Monte Carlo estimate against the number of draws, with a pointwise 95% band. An estimate
#' that needed no draws is a single point.
#'
#' @param x A `log_estimate`, from [log_constant()] or [log_evidence()].
#' @param main A string: the title. `NULL` states the estimate.
#' @param ... Unused; an unknown argument is an error.
#' @return Invisibly, a data frame of the plotted `draws`, `estimate`, `se`, `lower` and `upper`.
#' @examples
#' plot(log_evidence(hiw(cbind(1:6, c(2:6, 1))), scale(swiss), target_se = 0.002))
#' @export
plot.log_estimate <- function(x, main = NULL, ...) {
  check_dots_empty(...)
  path <- x$history
  if (is.null(path)) path <- data.frame(draws = 0, estimate = x$estimate, se = x$se)
  path$lower <- path$estimate - stats::qnorm(0.975) * path$se
  path$upper <- path$estimate + stats::qnorm(0.975) * path$se
  limits <- range(path[c("estimate", "lower", "upper")], finite = TRUE)
  label_lines <- 0.55 * max(nchar(format(pretty(limits), digits = 10L))) + 1.2
  old <- saved_settings()
  graphics::par(mar = c(4.1, label_lines + 1.5, 3.1, 2.1))
  on.exit(graphics::par(old))
  graphics::plot(
    path$draws, path$estimate,
    type = if (nrow(path) == 1L) "p" else "n", pch = 19L, log = if (x$draws > 0) "x" else "",
    ylim = limits, xlab = if (x$draws > 0) "Draws" else "No draws were needed", ylab = "",
    xaxt = "n", las = 1L, bty = "l"
  )
  paint_title(main %||% format(x))
  graphics::title(ylab = x$quantity, line = label_lines)
  if (x$draws > 0) {
    graphics::axis(1L, graphics::axTicks(1L), with_commas(graphics::axTicks(1L)))
    graphics::polygon(
      c(path$draws, rev(path$draws)), c(path$lower, rev(path$upper)),
      col = colours$band, border = NA
    )
    graphics::abline(h = x$estimate, lty = 2L, col = colours$muted)
    graphics::lines(path$draws, path$estimate, col = colours$positive, lwd = 2)
    graphics::legend(
      if (x$estimate < mean(limits)) "topright" else "bottomright", c("Estimate", "95% band"),
      col = c(colours$positive, colours$band), lwd = c(2, 10), bty = "n"
    )
  }
  invisible(path)
}
