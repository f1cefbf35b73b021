# Writes man/figures/ptsd.png, the figure of the getting-started vignette. Run from the package's
# root.
knitr::opts_chunk$set(dev = "png", dpi = 110, fig.path = file.path(tempdir(), ""))
knitr::knit("vignettes/wishgraph.Rmd", tempfile(), quiet = TRUE)
file.copy(file.path(tempdir(), "network-1.png"), "man/figures/ptsd.png", overwrite = TRUE)
