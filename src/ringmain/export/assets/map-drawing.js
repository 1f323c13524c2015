// Paints a `NetworkMap` on a canvas. This reads the map's state, and changes none of it.
import { COLOURS } from "./colours.js";
import { columnValues } from "./format.js";

// Many short paths rasterise far faster than one long one.
const SHAPES_PER_PATH = 40;

// What lies this many pixels outside the canvas is still drawn, since its edge may show.
const CLIP_MARGIN = 20;

// Outcodes, as in Cohen-Sutherland clipping: one bit for each side that a point lies beyond.
const OUTCODE = { left: 1, right: 2, above: 4, below: 8, all: 15 };

// The angle of a square's first corner.
const SQUARE_ANGLE = { diamond: 0, upright: Math.PI / 4 };

/** Paints the network with its colours or its outage, and then its symbols, pins and labels. */
export function paintMap(context, map) {
  const pen = new MapPen(context, map);
  context.lineCap = "round";
  context.lineJoin = "round";

  // Lines and dots are multiples of this many pixels. It grows as fewer links are in view.
  const linkCount = map.geometry.links.length;
  const idealSize = (32 * map.view.zoom ** 0.7) / Math.sqrt(linkCount);
  const size = Math.max(0.7, Math.min(2.2, idealSize));

  const hasColours = Boolean(map.layer.title);
  const networkColour = hasColours ? map.palette.neutral : COLOURS.plainNetwork;
  pen.strokeLinks([...map.geometry.links.keys()], networkColour, size);

  if (map.outage) {
    paintOutage(pen, map, size);
  } else if (map.layer.element === "node") {
    paintLayerMarks(pen, map.layer); // first, so that they hide no node's colour
    paintLayerColours(pen, map, size);
  } else {
    paintLayerColours(pen, map, size);
    paintLayerMarks(pen, map.layer);
  }
  paintSourcesAndTanks(pen, map);
  paintValves(pen, map);
  paintPins(pen, map);
  paintLabels(context, map);
}

/** Paints a halo on the node or link that the user points at. */
export function paintHighlight(context, map, { element, index }) {
  const pen = new MapPen(context, map);
  context.lineCap = "round";
  if (element === "link") {
    pen.strokeLinks([index], COLOURS.highlight, 10);
  } else {
    pen.stroke([index], COLOURS.highlight, 3, (node) => pen.traceNode(node, 9));
  }
}

function paintLayerColours(pen, map, size) {
  const { colours, weights, element, large } = map.layer;
  const boldestLast = [...weights.keys()].sort((a, b) => weights[a] - weights[b]);
  for (const colourClass of boldestLast) {
    const rows = map.rowsByClass[colourClass];
    const weight = weights[colourClass];
    if (element === "link") {
      pen.strokeLinks(rows, colours[colourClass], size * (1.3 + 1.8 * weight));
    } else {
      const radius = large ? 15 : size * (2 + 0.6 * weight);
      pen.fillNodes(rows, colours[colourClass], radius);
    }
  }
}

function paintLayerMarks(pen, layer) {
  for (const [, colour, links] of layer.marks) {
    paintMarkedLinks(pen, links, colour);
  }
}

function paintOutage(pen, { outage, palette }, size) {
  outage.nodes.forEach((nodes, grade) => {
    const [, colour] = palette.grades[grade];
    pen.fillNodes(nodes, colour, size * 2.4);
  });
  paintMarkedLinks(pen, outage.links, palette.out);
}

// A broad line with a white edge.
function paintMarkedLinks(pen, links, colour) {
  pen.strokeLinks(links, COLOURS.white, 10);
  pen.strokeLinks(links, colour, 6);
}

function paintSourcesAndTanks(pen, { geometry, tables, palette }) {
  const isSource = columnValues(tables.node, "is_source");
  const kinds = columnValues(tables.node, "kind");
  const nodes = [...kinds.keys()];
  const sources = nodes.filter((node) => isSource[node]);
  const tanks = nodes.filter((node) => kinds[node] === "tank" && !isSource[node]);
  const [colour] = palette.series;
  pen.stroke(tanks, colour, 2, (node) => {
    pen.traceSquare(geometry.node(node), 8, SQUARE_ANGLE.diamond);
  });
  pen.fill(sources, colour, (node) => {
    pen.traceSquare(geometry.node(node), 8.5, SQUARE_ANGLE.upright);
  });
}

function paintValves(pen, map) {
  const valves = map.outage?.valves ?? [];
  const distance = 14 / map.scale;
  const points = valves.map(([link, node]) => map.geometry.pointNearNode(link, node, distance));
  pen.fill(points, COLOURS.white, (point) => pen.traceSquare(point, 8.5, SQUARE_ANGLE.diamond));
  pen.fill(points, COLOURS.valve, (point) => pen.traceSquare(point, 6.5, SQUARE_ANGLE.diamond));
}

