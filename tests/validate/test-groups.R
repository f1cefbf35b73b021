test_that("random splits of bfi seldom differ", {
  set.seed(1)
  numbers <- package_data("bfi", "psych")[1:25]
  items <- list(numbers = numbers, "ordered factors" = data.frame(lapply(numbers, ordered)))
  # Whether any edge differs, and whether the total strength does.
  alarms <- function(data, group) {
    changes <- differences(brief_fit(cbind(data, group), groups = "group", iter = 300))
    overall <- attr(changes, "overall")
    c(max(changes$probability) > 0.9, overall$strength_lower * overall$strength_upper > 0)
  }
  with_shuffled_items <- function(data, group) {
    data[group, 1:8] <- lapply(data[group, 1:8], sample)
    alarms(data, group)
  }
  for (kind in names(items)) {
    for (parts in c(2, 6)) {
      shares <- rowMeans(replicate(100, alarms(items[[kind]], sample(2800) %% parts == 0)))
      name <- sprintf("100 splits of `bfi` as %s, 1 to %d", kind, parts - 1)
      biased <- with_shuffled_items(items[[kind]], sample(2800) %% parts == 0)
      expect_gaps(
        paste0(name, ": share with a difference above 0.9"), shares[1], biased[1],
        "8 items shuffled in one group", 0.051
      )
      # A 95% interval would exclude zero in 11 splits or fewer, with a chance of 0.996.
      expect_gaps(
        paste0(name, ": share whose total strengths differ"), shares[2], biased[2],
        "8 items shuffled in one group", 0.111
      )
    }
  }
})
