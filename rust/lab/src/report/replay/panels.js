// What the page says beside the map: the time line, the legend, the packet and the chosen node.

const COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#b2182b", "#cc79a7", "#0072b2", "#882255", "#999933"];
const GREY = "#8a8a8a";

function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

function flowText(run, flow, index) {
  const counts = run.isOld ? "" : `: ${flow.offered - flow.delivered} of ${flow.offered} lost`;
  return `#${index}, ${run.name(flow.source)} → ${run.name(flow.destination)}, ${flow.start.toFixed(0)}–${flow.stop.toFixed(0)} s${counts}`;
}

/** The losses of all flows, and beneath them those of one. */
function drawLosses(run, flow) {
  const { end } = run.log;
  const marks = (losses, top) => losses.map(({ time, until }) => `M${time / end},${top}H${until / end}v9H${time / end}z`).join("");
  byId("all-losses").setAttribute("d", marks(run.losses, 1));
  byId("flow-losses").setAttribute("d", marks(run.losses.filter((loss) => loss.flow === flow), 13));
  byId("phases").replaceChildren(
    ...Object.entries(DATA.phases).filter(([, [from]]) => from < end).map(([name, [from, until]]) => {
      const band = element("div", name);
      Object.assign(band.style, { marginLeft: `${(100 * from) / end}%`, width: `${(100 * (Math.min(until, end) - from)) / end}%` });
      return band;
    }),
  );
}

/** Returns each node's colour. */
function drawLegend(run, trace, time) {
  const values = trace === null ? [] : [...run.traces.get(trace).values];
  const colour = (value) => (value === undefined || value === UNKNOWN ? GREY : COLOURS[values.indexOf(value) % COLOURS.length]);
  const roles = run.nodes.map((node) => (trace === null ? {} : run.roleAt(trace, node, time)));
  const entry = (value) => {
    const nodes = run.nodes.filter((node) => roles[node].value === value);
    const remarks = [
      [nodes.filter((node) => !roles[node].hasChanged && value !== UNKNOWN).length, "since the start"],
      [nodes.filter((node) => run.isAway(node, time)).length, "away"],
      [nodes.filter((node) => run.isDead(node, time)).length, "dead"],
    ].filter(([count]) => count > 0);
    const dot = element("i");
    dot.style.background = colour(value);
    return element("span", dot, `${value}: ${nodes.length}`, remarks.length ? ` (${remarks.map((each) => each.join(" ")).join(", ")})` : "");
  };
  byId("legend").replaceChildren(...values.map(entry));
  return roles.map(({ value }) => colour(value));
}

function packetText(run, packet) {
  if (!packet) return run.log.flows.length ? "The flow is not sending." : "The run has no flows.";
  const { hops, cause, loss } = packet;
  const way = hops.map((node) => run.name(node)).join(" → ");
  if (!cause) return `The latest packet went ${way}.`;
  const why = `(${cause}). ${DATA.causes[cause] ?? ""}`;
  if (!loss) return `The latest packet was lost ${why}`;
  const where = `${cause === "untraced" ? "last seen" : "lost"} at node ${run.name(loss.node)}`;
  const reach = { true: ", was in reach", false: ", was out of reach" }[loss.in_reach] ?? ", did not get it";
  return [
    `The latest packet ${hops.length > 1 ? `went ${way}, and ` : ""}was ${where} ${why}`,
    loss.next_hop === null ? "" : ` Its next hop, ${run.name(loss.next_hop)}${reach}.`,
    loss.packets > 1 ? ` ${loss.packets} packets in a row were lost like this.` : "",
  ].join("");
}

function routesOf(run, node, time) {
  if (run.isOld) return [];
  if (run.log.route_times.length === 0) return [element("p", "The log of so large a network has no routes. manet-compare's --routesAt gives them.")];
  if (!run.log.routes[node]) return [element("p", "Its protocol prints no table that can be read.")];
  const { seen, rows } = run.routesAt(node, time);
  if (seen === undefined) return [element("p", `Routes are logged from ${run.log.route_times[0]} s on.`)];
  if (rows.length === 0) return [element("p", `It had no routes at ${seen} s.`)];
  const row = (kind, cells) => element("tr", ...cells.map((cell) => element(kind, cell ?? "")));
  const body = rows.map(([destination, next, cost, kind]) => row("td", [run.name(destination), run.name(next), cost, kind]));
  return [element("table", element("caption", `Its routes at ${seen} s`), row("th", ["To", "Next hop", "Cost", "Kind"]), ...body)];
}

function drawNode(run, node, time, links) {
  byId("details").hidden = node === null;
  if (node === null) return;
  const [x, y, height] = run.placeAt(node, time).map((metres) => metres.toFixed(0));
  const near = links.flatMap(([one, other]) => (one === node ? [other] : other === node ? [one] : [])).sort((a, b) => a - b);
  const state = run.isDead(node, time) ? " Its battery is empty." : run.isAway(node, time) ? " It is away." : "";
  const facts = [
    `At ${x}, ${y} m${run.hasHeights ? `, and ${height} m high` : ""}.${state}`,
    ...[...run.traces.keys()].map((trace) => `${trace}: ${run.roleAt(trace, node, time).value}`),
    ...(run.log.links === null ? [] : [`In reach: ${near.map((each) => run.name(each)).join(", ") || "nobody"}`]),
  ];
  byId("details").replaceChildren(element("h2", `Node ${run.name(node)}`), ...facts.map((fact) => element("p", fact)), ...routesOf(run, node, time));
}

/** What this log cannot show. */
function limitsOf(run) {
  if (run.isOld) {
    return "This run is from an earlier release. Its links go by the distance on the ground, whatever the heights, and it has no routes, no counts, and no hops of lost packets.";
  }
  return run.log.links === null ? "No links are drawn, since the loss models of this run give no reach." : "";
}
