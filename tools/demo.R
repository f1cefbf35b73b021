# The main job on real data. Writes its plots to the folder given as the argument.
library(wishgraph)
folder <- commandArgs(trailingOnly = TRUE)[1L]
set.seed(1)

show_posterior <- function(name, data) {
  cat("\n==", name, "==\n")
  seconds <- system.time(fit <- learn_graph(data))[["elapsed"]]
  print(fit)
  cat(sprintf("Time: %.2f s\n", seconds))
  for (type in c("network", "graphs")) {
    file <- file.path(folder, paste0(name, "-", type, ".png"))
    grDevices::png(file, width = 1200, height = 900, res = 150)
    plot(fit, type = type)
    grDevices::dev.off()
    cat("Plot:", file, "\n")
  }
}

show_posterior("virginica", iris[iris$Species == "virginica", 1:4])
show_posterior("swiss", swiss)
