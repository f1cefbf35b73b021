# Writes data/anxiety.rda. Run from the package's root; ?anxiety gives the source.
scores <- c("state_anxiety", "state_anger", "trait_anxiety", "trait_anger")
anxiety <- matrix(
  c(
    37.21, 24.93, 21.48, 15.63,
    24.93, 44.89, 17.89, 22.01,
    21.48, 17.89, 32.26, 18.29,
    15.63, 22.01, 18.29, 43.16
  ),
  nrow = 4L, dimnames = list(scores, scores)
)
save(anxiety, file = file.path("data", "anxiety.rda"), compress = "bzip2", version = 2L)
