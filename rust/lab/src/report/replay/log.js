// Answers questions about a log of manet-compare's --replay. It knows nothing of the page.

const UNKNOWN = "no change seen";

/** How many of some items come before the first that fails a test. */
function countWhile(items, holds) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last of some [time, ...] entries that is not after a time. */
function entryAt(entries, time) {
  return entries[countWhile(entries, (entry) => entry[0] <= time) - 1];
}

/** For each trace, its values and each node's [time, value] entries. The first is at -1. */
function rolesOf(log) {
  const traces = new Map();
  for (const [time, node, name, before, after] of log.changes) {
    if (!traces.has(name)) {
      traces.set(name, { firsts: new Set(), values: new Set(), nodes: log.tracks.map(() => []) });
    }
    const trace = traces.get(name);
    if (trace.nodes[node].length === 0) {
      trace.nodes[node].push([-1, before]);
      trace.firsts.add(before);
    }
    trace.nodes[node].push([time, after]);
    trace.values.add(before).add(after);
  }
  for (const trace of traces.values()) {
    // A node that never changed is taken to have begun as all the others did, if they agree.
    const initial = trace.firsts.size === 1 ? [...trace.firsts][0] : UNKNOWN;
    for (const entries of trace.nodes.filter((each) => each.length === 0)) {
      entries.push([-1, initial]);
      trace.values.add(initial);
    }
  }
  // The one that tells most nodes apart comes first.
  return new Map([...traces].sort((a, b) => b[1].values.size - a[1].values.size));
}

/** Each row of packets that were lost alike, in the order of their sending. */
function lossesOf(log) {
  const ofFlow = ({ paths, stop }, flow) =>
    paths.flatMap(([time, fate, loss], index) =>
      typeof fate === "string" ? [{ time, flow, until: loss?.until ?? paths[index + 1]?.[0] ?? stop }] : [],
    );
  return log.flows.flatMap(ofFlow).sort((a, b) => a.time - b.time || a.flow - b.flow);
}

class Run {
  constructor({ log, names }) {
    this.log = log;
    this.nodes = log.tracks.map((_, node) => node);
    this.names = this.nodes.map((node) => names?.[node] ?? String(node));
    this.traces = rolesOf(log);
    this.losses = lossesOf(log);
    // Format 1 has no heights, links, routes or counts, nor the way of a lost packet.
    this.isOld = log.format < 2;
    this.hasHeights = log.tracks.some((track) => track.some((point) => point.length > 3));
  }

  /** Of a node, or an address that is no node's. */
  name(node) {
    return typeof node === "number" ? this.names[node] : node;
  }

  /** As [x, y, height]. */
  placeAt(node, time) {
    const track = this.log.tracks[node];
    const passed = countWhile(track, (point) => point[0] <= time);
    const [from, to] = [track[Math.max(passed - 1, 0)], track[Math.min(passed, track.length - 1)]];
    const share = from === to ? 0 : (time - from[0]) / (to[0] - from[0]);
    return [1, 2, 3].map((axis) => (from[axis] ?? 0) + share * ((to[axis] ?? 0) - (from[axis] ?? 0)));
  }

  isAway(node, time) {
    return Boolean(this.log.absences?.[node]?.some(([from, until]) => from <= time && time < (until ?? Infinity)));
  }

  isDead(node, time) {
    return time >= (this.log.deaths?.[node] ?? Infinity);
  }

  /** The pairs of nodes that are in reach of each other. */
  linksAt(time) {
    if (!this.isOld) {
      return (this.log.links ?? []).filter(([, , turns]) => countWhile(turns, (turn) => turn <= time) % 2 === 1);
    }
    const { range } = this.log;
    const present = this.nodes.filter((node) => !this.isAway(node, time));
    const sorted = present.map((node) => [...this.placeAt(node, time), node]).sort((a, b) => a[0] - b[0]);
    const links = [];
    sorted.forEach(([x, y, , node], index) => {
      for (let far = index + 1; far < sorted.length && sorted[far][0] - x <= range; ++far) {
        if (Math.hypot(sorted[far][0] - x, sorted[far][1] - y) <= range) links.push([node, sorted[far][3]]);
      }
    });
    return links;
  }

  /** With whether the node has ever changed it, which is what the report's plots count. */
  roleAt(trace, node, time) {
    const [since, value] = entryAt(this.traces.get(trace).nodes[node], time);
    return { value, hasChanged: since >= 0 };
  }

  /** The latest packet of a flow: the nodes that it reached, and its cause and loss if it was lost. */
  packetAt(index, time) {
    const flow = this.log.flows[index];
    const entry = flow && time <= flow.stop && entryAt(flow.paths, time);
    if (!entry) return null;
    const [, fate, loss] = entry;
    return typeof fate === "string" ? { hops: loss?.hops ?? [], cause: fate, loss } : { hops: [...fate, flow.destination] };
  }

  /** A node's [destination, next hop, cost, kind] rows at the latest look, and the time of that. */
  routesAt(node, time) {
    const seen = this.log.route_times.findLast((each) => each <= time);
    const latest = new Map();
    for (const [at, destination, ...routes] of this.log.routes[node]) {
      if (at <= time) latest.set(destination, routes);
    }
    const rows = [...latest].flatMap(([destination, routes]) => routes.map((route) => [destination, ...route]));
    return { seen, rows: rows.sort((a, b) => String(a[0]).localeCompare(String(b[0]), "en", { numeric: true })) };
  }
}
