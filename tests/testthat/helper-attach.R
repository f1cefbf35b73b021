# In a parallel run, testthat reads the helpers before R has attached its default packages.
lapply(getOption("defaultPackages"), library, character.only = TRUE)
