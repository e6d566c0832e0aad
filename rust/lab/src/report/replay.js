"use strict";
// Draws the logs that manet-compare's --replay writes. A link is a pair of nodes within range.

const COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#b2182b", "#cc79a7", "#0072b2", "#882255", "#999933"];
const UNKNOWN = "no change seen";
const byId = (id) => document.getElementById(id);
const replays = JSON.parse(byId("data").textContent);
let shown; // The chosen replay, with what is worked out once for it
let playing = null; // While it plays: the time reached, and when the last frame was drawn

/** The index of the last of some [time, ...] entries that is not after a time, or -1. */
function indexAt(entries, time) {
  let low = 0;
  let high = entries.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Where a node is drawn. North is up, so y is turned over. */
function placeAt(track, time) {
  const index = indexAt(track, time);
  const [since, x, y] = track[Math.max(index, 0)];
  if (index < 0 || index + 1 === track.length) return [x, -y];
  const [until, nextX, nextY] = track[index + 1];
  const share = (time - since) / (until - since);
  return [x + share * (nextX - x), -(y + share * (nextY - y))];
}

/** Whether a node is in its trace. Logs of earlier releases have no absences. */
function isPresent(log, node, time) {
  return !log.absences?.[node]?.some(([from, until]) => from <= time && time < (until ?? Infinity));
}

/** For each trace, its values and each node's [time, value] entries. */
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

function fill(select, texts) {
  const before = select.selectedOptions[0]?.text;
  select.replaceChildren();
  texts.forEach((text, index) => select.add(new Option(text, index, false, text === before)));
  select.disabled = texts.length === 0;
}

/** Fits the map to everywhere that a node goes, and returns a node's radius. */
function fitMap(log) {
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [, x, y] of log.tracks.flat()) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, -y), Math.max(bottom, -y)];
  }
  const size = Math.max(right - left, 2 * (bottom - top), log.range);
  const margin = size / 30;
  const box = [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
  byId("map").setAttribute("viewBox", box.join(" "));
  return size / Math.max(130, 12 * Math.sqrt(log.tracks.length));
}

function addShape(parent, name) {
  return parent.appendChild(document.createElementNS(parent.namespaceURI, name));
}

function chooseProtocol() {
  const { log, names } = replays[byId("protocol").value];
  const name = (node) => names?.[node] ?? String(node);
  const radius = fitMap(log);
  byId("nodes").replaceChildren();
  const shapes = log.tracks.map((_, node) => {
    const group = addShape(byId("nodes"), "g");
    const circle = addShape(group, "circle");
    circle.setAttribute("r", radius);
    const text = addShape(group, "text");
    text.textContent = name(node);
    text.setAttribute("y", -1.4 * radius);
    text.setAttribute("font-size", 1.4 * radius);
    return { group, circle };
  });
  shown = { log, name, shapes, traces: rolesOf(log) };
  fill(byId("trace"), [...shown.traces.keys()]);
  const span = (flow) => `${flow.start.toFixed(0)}–${flow.stop.toFixed(0)} s`;
  fill(byId("flow"), log.flows.map((flow) => `${name(flow.source)} → ${name(flow.destination)}, ${span(flow)}`));
  byId("time").max = log.end;
  draw();
}

function drawLinks(places, range) {
  const sorted = [...places].sort((a, b) => a[0] - b[0]);
  let lines = "";
  sorted.forEach(([x, y], index) => {
    for (let other = index + 1; other < sorted.length && sorted[other][0] - x <= range; ++other) {
      const [farX, farY] = sorted[other];
      if (Math.hypot(farX - x, farY - y) <= range) lines += `M${x} ${y}L${farX} ${farY}`;
    }
  });
  byId("links").setAttribute("d", lines);
}

