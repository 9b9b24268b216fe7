# Times R's glassoFast. Prints the median seconds and the optimality residual of its symmetrised answer.
# Usage: Rscript glasso.R SIGNALS.csv REPEATS PENALTY
library(glassoFast)
arguments <- commandArgs(trailingOnly = TRUE)
s <- cor(as.matrix(read.csv(arguments[1])))
penalty <- as.numeric(arguments[3])

bound <- penalty * (1 - diag(nrow(s)))

seconds <- numeric(as.integer(arguments[2]))
for (k in seq_along(seconds)) {
  seconds[k] <- system.time(fit <- glassoFast(s, bound))[["elapsed"]]
}

precision <- (fit$wi + t(fit$wi)) / 2
offset <- solve(precision) - s
miss <- ifelse(precision == 0, abs(offset) - bound, abs(offset - bound * sign(precision)))
cat(median(seconds), max(miss), "\n")
