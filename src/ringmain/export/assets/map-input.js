// Turns the pointer, the wheel and the keyboard into calls to a `NetworkMap`.

// In pixels. A press that moves further than this is a drag, and not a click.
const CLICK_TOLERANCE = 4;

const PAN_OF_KEY = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};
const ZOOM_OF_KEY = { "+": 2, "=": 2, "-": 0.5 };

// A wheel counts either in pixels or in lines.
const ZOOM_RATE_PER_PIXEL = 0.0025;
const ZOOM_RATE_PER_LINE = 0.06;

/** Lets the user point, click, drag, pinch, scroll and use the keys on a map. */
export function listenToInput(map) {
  listenToPointers(map);
  map.canvas.addEventListener("wheel", (event) => zoomWithWheel(map, event), { passive: false });
  map.canvas.addEventListener("keydown", (event) => handleKey(map, event));
}

function listenToPointers(map) {
  const { canvas } = map;
  const heldPointers = new Map(); // the latest event of each pointer that is down, by its ID
  let lastPress = null;

  canvas.addEventListener("pointerdown", (event) => {
    lastPress = event;
    heldPointers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
    map.hoverAt(event.offsetX, event.offsetY);
  });

  canvas.addEventListener("pointermove", (event) => {
    const previous = heldPointers.get(event.pointerId);
    if (!previous) {
      map.hoverAt(event.offsetX, event.offsetY);
      return;
    }
    heldPointers.set(event.pointerId, event);
    const otherFinger = [...heldPointers.values()].find((held) => held !== event);
    if (otherFinger) {
      map.zoomBy(pinchWidth(event, otherFinger) / pinchWidth(previous, otherFinger));
    } else {
      map.panBy(event.clientX - previous.clientX, event.clientY - previous.clientY);
    }
  });

  const release = (event) => heldPointers.delete(event.pointerId);
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);

  canvas.addEventListener("pointerleave", (event) => {
    // A finger leaves whenever it lifts, and its tooltip should stay.
    if (event.pointerType === "mouse") map.clearHighlight();
  });

  canvas.addEventListener("click", (event) => {
    const wasDrag = pointerDistance(event, lastPress) > CLICK_TOLERANCE;
    if (!wasDrag) map.clickAt(event.offsetX, event.offsetY);
  });
}

function pointerDistance(one, other) {
  return Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
}

// Never zero, since the zoom is a ratio of two widths.
function pinchWidth(one, other) {
  return pointerDistance(one, other) || 1;
}

function zoomWithWheel(map, event) {
  const zoomsOut = event.deltaY > 0;
  if (zoomsOut && map.view.zoom === 1) return; // all is in view already, so let the page scroll
  event.preventDefault();
  const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
  const rate = inPixels ? ZOOM_RATE_PER_PIXEL : ZOOM_RATE_PER_LINE;
  const factor = Math.exp(-event.deltaY * rate);
  map.zoomBy(factor, event.offsetX - map.width / 2, event.offsetY - map.height / 2);
}

function handleKey(map, event) {
  if (event.key === "Escape" && !map.picker) {
    map.clearOutage();
  } else if (event.key in PAN_OF_KEY) {
    event.preventDefault();
    map.panBy(...PAN_OF_KEY[event.key]);
  } else if (event.key in ZOOM_OF_KEY) {
    event.preventDefault();
    map.zoomBy(ZOOM_OF_KEY[event.key]);
  }
}
