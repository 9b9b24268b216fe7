learn <- function(x, method, ...) {
  options <- Filter(Negate(is.null), list(...))
  if (length(options) > 0 && (is.null(names(options)) || any(names(options) == ""))) {
    stop("Options need names, as in learn(x, \"glasso\", lambda = 0.1).", call. = FALSE)
  }
  scratch <- tempfile("edgewise")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  if (!is.null(x) && !.is_path(x)) {
    x <- .as_frame(x, options[["layout"]])
    options <- utils::modifyList(.written_as(x, method, options), options)
  }
  options$output <- path.expand(c(options[["output"]], file.path(scratch, "result"))[1])
  options$format <- union(options[["format"]], "csv")
  words <- unlist(Map(.flags, c("input", names(options)), c(list(x), options), scratch))
  .run(c("learn", gsub("_", "-", method), words), scratch)
  read_network(options$output)
}

.is_path <- function(value) is.character(value) && is.null(dim(value))

# Row names come first where they name the nodes, and where they are dates out of order, which the
# methods for series must see.
.as_frame <- function(x, layout) {
  frame <- if (is.data.frame(x)) as.data.frame(x) else as.data.frame(as.matrix(x))
  if (identical(layout, "nodes") && is.numeric(frame[[1]])) {
    frame <- data.frame(node = rownames(frame), frame, check.names = FALSE)
  } else if (all(grepl("^\\d{4}-\\d\\d", rownames(frame))) && is.unsorted(rownames(frame))) {
    frame <- data.frame(rownames = rownames(frame), frame, check.names = FALSE)
  }
  frame
}

# How a frame is written, so that nothing is detected. In a file, labels such as the levels of a
# factor could pass for numbers, so they are left out unless an option gives them a role.
.written_as <- function(frame, method, options) {
  written <- list(header_rows = 1, skip_rows = 0, delimiter = "comma", decimal = "point")
  numerals <- vapply(frame, function(column) {
    (is.factor(column) || is.character(column)) &&
      any(!is.na(suppressWarnings(as.numeric(as.character(column)))))
  }, logical(1))
  unused <- setdiff(names(frame)[numerals], unlist(Filter(.is_path, options)))
  by_samples <- c(options[["layout"]], "samples")[1] == "samples" &&
    !grepl("^(cascade|mixed)", method) && !any(grepl("^(sample|node|value)_col", names(options)))
  if (by_samples && length(unused) > 0 && is.null(options[["exclude"]])) {
    written$exclude <- unused
  }
  written
}

.flags <- function(name, value, scratch) {
  if (inherits(value, "edgewise_network")) {
    value <- value$edges
  }
  if (is.data.frame(value) || is.matrix(value)) {
    value <- .write_table(as.data.frame(value), file.path(scratch, paste0(name, ".csv")))
  } else if (name == "input" && !is.null(value)) {
    value <- path.expand(value)
  } else if (name %in% .comma_lists) {
    value <- gsub(",", "\\,", .cells(value), fixed = TRUE)
  }
  if (!is.null(value)) paste0("--", gsub("_", "-", name), "=", .cells(value))
}

# Seventeen digits read back as the same double.
.cells <- function(values) {
  if (inherits(values, "POSIXt")) {
    format(values, "%Y-%m-%dT%H:%M:%OS6Z", tz = "UTC")
  } else if (is.numeric(values)) {
    sprintf("%.17g", as.double(values))
  } else if (is.logical(values)) {
    tolower(values)
  } else {
    enc2utf8(as.character(values))
  }
}

.write_table <- function(frame, path) {
  quoted <- function(texts) paste0("\"", gsub("\"", "\"\"", texts, fixed = TRUE), "\"")
  columns <- lapply(frame, function(column) {
    cells <- if (is.numeric(column)) .cells(column) else quoted(.cells(column))
    ifelse(is.na(column), "NA", cells)
  })
  header <- paste(quoted(enc2utf8(names(frame))), collapse = ",")
  writeLines(c(header, do.call(paste, c(unname(columns), sep = ","))), path, useBytes = TRUE)
  path
}

.run <- function(words, scratch) {
  command <- getOption("edgewise.command", Sys.which("edgewise"))
  if (!nzchar(command)) {
    stop("The command 'edgewise' is not on the PATH. Add the folder of its archive or checkout, ",
      "or set options(edgewise.command = \"FILE\"). It needs Java 17 or newer.",
      call. = FALSE
    )
  }
  log <- file.path(scratch, "log")
  status <- system2(command, shQuote(words), stdout = FALSE, stderr = log)
  lines <- .in_r(readLines(log, encoding = "UTF-8"))
  if (status != 0) {
    errors <- grep("^error: ", lines, value = TRUE)
    said <- if (length(errors) > 0) sub("^error: ", "", errors) else lines
    stop(gsub(paste0(scratch, "/input.csv"), "x", said, fixed = TRUE), call. = FALSE)
  }
  for (line in grep("^warning: ", lines, value = TRUE)) {
    warning(sub("^warning: ", "", line), call. = FALSE)
  }
}

# Spells the flags of a message as arguments.
.in_r <- function(lines) {
  lines <- sub("See 'edgewise .* --help'", "See ?edgewise::learn", lines)
  flags <- gregexpr("--[a-z]+(-[a-z]+)*", lines)
  regmatches(lines, flags) <- lapply(regmatches(lines, flags), function(found) {
    gsub("-", "_", substring(found, 3))
  })
  lines
}
