// The map. It is drawn in the screen's pixels, so that a name is as large at any width and zoom.

const MOST_ZOOM = 200;
const MARGIN = 22;
const LINE_HEIGHT = 12;
const CELL = 3;

function addShape(parent, name) {
  return parent.appendChild(document.createElementNS(parent.namespaceURI, name));
}

function setAll(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

/** Which parts of the screen are taken, in small cells, so that a look costs the same among many nodes. */
class Room {
  taken = new Set();

  static cells([left, top, right, bottom]) {
    const cells = [];
    for (let x = Math.floor(left / CELL); x <= right / CELL; ++x) {
      for (let y = Math.floor(top / CELL); y <= bottom / CELL; ++y) cells.push(x * 10000 + y);
    }
    return cells;
  }

  isFree(box) {
    return !Room.cells(box).some((cell) => this.taken.has(cell));
  }

  take(box) {
    for (const cell of Room.cells(box)) this.taken.add(cell);
  }
}

class NetworkMap {
  /** The zoom, and the place in metres that is in the middle. Null shows all. */
  view = null;

  /** `onMove` follows each change of the view, and `onPick` gets the node that was clicked, or null. */
  constructor(svg, onMove, onPick) {
    Object.assign(this, { svg, onMove, onPick, pointers: new Map() });
    const zoom = (event) => {
      // With nothing to zoom out of, the page scrolls.
      if (!this.view && event.deltaY >= 0) return;
      event.preventDefault();
      this.zoomBy(2 ** (-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 200, 0.5)), this.pointOf(event));
    };
    svg.addEventListener("wheel", zoom, { passive: false });
    svg.onpointerdown = (event) => {
      svg.setPointerCapture(event.pointerId);
      this.dragged = this.pointers.size === 0 ? 0 : Infinity;
      this.pointers.set(event.pointerId, this.pointOf(event));
    };
    svg.onpointermove = (event) => this.drag(event);
    svg.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    svg.onpointerup = (event) => {
      if (this.pointers.delete(event.pointerId) && this.dragged < 5) this.pick(this.pointOf(event));
    };
  }

  /** Makes a shape for each node, and finds everywhere that they go. */
  show(run) {
    let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const [, x, y] of run.log.tracks.flat()) {
      [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)];
    }
    this.extent = [right - left, top - bottom].map((side) => Math.max(side, 1));
    this.whole = { zoom: 1, x: (left + right) / 2, y: (bottom + top) / 2 };
    this.svg.style.aspectRatio = 0.95 * Math.min(this.extent[0] / this.extent[1], 4);
    byId("nodes").replaceChildren();
    byId("names").replaceChildren();
    const pen = document.createElement("canvas").getContext("2d");
    pen.font = `${LINE_HEIGHT}px ${getComputedStyle(this.svg).fontFamily}`;
    this.shapes = run.names.map((name) => {
      const text = addShape(byId("names"), "text");
      text.textContent = name;
      return { circle: addShape(byId("nodes"), "circle"), text, width: pen.measureText(name).width };
    });
  }

  /** The size in pixels, and the pixels in a metre. */
  frame() {
    const size = [this.svg.clientWidth, this.svg.clientHeight];
    const fit = Math.min(...size.map((side, axis) => Math.max(side - 2 * MARGIN, 1) / this.extent[axis]));
    const view = this.view ?? this.whole;
    return { ...view, size, scale: fit * view.zoom };
  }

  pointOf(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** What is under the point stays there, and then moves by `shift`. */
  zoomBy(factor, point, shift = [0, 0]) {
    const { zoom, x, y, size, scale } = this.frame();
    const next = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    const [east, south] = size.map((side, axis) => {
      const offset = point ? point[axis] - side / 2 : 0;
      return offset / scale - (offset + shift[axis]) / ((scale * next) / zoom);
    });
    this.view = next === 1 ? null : { zoom: next, x: x + east, y: y - south };
    this.onMove();
  }

  /** One pointer moves the map, and two zoom it. */
  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.pointOf(event);
    const other = [...this.pointers.values()].find((point) => point !== before);
    const shift = [now[0] - before[0], now[1] - before[1]];
    this.pointers.set(event.pointerId, now);
    this.dragged += Math.hypot(...shift);
    const apart = (point) => Math.max(Math.hypot(point[0] - other[0], point[1] - other[1]), 1);
    if (other) this.zoomBy(apart(now) / apart(before), other);
    else this.zoomBy(1, null, shift);
  }

  pick([x, y]) {
    let [nearest, least] = [null, 20];
    for (const node of this.visible) {
      const distance = Math.hypot(this.points[node][0] - x, this.points[node][1] - y);
      if (distance < least) [nearest, least] = [node, distance];
    }
    this.onPick(nearest);
  }

  /** `colours` has one for each node, `ends` are the flow's, and `chosen` is a node or null. */
  draw(run, { time, links, colours, ends, packet, chosen }) {
    const { x, y, size, scale } = this.frame();
    this.svg.classList.toggle("zoomed", this.view !== null);
    // North is up.
    const toScreen = ([east, north]) => [size[0] / 2 + (east - x) * scale, size[1] / 2 - (north - y) * scale];
    const points = run.nodes.map((node) => toScreen(run.placeAt(node, time)).map((pixels) => Math.round(pixels * 10) / 10));
    const apart = scale * Math.sqrt((this.extent[0] * this.extent[1]) / run.nodes.length);
    const radius = run.nodes.length < 10 ? 7 : Math.min(Math.max(apart / 9, 3.5), 8);
    const loss = packet?.loss;
    const involved = new Set([loss?.node, chosen, ...ends, loss?.next_hop, ...(packet?.hops ?? [])].filter(Number.isInteger));
    // A path would end in nothing without those of its nodes that have left.
    const isDrawn = (node) => !run.isAway(node, time) || node === chosen || (involved.has(node) && Boolean(packet));
    const isWithin = (node) => points[node].every((pixels, axis) => pixels >= 0 && pixels <= size[axis]);
    this.points = points;
    this.visible = run.nodes.filter((node) => isDrawn(node) && isWithin(node));

    this.shapes.forEach(({ circle }, node) => {
      const states = { end: ends.includes(node), chosen: node === chosen, away: run.isAway(node, time), dead: run.isDead(node, time), hidden: !isDrawn(node) };
      const classes = Object.keys(states).filter((name) => states[name]);
      setAll(circle, { cx: points[node][0], cy: points[node][1], r: radius, fill: colours[node], class: classes.join(" ") });
    });
    const lines = (pairs) => pairs.map(([one, other]) => `M${points[one]}L${points[other]}`).join("");
    byId("links").setAttribute("d", lines(links));
    byId("own-links").setAttribute("d", lines(links.filter(([one, other]) => one === chosen || other === chosen)));
    setAll(byId("path"), { points: (packet?.hops ?? []).map((node) => points[node]).join(" "), class: packet?.cause ? "lost" : "" });
    byId("attempt").setAttribute("d", lines(Number.isInteger(loss?.next_hop) ? [[loss.node, loss.next_hop]] : []));
    const arm = radius + 3;
    const cross = ([east, south]) => `M${east - arm},${south - arm}l${2 * arm},${2 * arm}m0,${-2 * arm}l${-2 * arm},${2 * arm}`;
    byId("cross").setAttribute("d", loss ? cross(points[loss.node]) : "");
    this.placeNames(involved, loss?.node, radius, size);
    this.drawScale(scale, size);
  }

  /** Each goes beside its node where there is room. Those of the nodes that matter now come first, and always. */
  placeNames(involved, loser, radius, size) {
    const room = new Room();
    const visible = new Set(this.visible);
    for (const node of visible) {
      const [x, y] = this.points[node];
      room.take([x - radius + 2, y - radius + 2, x + radius - 2, y + radius - 2]);
    }
    for (const { text } of this.shapes) text.setAttribute("class", "hidden");
    for (const node of new Set([...involved, ...visible])) {
      if (!visible.has(node)) continue;
      const { text } = this.shapes[node];
      const width = this.shapes[node].width * (node === loser ? 1.2 : 1);
      const [x, y] = this.points[node];
      const gap = radius + (node === loser ? 5 : 2);
      const corners = [[-width / 2, -gap - LINE_HEIGHT], [-width / 2, gap], [gap, -LINE_HEIGHT / 2], [-gap - width, -LINE_HEIGHT / 2]];
      const boxes = corners
        .map(([left, top]) => [x + left, y + top, x + left + width, y + top + LINE_HEIGHT])
        .filter(([left, top, right, bottom]) => left >= 0 && top >= 0 && right <= size[0] && bottom <= size[1]);
      const box = boxes.find((each) => room.isFree(each)) ?? (involved.has(node) && boxes[0]);
      if (!box) continue;
      room.take(box);
      setAll(text, { x: box[0], y: box[3] - 2, class: node === loser ? "loser" : "" });
    }
  }

  drawScale(scale, size) {
    const power = 10 ** Math.floor(Math.log10(80 / scale));
    const metres = power * [5, 2, 1].find((factor) => factor * power * scale <= 80.001);
    byId("bar").setAttribute("d", `M8,${size[1] - 11}v4h${metres * scale}v-4`);
    setAll(byId("metres"), { x: 13 + metres * scale, y: size[1] - 5 });
    byId("metres").textContent = `${Number(metres.toPrecision(1))} m`;
  }
}
