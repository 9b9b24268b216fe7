read_network <- function(path) {
  manifest <- jsonlite::read_json(file.path(path, "manifest.json"), simplifyVector = TRUE)
  if (manifest$format_version > 1) {
    stop(path, " has a newer format. Open it with a newer edgewise.", call. = FALSE)
  }
  files <- grep("\\.csv$", manifest$files, value = TRUE)
  if (!"edges.csv" %in% files) {
    stop(path, " is no result of 'learn' with csv among its formats.", call. = FALSE)
  }
  tables <- lapply(file.path(path, files), .read_table)
  names(tables) <- sub("\\.csv$", "", files)
  structure(c(tables, list(manifest = manifest)), class = "edgewise_network")
}

# Names stay text, less the apostrophe that keeps a spreadsheet from running them.
.read_table <- function(path) {
  table <- utils::read.csv(path,
    colClasses = "character", na.strings = character(), check.names = FALSE, encoding = "UTF-8"
  )
  labels <- names(table) %in% c("id", "src", "dst", "period")
  table[labels] <- lapply(table[labels], sub, pattern = "^'('*\\s*[-=+@])", replacement = "\\1")
  table[!labels] <- lapply(table[!labels], function(cells) {
    if (length(cells) == 0) {
      numeric()
    } else if (all(cells %in% c("true", "false"))) {
      cells == "true"
    } else {
      utils::type.convert(cells, as.is = TRUE)
    }
  })
  table
}

.edges <- function(x, period) {
  periods <- x[["periods"]]$period
  if (is.null(periods)) {
    return(x$edges)
  }
  if (is.null(period) || !as.character(period) %in% periods) {
    stop("Give period, one of ", toString(periods, width = 200), ".", call. = FALSE)
  }
  x$edges[x$edges$period == as.character(period), ]
}

print.edgewise_network <- function(x, ...) {
  facts <- x$manifest
  cat(sprintf("%s: %d nodes, %.0f edges\n", facts$method, facts$nodes, facts$edges))
  print(utils::head(x$edges[order(-abs(x$edges$weight)), ], 5), row.names = FALSE, ...)
  invisible(x)
}

summary.edgewise_network <- function(object, ...) {
  facts <- object$manifest
  c(
    facts[c("method", "nodes", "samples", "edges", "directed", "converged")],
    list(
      lambda = facts$parameters[["lambda"]],
      weights = summary(object$edges$weight),
      degrees = summary(object$vertices$degree),
      warnings = .in_r(as.character(facts$warnings))
    )
  )
}

as.matrix.edgewise_network <- function(x, period = NULL, ...) {
  nodes <- x$vertices$id
  edges <- .edges(x, period)
  weights <- matrix(0, length(nodes), length(nodes), dimnames = list(nodes, nodes))
  weights[cbind(match(edges$src, nodes), match(edges$dst, nodes))] <- edges$weight
  if (x$manifest$directed) weights else weights + t(weights)
}

as_igraph <- function(x, period = NULL) {
  edges <- .edges(x, period)
  edges <- edges[union(c("src", "dst"), names(edges))]
  igraph::graph_from_data_frame(edges, x$manifest$directed, x$vertices)
}

plot.edgewise_network <- function(x, period = NULL, ...) {
  graph <- as_igraph(x, period)
  weights <- as.numeric(igraph::edge_attr(graph, "weight"))
  usual <- list(
    layout = igraph::layout_with_fr(graph, weights = NA),
    edge.color = ifelse(weights > 0, "#0072b2", "#d55e00"),
    edge.width = 0.3 + 3 * abs(weights) / max(abs(weights), 0),
    edge.arrow.size = 0.4,
    vertex.color = grDevices::gray(0.87),
    vertex.label.color = "black"
  )
  do.call(graphics::plot, c(list(graph), utils::modifyList(usual, list(...))))
  invisible(x)
}
