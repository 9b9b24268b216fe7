// The drawing of the graph. Nodes keep their places while the period or the least weight changes.
globalThis.network = (() => {
  const [WIDTH, HEIGHT, KEY] = [1000, 680, 170];
  const GREY = "#c3c8d1";
  const PALETTE = [...d3.schemeTableau10.slice(0, 9), "#6a3d9a", "#00796b", "#8c510a"];

  // Pairs of attributes that place nodes: across, up, and whether "up" counts downwards.
  const AXES = [
    [/^x$/i, /^y$/i, false],
    [/^(lon|lng|long|longitude)$/i, /^(lat|latitude)$/i, false],
    [/^col(umn)?$/i, /^row$/i, true],
  ];

  function axesAmong(columns) {
    return AXES.map(([x, y, down]) => ({
      x: columns.find((name) => x.test(name)),
      y: columns.find((name) => y.test(name)),
      down,
    })).find((axes) => axes.x && axes.y);
  }

  function forced(nodes, edges) {
    const points = new Map(nodes.map((node) => [node.id, { id: node.id }]));
    const pairs = d3.rollup(
      edges,
      (same) => same[0],
      (edge) => JSON.stringify([edge.src, edge.dst].sort()),
    );
    const links = Array.from(pairs.values(), (edge, rank) => ({
      source: edge.src,
      target: edge.dst,
      pull: (1 - rank / pairs.size) ** 2 + 0.05,
    }));
    const load = d3.rollup(
      links.flatMap((link) => [
        [link.source, link.pull],
        [link.target, link.pull],
      ]),
      (all) => d3.sum(all, (one) => one[1]),
      (one) => one[0],
    );
    const simulation = d3
      .forceSimulation(Array.from(points.values()))
      .force(
        "link",
        d3
          .forceLink(links)
          .id((point) => point.id)
          .distance(30)
          .strength(
            (link) =>
              link.pull / Math.max(1, Math.min(load.get(link.source.id), load.get(link.target.id))),
          ),
      )
      .force("charge", d3.forceManyBody().strength(-60))
      .force(
        "x",
        d3.forceX().strength((point) => (load.has(point.id) ? 0.05 : 0.12)),
      )
      .force(
        "y",
        d3.forceY().strength((point) => (load.has(point.id) ? 0.06 : 0.14)),
      )
      .stop();
    simulation.tick(300);
    return nodes.map((node) => [points.get(node.id).x, points.get(node.id).y]);
  }

  // Longitudes shrink with the latitude, as on a map. Nodes without a place stand in a row below.
  function given(nodes, axes) {
    const value = (node, column) => node.known.get(column);
    const placed = (node) =>
      Number.isFinite(value(node, axes.x)) && Number.isFinite(value(node, axes.y));
    const squeeze = /^lat/i.test(axes.y)
      ? Math.cos((d3.mean(nodes, (node) => value(node, axes.y)) * Math.PI) / 180)
      : 1;
    const point = (node) => [
      value(node, axes.x) * squeeze,
      value(node, axes.y) * (axes.down ? 1 : -1),
    ];
    const [xs, ys] = [0, 1].map((k) =>
      d3.extent(nodes.filter(placed), (node) => point(node)[k]).map((end) => end ?? 0),
    );
    const others = nodes.filter((node) => !placed(node));
    const span = Math.max(xs[1] - xs[0], ys[1] - ys[0]) || 1;
    return nodes.map((node) =>
      placed(node)
        ? point(node)
        : [xs[0] + (span * others.indexOf(node)) / others.length, ys[1] + span / 10],
    );
  }

  function fitted(points) {
    const [xs, ys] = [0, 1].map((k) => d3.extent(points, (point) => point[k]));
    const scale = Math.min(
      (WIDTH - KEY - 110) / (xs[1] - xs[0] || 1e-9),
      (HEIGHT - 70) / (ys[1] - ys[0] || 1e-9),
    );
    return points.map(([x, y]) => [
      (WIDTH - KEY) / 2 + (x - d3.mean(xs)) * scale,
      HEIGHT / 2 + (y - d3.mean(ys)) * scale,
    ]);
  }

  // The colour of each node by an attribute, or for null by its cluster, with the entries of the key.
  function colours(nodes, column) {
    const value = (node) =>
      column === null
        ? node.cluster
          ? `cluster ${node.cluster}`
          : null
        : (node.known.get(column) ?? null);
    const counts = d3.rollup(
      nodes.filter((node) => value(node) !== null && value(node) !== ""),
      (same) => same.length,
      value,
    );
    const values = Array.from(counts.keys());
    if (values.length > PALETTE.length && values.every(Number.isFinite)) {
      const scale = d3.scaleSequential(d3.extent(values), d3.interpolateViridis);
      return {
        of: (node) => (value(node) === null ? GREY : scale(value(node))),
        key: scale.ticks(5).map((tick) => [charts.number(tick), scale(tick)]),
      };
    }
    const common = d3
      .sort(values, (one) => -counts.get(one))
      .slice(0, PALETTE.length)
      .sort((a, b) => String(a).localeCompare(String(b), "en", { numeric: true }));
    const of = (node) => PALETTE[common.indexOf(value(node))] ?? GREY;
    return {
      of,
      key: [
        ...common.map((one, k) => [charts.number(one), PALETTE[k]]),
        ...(nodes.some((node) => of(node) === GREY) ? [["other", GREY]] : []),
      ],
    };
  }

  // A directed edge bends, so that its reverse shows too, and ends in an arrowhead at its target.
  function shape(from, to, directed, size) {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const length = Math.hypot(dx, dy) || 1;
    const bend = directed ? 0.12 : size.curved ? 0.06 : 0;
    const middle = [from.x + dx / 2 - dy * bend, from.y + dy / 2 + dx * bend];
    if (!directed) return `M${from.x},${from.y}Q${middle} ${to.x},${to.y}`;
    const angle = Math.atan2(to.y - middle[1], to.x - middle[0]);
    const back = (point, by, turn) => [
      point[0] - by * Math.cos(angle + turn),
      point[1] - by * Math.sin(angle + turn),
    ];
    const tip = back([to.x, to.y], to.radius + 2.5, 0);
    const head = Math.min(8, length / 3);
    return `M${from.x},${from.y}Q${middle} ${tip}M${back(tip, head, 0.4)}L${tip}L${back(tip, head, -0.4)}`;
  }

  function drawKey(key, title, entries, edges) {
    key.selectAll("*").remove();
    key
      .append("rect")
      .attr("x", -12)
      .attr("y", -24)
      .attr("width", KEY)
      .attr("height", HEIGHT)
      .attr("fill", "#fff");
    key.append("text").attr("font-weight", "bold").text(charts.short(title));
    const signs = [
      ["positive", charts.POSITIVE, 1],
      ["negative", charts.NEGATIVE, -1],
    ].filter((sign) => edges.some((edge) => edge.weight * sign[2] > 0));
    const rows = key
      .selectAll("g")
      .data([...entries, ...signs])
      .join("g")
      .attr("transform", (entry, k) => `translate(0,${20 + 18 * k + (entry[2] ? 10 : 0)})`);
    rows
      .append("rect")
      .attr("y", (entry) => (entry[2] ? -5 : -9))
      .attr("width", 11)
      .attr("height", (entry) => (entry[2] ? 3 : 11))
      .attr("rx", (entry) => (entry[2] ? 0 : 6))
      .attr("fill", (entry) => entry[1]);
    rows
      .append("text")
      .attr("x", 17)
      .text((entry) => charts.short(entry[0], 24));
  }

  // The edges come by falling size. It returns a function that draws some of them.
  function draw(parent, nodes, edges, axes, onPick) {
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const directed = edges.some((edge) => edge.directed);
    const svg = charts
      .figure(
        parent,
        "network",
        WIDTH,
        HEIGHT,
        `Width shows an edge's size and colour its sign${directed ? "; an arrow points from src to dst" : ""}. Scroll to zoom, drag to move, and click a node for its edges.`,
      )
      .attr("class", "network");
    const [lines, dots, names] = ["edges", "nodes", "names"].map((name) =>
      svg.append("g").attr("class", name),
    );
    // A name must not hide an arrowhead.
    if (directed) names.lower();
    const key = svg.append("g").attr("transform", `translate(${WIDTH - KEY + 12},24)`);
    const layouts = new Map();
    const radius = Math.max(3, Math.min(9, 80 / Math.sqrt(nodes.length)));
    let zoom = d3.zoomIdentity;
    let last;
    svg.call(
      d3
        .zoom()
        .extent([
          [0, 0],
          [WIDTH, HEIGHT],
        ])
        .scaleExtent([0.5, 40])
        .on("zoom", (event) => {
          zoom = event.transform;
          show(last);
        }),
    );
    lines.attr("fill", "none").attr("stroke-linecap", "round").attr("stroke-linejoin", "round");
    names
      .attr("stroke", "#fff")
      .attr("stroke-width", 2.5)
      .attr("paint-order", "stroke")
      .attr("text-anchor", "middle")
      .attr("font-size", 10)
      .attr("pointer-events", "none");

    function show(view) {
      last = view;
      if (!layouts.has(view.placed))
        layouts.set(view.placed, fitted(view.placed ? given(nodes, axes) : forced(nodes, edges)));
      const degrees = d3.rollup(
        view.edges.flatMap((edge) => [edge.src, edge.dst]),
        (ends) => ends.length,
        (id) => id,
      );
      const most = d3.max(degrees.values()) ?? 1;
      nodes.forEach((node, k) => {
        [node.x, node.y] = zoom.apply(layouts.get(view.placed)[k]);
        node.radius = radius * (0.6 + 0.7 * Math.sqrt((degrees.get(node.id) ?? 0) / most));
      });
      const lit = (edge) =>
        view.found === null || view.found.has(edge.src) || view.found.has(edge.dst);
      const near = new Set([
        ...(view.found ?? []),
        ...view.edges.filter(lit).flatMap((edge) => [edge.src, edge.dst]),
      ]);
      const visible = (node) => view.found === null || near.has(node.id);
      const share = (edge) => Math.min(1, Math.abs(edge.weight) / view.largest);
      lines
        .selectAll("path")
        .data(d3.reverse(view.edges))
        .join("path")
        .attr("d", (edge) =>
          shape(byId.get(edge.src), byId.get(edge.dst), edge.directed, {
            curved: view.placed && axes.down,
          }),
        )
        .attr("stroke", (edge) => (edge.weight > 0 ? charts.POSITIVE : charts.NEGATIVE))
        .attr("stroke-width", (edge) => 0.5 + 0.4 * radius * share(edge))
        .attr("stroke-opacity", (edge) =>
          lit(edge)
            ? Math.min(0.6, 60 / (view.edges.length + 100) + 0.1) + 0.4 * share(edge)
            : 0.03,
        );
      const colour = colours(nodes, view.colour);
      dots
        .selectAll("circle")
        .data(nodes)
        .join((enter) =>
          enter
            .append("circle")
            .attr("stroke", "#fff")
            .attr("cursor", "pointer")
            .on("click", (_, node) => onPick(node.id))
            .call((dot) => dot.append("title").text((node) => node.id)),
        )
        .attr("cx", (node) => node.x)
        .attr("cy", (node) => node.y)
        .attr("r", (node) => node.radius)
        .attr("fill", colour.of)
        .attr("opacity", (node) => (visible(node) ? 1 : 0.15));
      const inside = nodes.filter(
        (node) =>
          visible(node) && node.x > 0 && node.x < WIDTH - KEY && node.y > 0 && node.y < HEIGHT,
      );
      names
        .selectAll("text")
        .data(inside.length <= 120 ? inside : [])
        .join("text")
        .attr("x", (node) => node.x)
        .attr("y", (node) => node.y - node.radius - 3)
        .attr("font-weight", (node) => (view.found?.has(node.id) ? "bold" : null))
        .text((node) => charts.short(node.id));
      drawKey(key, view.colour ?? "Spectral clusters", colour.key, view.edges);
    }
    return show;
  }

  return { axesAmong, draw };
})();
