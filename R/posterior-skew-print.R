# Showing which variables of a skew-normal posterior are skewed.

# A row for each variable, from the most probably skewed down.
skewed_table <- function(fit) {
  draws <- spread_draws(posterior_draws(fit), max_inverse_draws(length(fit$skewed)) / 10)
  alpha <- summarise_rows(vector_draws(draws, "alpha", fit$model))
  table <- data.frame(
    variable = names(fit$skewed), probability = fit$skewed, mcse = fit$skewed_mcse,
    alpha = alpha$estimate, lower = alpha$lower, upper = alpha$upper
  )[order(-fit$skewed), ]
  rownames(table) <- NULL
  table
}

print_skewed <- function(table, most) {
  print_top(table, most, "`fit$skewed`", function(top) {
    data.frame(
      variable = top$variable, prob = sprintf("%.3f", top$probability),
      mcse = sprintf("%.4f", top$mcse), alpha = sprintf("%.2f", top$alpha),
      "95% interval" = sprintf("%5.2f, %5.2f", top$lower, top$upper),
      check.names = FALSE
    )
  })
}

print_probably_skewed <- function(fit) {
  count <- sum(is_selected(fit$skewed))
  undecided <- sum(is_selected(fit$skewed) & is_undecided_skew(fit$skewed))
  cat("\n")
  say("Variables skewed with probability above 0.5: ", count, " of ", length(fit$skewed))
  if (count > 0L) print_skewed(utils::head(skewed_table(fit), count), 20L)
  if (undecided > 0L) {
    say(
      "Undecided: ", undecided, " of these. The prior probability is 0.5, and Gaussian data often ",
      "give up to 0.75."
    )
  }
}

# The prior odds are even, so this is a Bayes factor of at most 3.
is_undecided_skew <- function(probability) probability <= 0.75

# The colours of the `marks` on a network's variables, and a `note` on them. NULL if there are none.
skewed_marks <- function(fit, threshold) {
  is_skewed <- is_selected(fit$skewed, threshold)
  is_hollow <- is_skewed & is_undecided_skew(fit$skewed)
  if (any(is_skewed)) {
    list(
      marks = replace(ifelse(is_skewed, colours$undecided, NA), is_hollow, "white"),
      note = paste0("Diamonds: skewed", if (any(is_hollow)) " (hollow if undecided)")
    )
  }
}
