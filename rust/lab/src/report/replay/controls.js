// The page's state, and the controls that change it.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const runs = [];
const runOf = (protocol) => (runs[protocol] ??= new Run(DATA.replays[protocol]));
const map = new NetworkMap(byId("map"), () => change({ view: map.view }), (node) => change({ node }));
let state = {}; // As readAddress gives it
let playing = null; // While it plays, when the last frame was drawn
let addressTimer = null;

function fill(select, texts) {
  select.replaceChildren();
  texts.forEach((text, index) => select.add(new Option(text, index)));
  select.disabled = texts.length === 0;
}

/** Those that the buttons step through. */
function lossesToVisit() {
  return runOf(state.protocol).losses.filter(({ flow }) => state.losses === "all" || flow === state.flow);
}

/** The next one, or with -1 the one before. */
function lossBeside(direction) {
  const lies = ({ time, flow }) => direction * (time - state.time || flow - state.flow) > 0;
  return direction > 0 ? lossesToVisit().find(lies) : lossesToVisit().findLast(lies);
}

function draw() {
  const { time, flow, node, colour } = state;
  const run = runOf(state.protocol);
  const links = run.linksAt(time);
  const packet = run.packetAt(flow, time);
  const plan = run.log.flows[flow];
  // First, since it takes room from the map.
  drawNode(run, node, time, links);
  const colours = drawLegend(run, colour, time);
  map.draw(run, { time, links, colours, ends: plan ? [plan.source, plan.destination] : [], packet, chosen: node });
  byId("status").textContent = packetText(run, packet);
  byId("clock").textContent = `${time.toFixed(2)} s`;
  byId("now").setAttribute("d", `M${time / run.log.end},0v24`);
  byId("next-loss").disabled = !lossBeside(1);
  byId("last-loss").disabled = !lossBeside(-1);
}

/** Makes the controls and the drawing show a state. */
function show(next) {
  const before = state;
  state = next;
  const run = runOf(state.protocol);
  const traces = [...run.traces.keys()];
  if (state.protocol !== before.protocol) {
    map.show(run);
    fill(byId("colour"), traces);
    fill(byId("flow"), run.log.flows.map((flow, index) => flowText(run, flow, index)));
    fill(byId("node"), ["none", ...run.names]);
    byId("time").max = run.log.end;
    byId("limits").textContent = limitsOf(run);
  }
  if (state.protocol !== before.protocol || state.flow !== before.flow) drawLosses(run, state.flow);
  const { protocol, flow, speed, time } = state;
  const values = { protocol, flow, speed, time, colour: traces.indexOf(state.colour), node: (state.node ?? -1) + 1 };
  for (const [id, value] of Object.entries(values)) {
    // A list that is open would jump back with each frame.
    if (id === "time" || state[id] !== before[id] || protocol !== before.protocol) byId(id).value = value;
  }
  byId("only").checked = state.losses === "flow";
  map.view = state.view;
  draw();
}

/** Browsers refuse a page that changes its address with every frame. */
function change(changes) {
  byId("notice").textContent = "";
  show({ ...state, ...changes });
  addressTimer ??= setTimeout(() => {
    addressTimer = null;
    history.replaceState(null, "", addressOf(state, runOf(state.protocol)));
  }, 350);
}

function setPlaying(on) {
  const { end } = runOf(state.protocol).log;
  if (on && state.time >= end - 0.1) change({ time: 0 });
  const mine = on ? { drawn: performance.now() } : null;
  playing = mine;
  byId("play").textContent = on ? "Pause" : "Play";
  const frame = () => {
    if (playing !== mine) return;
    const [now, { end }] = [performance.now(), runOf(state.protocol).log];
    // In whole milliseconds, which keeps the address short.
    change({ time: Math.min(Math.round(1000 * state.time + (now - mine.drawn) * state.speed) / 1000, end) });
    mine.drawn = now;
    if (state.time < end) requestAnimationFrame(frame);
    else setPlaying(false);
  };
  if (on) requestAnimationFrame(frame);
}

function jump(changes) {
  setPlaying(false);
  change(changes);
}

function visit(loss) {
  if (loss) jump({ time: loss.time, flow: loss.flow });
}

function followAddress() {
  clearTimeout(addressTimer);
  addressTimer = null;
  const asked = readAddress(location.hash, runOf);
  byId("notice").textContent = asked.complaints.join(" ");
  show(asked.state);
  setPlaying(false);
}

fill(byId("protocol"), DATA.replays.map(({ label }) => label));
byId("protocol").onchange = ({ target }) => {
  // What the other run has too stays chosen.
  const protocol = Number(target.value);
  const { log, traces, nodes } = runOf(protocol);
  change({
    protocol,
    time: Math.min(state.time, log.end),
    flow: state.flow < log.flows.length ? state.flow : 0,
    node: state.node < nodes.length ? state.node : null,
    colour: traces.has(state.colour) ? state.colour : ([...traces.keys()][0] ?? null),
  });
};
byId("flow").onchange = ({ target }) => {
  const flow = Number(target.value);
  const { start, stop } = runOf(state.protocol).log.flows[flow];
  if (start <= state.time && state.time <= stop) change({ flow });
  else jump({ flow, time: start });
};
byId("colour").onchange = ({ target }) => change({ colour: [...runOf(state.protocol).traces.keys()][target.value] });
byId("node").onchange = ({ target }) => change({ node: target.selectedIndex > 0 ? target.selectedIndex - 1 : null });
byId("speed").onchange = ({ target }) => change({ speed: target.value });
byId("only").onchange = ({ target }) => change({ losses: target.checked ? "flow" : "all" });
byId("time").oninput = ({ target }) => jump({ time: Number(target.value) });
byId("play").onclick = () => setPlaying(!playing);
byId("next-loss").onclick = () => visit(lossBeside(1));
byId("last-loss").onclick = () => visit(lossBeside(-1));
byId("losses").onclick = ({ clientX, clientY }) => {
  const { losses, log } = runOf(state.protocol);
  const box = byId("losses").getBoundingClientRect();
  const time = ((clientX - box.left) / box.width) * log.end;
  const ofRow = losses.filter(({ flow }) => clientY < box.top + box.height / 2 || flow === state.flow);
  const distance = (loss) => Math.max(loss.time - time, time - loss.until, 0);
  visit(ofRow.reduce((best, loss) => (best && distance(best) <= distance(loss) ? best : loss), null));
};
byId("zoom-in").onclick = () => map.zoomBy(2, map.points[state.node]);
byId("zoom-out").onclick = () => map.zoomBy(0.5);
byId("fit").onclick = () => change({ view: null });
window.onhashchange = followAddress;
followAddress();
new ResizeObserver(() => requestAnimationFrame(draw)).observe(byId("map"));
