# Prints the mean false edges, their share and the recall of huge's defaults.
# Usage: Rscript calibration.R FOLDER...
suppressMessages(library(huge))
set.seed(1)

scores <- function(folder) {
  x <- as.matrix(read.csv(file.path(folder, "signals.csv"))[, -1])
  truth <- read.csv(file.path(folder, "truth.csv"))
  found <- as.matrix(huge.select(huge(x, verbose = FALSE), verbose = FALSE)$refit) != 0
  actual <- found & FALSE
  actual[cbind(match(truth$src, colnames(x)), match(truth$dst, colnames(x)))] <- TRUE
  pairs <- upper.tri(found)
  found <- (found | t(found))[pairs]
  actual <- (actual | t(actual))[pairs]
  wrong <- sum(found & !actual)
  c(wrong, wrong / max(1, sum(found)), sum(found & actual) / max(1, sum(actual)))
}

cat(rowMeans(sapply(commandArgs(trailingOnly = TRUE), scores)), "\n")
