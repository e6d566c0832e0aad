// The page's state in its address, as in replay.html#protocol=CSR&time=50.

/** The indexes of the names that are spelt so, or else of those that are in another letter case. */
function matches(names, wish) {
  const where = (holds) => names.flatMap((name, index) => (holds(name) ? [index] : []));
  const exact = where((name) => name === wish);
  return exact.length > 0 ? exact : where((name) => name.toLowerCase() === wish.toLowerCase());
}

function listed(names) {
  return names.slice(0, 24).join(", ") + (names.length > 24 ? ", …" : "");
}

/** By its label in the study, or else by manet-compare's name for it. */
function protocolFor(wish, complain) {
  const all = [...DATA.replays, ...DATA.lacking];
  const byLabel = matches(all.map(({ label }) => label), wish);
  const found = byLabel.length > 0 ? byLabel : matches(all.map(({ name }) => name), wish);
  const first = found[0] < DATA.replays.length ? found[0] : 0;
  const instead = `This is ${all[first].label}.`;
  if (found.length === 0) complain(`There is no protocol “${wish}” here, only ${listed(DATA.replays.map(({ label }) => label))}. ${instead}`);
  else if (found[0] !== first) complain(`The run of ${all[found[0]].label} is missing. ${instead}`);
  else if (found.length > 1) complain(`“${wish}” fits ${listed(found.map((index) => all[index].label))}. ${instead}`);
  return first;
}

/** The state that an address asks for, and a sentence for each part of it that fits nothing. */
function readAddress(hash, runOf) {
  const wishes = new URLSearchParams(hash.slice(1));
  const complaints = [];
  const complain = (text) => complaints.push(text);
  const protocol = wishes.has("protocol") ? protocolFor(wishes.get("protocol"), complain) : 0;
  const run = runOf(protocol);
  const { flows, end } = run.log;
  const traces = [...run.traces.keys()];
  const speeds = [...byId("speed").options].map(({ value }) => value);
  const number = (text) => (text.trim() === "" ? NaN : Number(text));
  const among = (names) => (wish) => matches(names, wish)[0];
  const view = (wish) => {
    const [zoom, x, y, ...rest] = wish.split(",").map(number);
    return zoom >= 1 && zoom <= MOST_ZOOM && Number.isFinite(x + y) && rest.length === 0 ? { zoom, x, y } : undefined;
  };
  // For each key, what reads its value, and what would have fitted.
  const keys = new Map([
    ["time", [(wish) => (number(wish) >= 0 && number(wish) <= end ? number(wish) : undefined), `the run lasts from 0 to ${end} s`]],
    ["flow", [among(flows.map((_, index) => String(index))), flows.length ? `the flows are 0 to ${flows.length - 1}` : "the run has no flows"]],
    ["node", [among(run.names), `the nodes are ${listed(run.names)}`]],
    ["colour", [(wish) => traces[among(traces)(wish)], traces.length ? `the colours show ${listed(traces)}` : "this protocol has no roles"]],
    ["speed", [(wish) => speeds[among(speeds)(wish)], `the speeds are ${listed(speeds)}`]],
    ["losses", [(wish) => ["all", "flow"][among(["all", "flow"])(wish)], "it is all or flow"]],
    ["view", [view, `it is a zoom from 1 to ${MOST_ZOOM}, x and y, with commas between`]],
  ]);
  const asked = {};
  for (const [key, wish] of wishes) {
    if (key === "protocol") continue;
    const [read, rule] = keys.get(key) ?? [() => undefined, `an address has ${listed(["protocol", ...keys.keys()])}`];
    const value = read(wish);
    if (value === undefined) complain(`“${key}${wish ? "=" : ""}${wish}” fits nothing: ${rule}.`);
    else asked[key] = value;
  }
  const sending = flows.findIndex(({ start, stop }) => start <= asked.time && asked.time <= stop);
  const flow = asked.flow ?? Math.max(sending, 0);
  const usual = { time: flows[flow]?.start ?? 0, node: null, colour: traces[0] ?? null, speed: "5", losses: "all", view: null };
  return { state: { ...usual, ...asked, protocol, flow }, complaints };
}

function addressOf(state, run) {
  const { protocol, time, flow, node, colour, speed, losses, view } = state;
  const parts = {
    protocol: DATA.replays[protocol].label,
    time: Number(time.toFixed(6)),
    flow: run.log.flows.length > 0 ? flow : null,
    node: node === null ? null : run.name(node),
    colour: run.traces.size > 1 ? colour : null,
    speed: speed === "5" ? null : speed,
    losses: losses === "all" ? null : losses,
    view: view && [view.zoom, view.x, view.y].map((each) => Number(each.toFixed(2))).join(","),
  };
  const given = Object.entries(parts).filter(([, value]) => value !== null);
  return `#${new URLSearchParams(given)}`.replaceAll("%2C", ",");
}
