# The graphical lasso as a user of R would run it, from a file to its edges.
# Usage: Rscript race.R PENALTY SIGNALS.csv EDGES.csv
arguments <- commandArgs(trailingOnly = TRUE)
s <- cor(read.csv(arguments[2], check.names = FALSE))
penalties <- matrix(as.numeric(arguments[1]), nrow(s), ncol(s))
diag(penalties) <- 0
linked <- glassoFast::glassoFast(s, penalties)$wi != 0 & lower.tri(s)
edges <- data.frame(src = rownames(s)[row(s)[linked]], dst = rownames(s)[col(s)[linked]])
write.csv(edges, arguments[3], row.names = FALSE, quote = FALSE)
