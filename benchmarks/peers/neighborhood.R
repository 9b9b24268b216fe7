# Times huge's neighborhood path. Prints the median seconds and the largest optimality residual.
# Usage: Rscript neighborhood.R SIGNALS.csv REPEATS PENALTY...
suppressMessages(library(huge))
arguments <- commandArgs(trailingOnly = TRUE)
x <- as.matrix(read.csv(arguments[1]))
penalties <- as.numeric(arguments[-(1:2)])

solve_path <- function() huge(x, lambda = penalties, method = "mb", verbose = FALSE)
fit <- solve_path()
seconds <- replicate(as.integer(arguments[2]), system.time(solve_path())[["elapsed"]])

s <- cor(x)
residuals <- sapply(seq_along(penalties), function(k) {
  b <- as.matrix(fit$beta[[k]])
  gradient <- s %*% b - s
  miss <- ifelse(b == 0, abs(gradient) - penalties[k], abs(gradient + penalties[k] * sign(b)))
  diag(miss) <- 0
  max(miss)
})
cat(median(seconds), max(residuals), "\n")
