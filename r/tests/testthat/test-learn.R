skip_if(!nzchar(Sys.which("edgewise")), "edgewise is not on the PATH")

set.seed(1)
x <- matrix(rnorm(1200), 300, dimnames = list(NULL, c("a,b", "=1+1", "007", "NA")))
x[, 2] <- x[, 2] + x[, 1]
x[-1, 4] <- x[-1, 4] + 0.8 * x[-300, 3]

test_that("weights are R's own correlations, under the given names", {
  net <- correlation(x, fdr = 1)
  expect_equal(as.matrix(net) + diag(4), cor(x), tolerance = 1e-12)
  expect_output(print(net), "4 nodes, 6 edges")
  expect_equal(summary(net)$samples, 300)
  expect_equal(learn(x, "correlation", fdr = 1, exclude = "a,b")$vertices$id, colnames(x)[-1])
  expect_equal(as.matrix(correlation(t(x), fdr = 1, layout = "nodes")), as.matrix(net))
})

test_that("a directed graph has its sources in the rows", {
  net <- svarm(x)
  expect_gt(as.matrix(net)["007", "NA"], 0.4)
  expect_equal(as.matrix(net)["NA", "007"], 0)
  expect_equal(igraph::as_adjacency_matrix(as_igraph(net), attr = "weight", sparse = FALSE),
    as.matrix(net)
  )
  grDevices::pdf(NULL)
  expect_silent(plot(net))
  grDevices::dev.off()
})

test_that("row names from newest to oldest turn no edge round", {
  rownames(x) <- format(as.Date("2024-01-01") + 1:300)
  expect_error(svarm(x[300:1, ]), "newest to oldest")
  expect_gt(as.matrix(svarm(x[300:1, ], time_column = "rownames"))["007", "NA"], 0.4)
})

test_that("factors, dates and gaps keep their meaning", {
  frame <- data.frame(x, site = factor(1:3), day = as.Date("2024-01-01") + rep(0:1, each = 150))
  frame[1, 1] <- NA
  expect_warning(net <- correlation(frame, fdr = 1, period_column = "day"), "dropped 1")
  expect_equal(nrow(net$vertices), 4)
  expect_equal(as.matrix(net, period = "2024-01-02")[1, 2], cor(x[151:300, ])[1, 2])
  expect_error(as.matrix(net), "Give period")
})

test_that("tables are options, and errors name arguments", {
  allowed <- data.frame(src = "a,b", dst = "=1+1")
  expect_equal(nrow(glasso(x, lambda = 0.001, allowed_edges = allowed)$edges), 1)
  expect_equal(sum(as.matrix(glasso(x, lambda = 2))), 0)
  expect_error(glasso(x, ebic_gamma = -1), "^ebic_gamma must be")
})
