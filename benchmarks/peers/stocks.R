# Writes the daily log returns of 452 S&P 500 stocks that the package huge ships.
# Usage: Rscript stocks.R OUTPUT.csv
data(stockdata, package = "huge")
returns <- diff(log(stockdata$data))
colnames(returns) <- stockdata$info[, 1]
write.csv(returns, commandArgs(trailingOnly = TRUE)[1], row.names = FALSE)
