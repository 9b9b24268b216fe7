// The sections of the page, each from the tables that an output has.
(() => {
  const data = JSON.parse(document.getElementById("data").textContent);
  const { manifest, tables } = data;
  const main = d3.select("main");
  const { number, count } = charts;

  function rows(name) {
    const table = tables[name];
    return table
      ? table.rows.map((row) =>
          Object.fromEntries(table.columns.map((column, k) => [column, row[k]])),
        )
      : [];
  }

  function section(title) {
    const part = main.append("section");
    part.append("h2").text(title);
    return part;
  }

  function say(parent, text, kind = null) {
    parent
      .append("p")
      .attr("class", kind)
      .text(text.charAt(0).toUpperCase() + text.slice(1));
  }

  function heading() {
    document.title = `Edgewise: ${manifest.method}`;
    main.append("h1").text(manifest.method);
    const sizes = ["node", "sample", "edge"].filter(
      (noun) => manifest[`${noun}s`] > 0 || (noun === "edge" && manifest.edges === 0),
    );
    say(
      main,
      sizes.map((noun) => count(manifest[`${noun}s`], noun)).join(", ") +
        (manifest.directed === undefined
          ? "."
          : manifest.directed
            ? ", directed."
            : ", undirected."),
    );
    for (const warning of manifest.warnings) say(main, warning, "warning");
    if (manifest.prepared?.length)
      say(main, `The rows were prepared with ${manifest.prepared.join(" ")}.`);
    if (tables.periods)
      say(
        main,
        `There ${tables.periods.total === 1 ? "is" : "are"} ${count(tables.periods.total, "period")}, and the edges are counted over all.`,
      );
    for (const [key, name] of [
      ["stationarity", "stationarity, of at most 1"],
      ["relative_error", "relative error"],
      ["relative_change", "relative change"],
    ].filter(([key]) => key in manifest)) {
      say(main, `The ${name}: ${number(manifest[key])}.`);
    }
    if (manifest.converged === false) {
      say(
        main,
        `The solver stopped before it reached its tolerance: optimality is missed by ${number(manifest.optimality_residual)}. Edges may be wrong.`,
        "warning",
      );
    } else if (manifest.converged) {
      say(
        main,
        manifest.optimality_residual === 0
          ? "The result is exact."
          : `The solver converged: optimality is missed by at most ${d3.format(".1~e")(manifest.optimality_residual)}.`,
        "aside",
      );
    }
    for (const seen of manifest.observations ?? []) say(main, seen);
  }

  function control(parent, label, tag) {
    const holder = parent.append("label");
    holder.append("span").text(label);
    return holder.append(tag).attr("name", label);
  }

  // Nodes by cluster, and within one near their neighbours.
  function heatMap(parent, nodes, edges) {
    let order = d3.sort(nodes, (node) => node.cluster || Infinity);
    const arcs = d3.group(
      edges.flatMap((edge) => [
        [edge.src, edge.dst, edge.weight],
        [edge.dst, edge.src, edge.weight],
      ]),
      (arc) => arc[0],
    );
    let place;
    for (let round = 0; round <= 20; round++) {
      const now = new Map(order.map((node, k) => [node.id, k]));
      const centre = (node, own = arcs.get(node.id) ?? []) =>
        (now.get(node.id) +
          (d3.sum(own, (arc) => arc[2] ** 2 * now.get(arc[1])) /
            d3.sum(own, (arc) => arc[2] ** 2) || 0)) /
        2;
      const centres = new Map(order.map((node) => [node.id, centre(node)]));
      place = now;
      order =
        round === 20
          ? order
          : d3.sort(
              order,
              (node) => node.cluster || Infinity,
              (node) => centres.get(node.id),
            );
    }
    const names = order.map((node) => node.id);
    const cell = (from, to, edge) => [place.get(to), place.get(from), edge.weight];
    parent.selectAll("*").remove();
    charts.heatMap(parent, {
      name: "weights",
      caption:
        "The weight of the edge from each column to each row, with the nodes in order of their clusters.",
      rows: names,
      columns: names,
      cells: d3
        .reverse(edges)
        .flatMap((edge) => [
          cell(edge.src, edge.dst, edge),
          ...(edge.directed ? [] : [cell(edge.dst, edge.src, edge)]),
        ]),
      borders: d3.range(1, order.length).filter((k) => order[k].cluster !== order[k - 1].cluster),
      side: 640,
    });
  }

  function graph() {
    const edges = rows("edges").map((edge) => ({ directed: manifest.directed, ...edge }));
    const known = new Map(
      (tables.attributes?.rows ?? []).map((row) => [
        row[0],
        new Map(tables.attributes.columns.map((column, k) => [column, row[k]])),
      ]),
    );
    const clusters = new Map(Object.entries(data.clusters));
    const nodes = rows("vertices").map(({ id }) => ({
      id,
      cluster: clusters.get(id) ?? 0,
      known: known.get(id) ?? new Map(),
    }));
    const attributes = tables.attributes?.columns.slice(1) ?? [];
    const axes = network.axesAmong(attributes);
    const layer = tables.methods ? "method" : "period";
    const layers = rows(`${layer}s`).map((row) => row[layer]);
    const starts = rows("periods").map((row) => row.start);
    const part = section("Network");
    const total = manifest.edges ?? tables.edges.total;
    if (edges.length < total || nodes.length < manifest.nodes) {
      say(
        part,
        `This page holds only the strongest part: ${number(edges.length)} of ${count(total, "edge")}, among ${number(nodes.length)} of ${count(manifest.nodes, "node")}. The tables beside this page have all.`,
        "warning",
      );
    }
    const controls = part.append("div").attr("class", "controls");
    const search = control(controls, "Search", "input").attr("type", "search");
    const least = control(controls, "Edges", "input")
      .attr("type", "range")
      .attr("min", 0)
      .attr("max", 100)
      .property("value", 100);
    const shown = controls.append("output");
    const slider =
      layers.length > 0
        ? control(controls, tables.methods ? "Method" : "Period", "input")
            .attr("type", "range")
            .attr("min", 0)
            .attr("max", layers.length - 1)
            .property("value", tables.methods ? 0 : layers.length - 1)
        : null;
    const label = slider && controls.append("output");
    const colour = control(controls, "Colour", "select");
    colour
      .selectAll("option")
      .data(["cluster", ...attributes])
      .join("option")
      .text((name) => name);
    const groups = (column) => new Set(nodes.map((node) => node.known.get(column))).size;
    colour.property(
      "selectedIndex",
      1 +
        attributes.findIndex(
          (column) =>
            column !== axes?.x && column !== axes?.y && groups(column) > 1 && groups(column) <= 13,
        ),
    );
    const placed =
      axes &&
      control(controls, `Place by ${axes.x} and ${axes.y}`, "input")
        .attr("type", "checkbox")
        .property("checked", true);
    const draw = network.draw(part, nodes, edges, axes, (id) => {
      search.property("value", search.property("value") === id ? "" : id);
      update();
    });
    const matrix = section("Weights").append("div");
    const list = charts.table(section("Edges"), "edges", tables.edges.columns, edges);
    const byLayer = d3.group(edges, (edge) => edge[layer]);
    const present = () => byLayer.get(slider ? layers[slider.property("value")] : undefined) ?? [];

    function update() {
      const all = present();
      const kept = all.slice(0, Math.round((all.length * least.property("value")) / 100));
      const text = search.property("value");
      const exact = nodes.filter((node) => node.id === text);
      const found =
        text === ""
          ? null
          : new Set(
              (exact.length > 0
                ? exact
                : nodes.filter((node) => node.id.toLowerCase().includes(text.toLowerCase()))
              ).map((node) => node.id),
            );
      shown.text(
        kept.length === 0
          ? "none"
          : `${number(kept.length)} of ${number(all.length)}, of size ${d3.format(".2~g")(Math.abs(kept.at(-1).weight))} and up`,
      );
      const start = starts[slider?.property("value")];
      label?.text(layers[slider.property("value")] + (start ? `, from ${start}` : ""));
      draw({
        edges: kept,
        found,
        largest: d3.quantile(tables.methods ? all : edges, 0.98, (edge) => Math.abs(edge.weight)),
        placed: Boolean(placed?.property("checked")),
        colour: attributes[colour.property("selectedIndex") - 1] ?? null,
      });
      list(all.filter((edge) => found === null || found.has(edge.src) || found.has(edge.dst)));
    }
    // A first view of more than a few edges at a node would be a tangle.
    least.property(
      "value",
      Math.min(
        100,
        Math.ceil(
          (100 * Math.max(60, 3 * nodes.length)) /
            (d3.median(byLayer.values(), (own) => own.length) ?? 1),
        ),
      ),
    );
    controls.on("input", update);
    slider?.on("input", () => heatMap(matrix, nodes, present()));
    update();
    heatMap(matrix, nodes, present());
  }

  function periods() {
    const all = rows("periods").map((row, place) => ({ ...row, place }));
    const labels = all.map((row) => row.start ?? row.period);
    const part = section("Over the periods");
    const figures = part.append("div").attr("class", "figures");
    charts.lines(figures, all, {
      name: "edges-by-period",
      x: "place",
      y: "edges",
      labels,
      caption: "The number of edges.",
    });
    charts.lines(figures, manifest.parameters.layers === "unordered" ? all : all.slice(1), {
      name: "change",
      x: "place",
      y: "change",
      labels,
      caption: "How much the weights change. A peak is a break.",
    });
    const place = new Map(all.map((row) => [row.period, row.place]));
    const pairs = d3
      .sort(
        d3.groups(rows("edges"), (edge) => JSON.stringify([edge.src, edge.dst])),
        (pair) => -d3.sum(pair[1], (edge) => edge.weight ** 2),
      )
      .slice(0, 40);
    const ordered = d3.sort(pairs, (pair) => d3.mean(pair[1], (edge) => place.get(edge.period)));
    if (ordered.length > 0) {
      charts.heatMap(part, {
        name: "edges-over-time",
        caption: "The weights of the strongest edges in each period.",
        rows: ordered.map(
          ([, [edge]]) =>
            `${charts.short(edge.src, 12)} ${manifest.directed ? "→" : "–"} ${charts.short(edge.dst, 12)}`,
        ),
        columns: labels,
        cells: ordered.flatMap((pair, k) =>
          pair[1].map((edge) => [k, place.get(edge.period), edge.weight]),
        ),
        side: 600,
      });
    }
  }

  function comparison() {
    const methods = rows("methods").map((row) => row.method);
    const part = section("Methods");
    charts.table(part, "methods", tables.methods.columns, rows("methods"));
    say(
      part,
      "Stability is the overlap of a method's graphs on two halves of the rows. Held-out R² is how well each node's neighbours in one half predict it in the other; directed methods predict the next row instead.",
      "aside",
    );
    charts.heatMap(part, {
      name: "overlap",
      caption: "The pairs that two graphs share, over those that either has.",
      rows: methods,
      columns: methods,
      cells: rows("overlap")
        .filter((row) => row.jaccard !== null)
        .map((row) => [methods.indexOf(row.method), methods.indexOf(row.other), row.jaccard]),
      valued: true,
    });
  }

  // Each entry is a table with one figure of it.
  function plots(title, entries) {
    const drawn = entries.filter(
      ([name, { y }]) => tables[name]?.columns.includes(y) && tables[name].rows.length > 0,
    );
    if (drawn.length === 0) return;
    const figures = section(title).append("div").attr("class", "figures");
    for (const [name, options] of drawn)
      charts.lines(figures, rows(name), { name: `${name}-${options.y}`, ...options });
  }

  function record() {
    const part = section("How it was made");
    for (const notice of manifest.notices) say(part, notice, "aside");
    const options = Object.entries(manifest.parameters).filter(
      ([, value]) => value !== null && value.length !== 0,
    );
    say(
      part,
      `The options, as resolved: ${options.map(([name, value]) => `${name} = ${value}`).join("; ")}.`,
      "aside",
    );
    say(
      part,
      `Edgewise ${manifest.versions.edgewise}, on Spark ${manifest.versions.spark}.`,
      "aside",
    );
  }

  heading();
  if (tables.methods) comparison();
  if (tables.edges) graph();
  if (tables.periods) periods();
  const rule =
    { ebic: "EBIC", cv: "cross-validated loss", stars: "instability" }[
      manifest.parameters.select
    ] ?? "score";
  plots("The choice", [
    [
      "path",
      {
        x: "lambda",
        y: "score",
        yLabel: rule,
        log: true,
        caption: "The score of each penalty. The red one was chosen.",
      },
    ],
    ["path", { x: "lambda", y: "edges", log: true, caption: "The edges at each penalty." }],
    [
      "etas",
      {
        x: "eta",
        y: "score",
        yLabel: "held-out loss",
        log: true,
        caption: "The loss under each coupling. The red one was chosen.",
      },
    ],
    [
      "lags",
      {
        x: "lags",
        y: "score",
        caption: "The score of each number of lags. The red one was chosen.",
      },
    ],
  ]);
  plots("The descent", [
    ["objectives", { x: "round", y: "objective", caption: "The objective after each round." }],
  ]);
  plots("Spectrum", [
    [
      "spectrum",
      { x: "frequency", y: "eigenvalue", caption: "The shift's eigenvalues, by rising frequency." },
    ],
    ["spectrum", { x: "frequency", y: "power", caption: "The signals' power at each frequency." }],
  ]);
  for (const [name, title] of [
    ["metrics", "Scores"],
    ["clusters", "Clusters"],
  ].filter(([name]) => tables[name])) {
    charts.table(section(title), name, tables[name].columns, rows(name));
  }
  if (tables.clusters)
    charts.table(section("Members"), "members", tables.vertices.columns, rows("vertices"));
  plots("Curves", [
    [
      "curves",
      {
        x: "recall",
        y: "precision",
        unit: true,
        caption: "Precision and recall, from the strongest edges down.",
      },
    ],
    [
      "curves",
      {
        x: "false_positive_rate",
        y: "recall",
        unit: true,
        caption: "The ROC curve, as far as there are edges.",
      },
    ],
  ]);
  record();
})();
