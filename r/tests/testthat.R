library(testthat)
library(edgewise)

test_check("edgewise")
