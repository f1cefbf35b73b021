library(testthat)
library(wishgraph)

test_check("wishgraph")
