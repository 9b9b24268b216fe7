// Figures and tables. Whatever comes from the data is set with text(), and never as markup.
globalThis.charts = (() => {
  const INK = "#1d2330";
  const POSITIVE = "#2166ac";
  const NEGATIVE = "#d6412b";
  const PAGE_ROWS = 15;

  function number(value) {
    if (typeof value !== "number")
      return value === null || value === undefined ? "" : String(value);
    return Number.isInteger(value) && Math.abs(value) < 1e15
      ? d3.format(",")(value)
      : d3.format(".4~g")(value);
  }

  function count(value, noun) {
    return `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
  }

  function short(text, most = 22) {
    return text.length > most ? `${text.slice(0, most - 1)}…` : text;
  }

  // A drawing with its caption, and a button that saves it alone.
  function figure(parent, name, width, height, caption) {
    const frame = parent.append("figure").attr("data-figure", name).style("width", `${width}px`);
    const svg = frame
      .append("svg")
      .attr("viewBox", [0, 0, width, height])
      .attr("width", width)
      .attr("height", height)
      .attr("role", "img")
      .attr("aria-label", caption)
      .attr("font-family", "Helvetica, Arial, sans-serif")
      .attr("font-size", 11)
      .attr("fill", INK);
    const below = frame.append("figcaption");
    below.append("span").text(`${caption} `);
    below
      .append("button")
      .text("Save SVG")
      .on("click", () => {
        const link = document.createElement("a");
        link.href = URL.createObjectURL(
          new Blob([new XMLSerializer().serializeToString(svg.node())], { type: "image/svg+xml" }),
        );
        link.download = `${name}.svg`;
        link.click();
      });
    return svg;
  }

  // Lines of one column against another, a line for each period. A row that is "chosen" is marked.
  function lines(
    parent,
    rows,
    { name, x, y, caption, log = false, unit = false, labels = null, yLabel = y },
  ) {
    const usable = rows.filter(
      (row) =>
        Number.isFinite(row[y]) &&
        Math.abs(row[y]) < 1e300 &&
        (log ? row[x] > 0 && row[x] < 1e300 : Number.isFinite(row[x])),
    );
    if (usable.length === 0) return;
    const [width, height, left, bottom] = [500, 290, 72, 42];
    const several = !labels && new Set(usable.map((row) => row.period)).size > 1;
    const svg = figure(
      parent,
      name,
      width,
      height,
      several
        ? `${caption} Each line is a period, from purple for the first to green for the last.`
        : caption,
    );
    const across = (log ? d3.scaleLog() : d3.scaleLinear())
      .domain(unit ? [0, 1] : d3.extent(usable, (row) => row[x]))
      .range([left + 8, width - 30]);
    const up = d3
      .scaleLinear()
      .domain(unit ? [0, 1] : d3.extent([...usable.map((row) => row[y]), ...(labels ? [0] : [])]))
      .nice()
      .range([height - bottom - 6, 14]);
    const axis = d3.axisBottom(across).ticks(6, log ? "~g" : null);
    if (labels)
      axis
        .tickValues(across.ticks(6).filter(Number.isInteger))
        .tickFormat((k) => short(labels[k] ?? "", 10));
    svg
      .append("g")
      .attr("transform", `translate(0,${height - bottom})`)
      .call(axis);
    svg
      .append("g")
      .attr("transform", `translate(${left},0)`)
      .call(
        d3
          .axisLeft(up)
          .ticks(6)
          .tickFormat((value) => d3.format(",.6~g")(value)),
      );
    svg
      .append("text")
      .attr("x", (left + width) / 2)
      .attr("y", height - 6)
      .attr("text-anchor", "middle")
      .text(labels ? "period" : x.replaceAll("_", " "));
    svg
      .append("text")
      .attr("transform", `translate(11,${(height - bottom) / 2}) rotate(-90)`)
      .attr("text-anchor", "middle")
      .text(yLabel);
    const groups = labels ? [usable] : Array.from(d3.group(usable, (row) => row.period).values());
    svg
      .append("g")
      .selectAll("path")
      .data(groups)
      .join("path")
      .attr("fill", "none")
      .attr("stroke", (_, k) =>
        groups.length === 1 ? POSITIVE : d3.interpolateViridis((0.9 * k) / groups.length),
      )
      .attr("stroke-width", 1.6)
      .attr(
        "d",
        d3.line(
          (row) => across(row[x]),
          (row) => up(row[y]),
        ),
      );
    const marked = usable.filter((row) => row.chosen || usable.length <= 60);
    svg
      .append("g")
      .selectAll("circle")
      .data(marked)
      .join("circle")
      .attr("class", (row) => (row.chosen ? "chosen" : null))
      .attr("cx", (row) => across(row[x]))
      .attr("cy", (row) => up(row[y]))
      .attr("r", (row) => (row.chosen ? 5 : 2))
      .attr("fill", (row) => (row.chosen ? NEGATIVE : POSITIVE))
      .append("title")
      .text((row) => `${labels ? labels[row[x]] : number(row[x])}: ${number(row[y])}`);
  }

  // Cells are [row, column, value]. Borders are the positions at which groups of rows and columns begin.
  function heatMap(
    parent,
    { name, caption, rows, columns, cells, borders = [], side = 520, valued = false },
  ) {
    const named = (names) => names.length <= side / 7.5;
    const margin = (names) =>
      named(names) ? 10 + 7.4 * d3.max(names, (text) => short(text, 28).length) : 8;
    const [left, top] = [margin(rows), margin(columns)];
    const [wide, high] = [
      Math.min(46, side / columns.length),
      Math.min(valued ? 46 : 22, side / rows.length),
    ];
    const across = rows.length === columns.length ? high : wide;
    const [width, height] = [across * columns.length, high * rows.length];
    const svg = figure(
      parent,
      name,
      Math.max(360, left + width + 76),
      top + Math.max(height, 110) + 8,
      caption,
    );
    const sizes = cells.map((cell) => Math.abs(cell[2]));
    const largest = valued ? 1 : d3.quantile(sizes, 0.98) || 1;
    const colour = d3
      .scaleLinear([-largest, 0, largest], [NEGATIVE, "#ffffff", POSITIVE])
      .interpolate(d3.interpolateLab)
      .clamp(true);
    const grid = svg.append("g").attr("transform", `translate(${left},${top})`);
    grid
      .append("g")
      .selectAll("rect")
      .data(cells)
      .join("rect")
      .attr("x", (cell) => cell[1] * across)
      .attr("y", (cell) => cell[0] * high)
      .attr("width", Math.max(1.5, across))
      .attr("height", Math.max(1.5, high))
      .attr("fill", (cell) => colour(cell[2]))
      .append("title")
      .text((cell) => `${rows[cell[0]]}, ${columns[cell[1]]}: ${number(cell[2])}`);
    grid
      .append("g")
      .selectAll("text")
      .data(valued ? cells : [])
      .join("text")
      .attr("x", (cell) => (cell[1] + 0.5) * across)
      .attr("y", (cell) => (cell[0] + 0.5) * high + 4)
      .attr("text-anchor", "middle")
      .attr("fill", (cell) => (cell[2] > 0.6 ? "#fff" : INK))
      .text((cell) => cell[2].toFixed(2));
    grid
      .append("path")
      .attr("fill", "none")
      .attr("stroke", "#9aa1ad")
      .attr("stroke-width", 0.6)
      .attr(
        "d",
        `M0,0H${width}V${height}H0Z${borders.map((k) => `M0,${k * high}H${width}M${k * across},0V${height}`).join("")}`,
      );
    const names = (all, size) =>
      grid
        .append("g")
        .attr("font-size", Math.min(11, size))
        .selectAll("text")
        .data(named(all) ? all : [])
        .join("text")
        .attr("dy", "0.35em")
        .text((text) => short(text, 28));
    names(rows, high)
      .attr("x", -4)
      .attr("y", (_, k) => (k + 0.5) * high)
      .attr("text-anchor", "end");
    names(columns, across).attr(
      "transform",
      (_, k) => `translate(${(k + 0.5) * across},-4) rotate(-90)`,
    );
    const scale = d3.scaleLinear(
      [cells.some((cell) => cell[2] < 0) ? -largest : 0, largest],
      [100, 0],
    );
    const bar = grid.append("g").attr("transform", `translate(${width + 22},4)`);
    bar
      .selectAll("rect")
      .data(d3.range(0, 100, 2))
      .join("rect")
      .attr("x", -10)
      .attr("y", (y) => y)
      .attr("width", 10)
      .attr("height", 2.5)
      .attr("fill", (y) => colour(scale.invert(y)));
    bar.append("g").call(d3.axisRight(scale).ticks(4).tickFormat(number));
  }

  // A table that sorts by any column. It returns a function that shows other rows.
  function table(parent, name, columns, given) {
    const frame = parent.append("div").attr("class", "table").attr("data-table", name);
    const element = frame.append("table");
    const state = { rows: given, column: null, falling: false, shown: PAGE_ROWS };
    const kind = (column) =>
      given.some((row) => typeof row[column] === "number") ? "number" : null;
    const kinds = columns.map(kind);
    const heads = element
      .append("thead")
      .append("tr")
      .selectAll("th")
      .data(columns)
      .join("th")
      .attr("class", (_, k) => kinds[k])
      .append("button")
      .on("click", (_, column) => {
        state.falling = state.column === column ? !state.falling : kind(column) !== null;
        state.column = column;
        draw();
      });
    const body = element.append("tbody");
    const more = frame
      .append("p")
      .append("button")
      .on("click", () => {
        state.shown *= 10;
        draw();
      });
    function draw() {
      const order = state.falling ? d3.descending : d3.ascending;
      const rows =
        state.column === null
          ? state.rows
          : d3.sort(state.rows, (a, b) => order(a[state.column], b[state.column]));
      heads.text((column) => column + (column !== state.column ? "" : state.falling ? " ▾" : " ▴"));
      body
        .selectAll("tr")
        .data(rows.slice(0, state.shown))
        .join("tr")
        .selectAll("td")
        .data((row) => columns.map((column) => row[column]))
        .join("td")
        .attr("class", (_, k) => kinds[k])
        .text(number);
      more
        .style("display", rows.length > state.shown ? null : "none")
        .text(`Show more of ${number(rows.length)}`);
    }
    draw();
    return (rows) => {
      state.rows = rows;
      draw();
    };
  }

  return { POSITIVE, NEGATIVE, number, count, short, figure, lines, heatMap, table };
})();
