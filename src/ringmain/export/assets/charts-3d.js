// A scatter plot or a surface in a unit cube, which turns when it is dragged.
//
// It is drawn on a plain canvas, so it needs no WebGL. A point is [x, y, z], each from 0 to 1, with
// z upwards. The projection is parallel, and far faces are painted before near ones.
import { COLOURS } from "./colours.js";
import { el, legendEntry, resetCanvas } from "./dom.js";

const X_AXIS = 0;
const Y_AXIS = 1;
const Z_AXIS = 2;

// Angles are in radians. The azimuth turns the cube about its upright axis, and the elevation
// says how far from above it is seen.
const MIN_ELEVATION = 0.05;
const MAX_ELEVATION = 1.2;
const PIXELS_PER_AZIMUTH = 120;
const PIXELS_PER_ELEVATION = 160;

const DRAG_OF_KEY = {
  ArrowLeft: [-15, 0],
  ArrowRight: [15, 0],
  ArrowUp: [0, -15],
  ArrowDown: [0, 15],
};

/** Draws one of the page's `solids` into an element, and lets the user turn it. */
export function drawChart3d(host, chart) {
  const canvas = el("canvas", {
    tabindex: 0,
    role: "img",
    "aria-label": "A chart in three dimensions. Arrow keys turn it.",
  });
  const legend = chart.groups.map(([label, colour]) => legendEntry(label, colour, "mark dot"));
  const hint = el("span", { class: "end" }, "Drag to turn");
  host.append(canvas, el("div", { class: "bar" }, ...legend, hint));

  // A scatter plot lies along the diagonal, so it is seen from the side.
  const isScatter = chart.groups.length > 0;
  let azimuth = isScatter ? -0.6 : 0.6;
  let elevation = 0.35;

  function draw() {
    const { clientWidth: width, clientHeight: height } = canvas;
    const context = resetCanvas(canvas, width, height);
    const camera = new Camera(width, height, azimuth, elevation);
    paintCubeAxes(context, camera, chart.axes);
    paintFaces(context, camera, chart.faces);
    paintPointGroups(context, camera, chart.groups);
  }

  function drag(dx, dy) {
    azimuth += dx / PIXELS_PER_AZIMUTH;
    elevation += dy / PIXELS_PER_ELEVATION;
    elevation = Math.max(MIN_ELEVATION, Math.min(MAX_ELEVATION, elevation));
    draw();
  }

  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    if (event.buttons) drag(event.movementX, event.movementY);
  });
  canvas.addEventListener("keydown", (event) => {
    if (event.key in DRAG_OF_KEY) {
      event.preventDefault();
      drag(...DRAG_OF_KEY[event.key]);
    }
  });
  new ResizeObserver(draw).observe(canvas);
}

// One view of the cube on a canvas of a given size.
class Camera {
  constructor(width, height, azimuth, elevation) {
    this.centreLeft = width / 2;
    this.centreTop = height * 0.44;
    this.size = Math.min(width / 2.1, height / 1.6);
    this.azimuth = azimuth;
    this.elevation = elevation;

    // Two opposite corners of the floor. The walls that carry the grid meet at the far one.
    const farX = Math.sin(azimuth) > 0 ? 1 : 0;
    const farY = Math.cos(azimuth) > 0 ? 1 : 0;
    this.farCorner = [farX, farY, 0];
    this.nearCorner = [1 - farX, 1 - farY, 0];
  }

  // Returns a point's pixel on the canvas, and its depth, which grows away from the viewer.
  project([x, y, z]) {
    const { azimuth, elevation } = this;
    const across = (x - 0.5) * Math.cos(azimuth) - (y - 0.5) * Math.sin(azimuth);
    const away = (x - 0.5) * Math.sin(azimuth) + (y - 0.5) * Math.cos(azimuth);
    const up = 0.85 * (z - 0.5) * Math.cos(elevation) + away * Math.sin(elevation);
    return {
      left: this.centreLeft + 1.15 * this.size * across,
      top: this.centreTop - this.size * up,
      depth: away * Math.cos(elevation) - z * Math.sin(elevation),
    };
  }

  // Returns x and y of the upright edge that is furthest to the left on the canvas.
  leftEdge() {
    const [farX, farY] = this.farCorner;
    const [nearX, nearY] = this.nearCorner;
    const one = this.project([nearX, farY, 0]);
    const other = this.project([farX, nearY, 0]);
    return one.left < other.left ? [nearX, farY] : [farX, nearY];
  }
}

function paintCubeAxes(context, camera, axes) {
  context.font = "12px system-ui, sans-serif";
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.strokeStyle = COLOURS.cubeGrid;

  axes.forEach(([label, ticks], axis) => {
    const tickPositions = ticks.map(([position]) => position);
    for (const position of [0, 1, ...tickPositions]) {
      tracePolyline(context, camera, gridLine(camera, axis, position));
      context.stroke();
    }

    function write(text, position, gap) {
      const { left, top } = besideAxis(camera, axis, position, gap);
      context.fillText(text, left, top);
    }
    context.fillStyle = COLOURS.muted;
    for (const [position, text] of ticks) {
      write(text, position, 0.13);
    }
    context.fillStyle = COLOURS.ink;
    if (axis === Z_AXIS) {
      write(label, 1.14, 0); // above its top
    } else {
      write(label, 0.5, 0.42); // beyond its numbers
    }
  });
}

// Returns the three points of the line on which one coordinate is constant. It crosses two of the
// floor and the far walls, and bends where they meet.
function gridLine(camera, axis, position) {
  const bend = [...camera.farCorner];
  bend[axis] = position;
  const otherAxes = [X_AXIS, Y_AXIS, Z_AXIS].filter((other) => other !== axis);
  const [start, end] = otherAxes.map((other) => {
    const point = [...bend];
    point[other] = 1 - bend[other];
    return point;
  });
  return [start, bend, end];
}

// Returns the pixel for a text at a position along an axis, and a gap outside the cube. The x and
// y axes are labelled along the floor's near edges, and the z axis along the left edge.
function besideAxis(camera, axis, position, gap) {
  if (axis === Z_AXIS) {
    const { left, top } = camera.project([...camera.leftEdge(), position]);
    return { left: left - 130 * gap, top };
  }
  const otherAxis = axis === X_AXIS ? Y_AXIS : X_AXIS;
  const point = [0, 0, -gap / 4];
  point[axis] = position;
  point[otherAxis] = camera.nearCorner[otherAxis] === 1 ? 1 + gap : -gap;
  return camera.project(point);
}

function paintFaces(context, camera, faces) {
  // The depths of two opposite corners stand for that of the middle.
  const depthOf = ([, corners]) =>
    camera.project(corners[0]).depth + camera.project(corners[2]).depth;
  const furthestFirst = [...faces].sort((a, b) => depthOf(b) - depthOf(a));
  context.strokeStyle = COLOURS.white;
  context.lineWidth = 0.5;
  for (const [colour, corners] of furthestFirst) {
    context.fillStyle = colour;
    tracePolyline(context, camera, corners);
    context.fill();
    context.stroke();
  }
}

function paintPointGroups(context, camera, groups) {
  context.globalAlpha = 0.7;
  for (const [, colour, points] of groups) {
    context.fillStyle = colour;
    for (const point of points) {
      const { left, top } = camera.project(point);
      context.fillRect(left - 2, top - 2, 4, 4);
    }
  }
}

function tracePolyline(context, camera, points) {
  context.beginPath();
  for (const point of points) {
    const { left, top } = camera.project(point);
    context.lineTo(left, top);
  }
}