function drawRoles(time, present) {
  const trace = [...shown.traces.values()][byId("trace").value];
  const values = trace ? [...trace.values] : [];
  const colour = (value) => (!trace || value === UNKNOWN ? "#8a8a8a" : COLOURS[values.indexOf(value) % COLOURS.length]);
  const roles = shown.shapes.map((_, node) => trace?.nodes[node][indexAt(trace.nodes[node], time)][1]);
  shown.shapes.forEach(({ circle }, node) => circle.setAttribute("fill", colour(roles[node])));
  byId("legend").replaceChildren(
    ...values.map((value) => {
      const entry = document.createElement("span");
      entry.appendChild(document.createElement("i")).style.background = colour(value);
      entry.append(`${value}: ${roles.filter((role, node) => role === value && present[node]).length}`);
      return entry;
    }),
  );
}

function drawFlow(places, time, present) {
  const flow = shown.log.flows[byId("flow").value];
  const ends = flow ? [flow.source, flow.destination] : [];
  shown.shapes.forEach(({ circle }, node) => circle.classList.toggle("end", ends.includes(node)));
  const fate = flow && time <= flow.stop ? flow.paths[indexAt(flow.paths, time)]?.[1] : undefined;
  const isLost = typeof fate === "string";
  let path = [];
  let status = flow ? "The flow is not sending." : "";
  if (isLost) {
    path = ends;
    status = `The latest packet was lost: ${fate}`;
  } else if (fate) {
    path = [...fate, flow.destination];
    status = `The latest packet went ${path.map(shown.name).join(" → ")}`;
  }
  // A line to a node that has left would end in nothing.
  if (!path.every((node) => present[node])) path = [];
  byId("path").setAttribute("points", path.map((node) => places[node]).join(" "));
  byId("path").classList.toggle("lost", isLost);
  byId("status").textContent = status;
}

function draw() {
  const time = Number(byId("time").value);
  const places = shown.log.tracks.map((track) => placeAt(track, time));
  const present = places.map((_, node) => isPresent(shown.log, node, time));
  shown.shapes.forEach(({ group }, node) => {
    group.setAttribute("transform", `translate(${places[node]})`);
    group.style.display = present[node] ? "" : "none";
  });
  drawLinks(places.filter((_, node) => present[node]), shown.log.range);
  drawRoles(time, present);
  drawFlow(places, time, present);
  byId("clock").textContent = `${time.toFixed(1)} s`;
}

function setPlaying(on) {
  const time = Number(byId("time").value);
  const mine = on ? { time: time < shown.log.end - 0.1 ? time : 0, drawn: performance.now() } : null;
  playing = mine;
  byId("play").textContent = on ? "Pause" : "Play";
  const frame = () => {
    if (playing !== mine) return;
    const now = performance.now();
    mine.time += ((now - mine.drawn) / 1000) * byId("speed").value;
    mine.drawn = now;
    byId("time").value = mine.time;
    draw();
    if (mine.time < shown.log.end) requestAnimationFrame(frame);
    else setPlaying(false);
  };
  if (on) requestAnimationFrame(frame);
}

function chooseFlow() {
  const flow = shown.log.flows[byId("flow").value];
  const time = Number(byId("time").value);
  if (flow && (time < flow.start || time > flow.stop)) {
    setPlaying(false);
    byId("time").value = flow.start + 0.05;
  }
  draw();
}

/** Applies an address such as replay.html#protocol=CSR&time=50. */
function followAddress() {
  const wishes = new URLSearchParams(location.hash.slice(1));
  const index = replays.findIndex((replay) => replay.label === wishes.get("protocol"));
  byId("protocol").value = Math.max(index, 0);
  chooseProtocol();
  chooseFlow();
  if (wishes.has("time")) byId("time").value = wishes.get("time");
  draw();
}

fill(byId("protocol"), replays.map((replay) => replay.label));
byId("protocol").onchange = chooseProtocol;
byId("trace").onchange = draw;
byId("flow").onchange = chooseFlow;
byId("play").onclick = () => setPlaying(!playing);
byId("time").oninput = () => {
  setPlaying(false);
  draw();
};
window.onhashchange = followAddress;
byId("time").value = 0;
followAddress();