function paintPins(pen, { geometry, pins, palette }) {
  function pinned(kind) {
    const targets = pins.targets.filter((target) => target.element === kind);
    return targets.map((target) => target.index);
  }
  pen.strokeLinks(pinned("link"), palette.out, 6);
  pen.stroke(pinned("node"), palette.out, 3, (node) => pen.traceNode(node, 11));

  // A point that is no node, such as an epicentre, gets three rings.
  const points = pins.points.map((point) => geometry.fromModel(point));
  for (const radius of [3, 10, 17]) {
    pen.stroke(points, palette.series[1], 2.5, (point) => pen.traceCircle(point, radius));
  }
}

function paintLabels(context, map) {
  context.font = "600 13px system-ui, sans-serif";
  context.strokeStyle = COLOURS.white;
  context.fillStyle = COLOURS.ink;
  context.lineWidth = 4;
  for (const [index, text] of map.layer.labels) {
    const [x, y] = map.geometry.middle({ element: map.layer.element, index });
    const left = map.width / 2 + (x - map.view.x) * map.scale + 6;
    const top = map.height / 2 + (y - map.view.y) * map.scale - 6;
    context.strokeText(text, left, top);
    context.fillText(text, left, top);
  }
}

// Draws shapes in the map's present view, and leaves out those that lie outside it. Places are in
// map coordinates, and widths and radii in pixels. A `trace` method adds one shape to the path.
class MapPen {
  constructor(context, map) {
    this.context = context;
    this.geometry = map.geometry;
    this.width = map.width;
    this.height = map.height;
    this.scale = map.scale;
    this.originX = map.width / 2 - map.view.x * map.scale;
    this.originY = map.height / 2 - map.view.y * map.scale;
  }

  strokeLinks(links, colour, lineWidth) {
    this.stroke(links, colour, lineWidth, (link) => this.traceLink(link));
  }

  fillNodes(nodes, colour, radius) {
    this.fill(nodes, colour, (node) => this.traceNode(node, radius));
  }

  stroke(items, colour, lineWidth, trace) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = lineWidth;
    this.inShortPaths(items, trace, () => this.context.stroke());
  }

  fill(items, colour, trace) {
    this.context.fillStyle = colour;
    this.inShortPaths(items, trace, () => this.context.fill());
  }

  inShortPaths(items, trace, paint) {
    for (let first = 0; first < items.length; first += SHAPES_PER_PATH) {
      this.context.beginPath();
      for (const item of items.slice(first, first + SHAPES_PER_PATH)) {
        trace(item);
      }
      paint();
    }
  }

  traceLink(link) {
    const line = this.geometry.links[link];
    // A link cannot be in view if all its points lie beyond the same side.
    let sharedSides = OUTCODE.all;
    for (let i = 0; i < line.length; i += 2) {
      sharedSides &= this.outcode(this.pixelX(line[i]), this.pixelY(line[i + 1]));
    }
    if (sharedSides !== 0) return;

    this.context.moveTo(this.pixelX(line[0]), this.pixelY(line[1]));
    for (let i = 2; i < line.length; i += 2) {
      this.context.lineTo(this.pixelX(line[i]), this.pixelY(line[i + 1]));
    }
  }

  traceNode(node, radius) {
    this.traceCircle(this.geometry.node(node), radius);
  }

  traceCircle([mapX, mapY], radius) {
    const x = this.pixelX(mapX);
    const y = this.pixelY(mapY);
    if (this.outcode(x, y) !== 0) return;
    this.context.moveTo(x + radius, y);
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  traceSquare([mapX, mapY], radius, firstAngle) {
    const x = this.pixelX(mapX);
    const y = this.pixelY(mapY);
    if (this.outcode(x, y) !== 0) return;
    this.context.moveTo(x + radius * Math.cos(firstAngle), y + radius * Math.sin(firstAngle));
    // The fifth side repeats the first, so that the outline has a proper joint at every corner.
    for (let corner = 1; corner <= 5; corner++) {
      const angle = firstAngle + (Math.PI * corner) / 2;
      this.context.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    }
  }

  pixelX(x) {
    return this.originX + x * this.scale;
  }

  pixelY(y) {
    return this.originY + y * this.scale;
  }

  outcode(x, y) {
    let code = 0;
    if (x < -CLIP_MARGIN) code |= OUTCODE.left;
    if (x > this.width + CLIP_MARGIN) code |= OUTCODE.right;
    if (y < -CLIP_MARGIN) code |= OUTCODE.above;
    if (y > this.height + CLIP_MARGIN) code |= OUTCODE.below;
    return code;
  }
}
