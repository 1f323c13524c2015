// A cloud or surface in a unit cube, which turns when it is dragged. It is drawn on a canvas, so it needs no WebGL.
import { el } from "./dom.js";

export function drawSolid(host, { axes, groups, faces }) {
  const canvas = el("canvas", { tabindex: 0, role: "img", "aria-label": "A chart in three dimensions. Arrow keys turn it." });
  host.append(canvas, el("div", { class: "bar" },
    ...groups.map(([text, background]) => el("span", { class: "mark dot" }, el("i", { style: { background } }), text)),
    el("span", { class: "end" }, "Drag to turn")));
  let turn = groups.length ? -0.6 : 0.6, tilt = 0.35; // a cloud lies along the diagonal

  function draw() {
    const { clientWidth: width, clientHeight: height } = canvas, ratio = window.devicePixelRatio || 1;
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    const context = canvas.getContext("2d"), size = Math.min(width / 2.1, height / 1.6);
    context.scale(ratio, ratio);
    // Across, down, and away from the viewer
    const at = ([x, y, z]) => {
      const across = (x - 0.5) * Math.cos(turn) - (y - 0.5) * Math.sin(turn), away = (x - 0.5) * Math.sin(turn) + (y - 0.5) * Math.cos(turn);
      return [width / 2 + 1.15 * size * across, height * 0.44 - size * (0.85 * (z - 0.5) * Math.cos(tilt) + away * Math.sin(tilt)), away * Math.cos(tilt) - z * Math.sin(tilt)];
    };
    const trace = (points) => (context.beginPath(), points.forEach((point) => context.lineTo(...at(point).slice(0, 2))));
    const far = [Math.sin(turn) > 0 ? 1 : 0, Math.cos(turn) > 0 ? 1 : 0, 0], near = [1 - far[0], 1 - far[1], 0];
    Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#dde3e8" });
    axes.forEach(([label, ticks], axis) => {
      const [one, other] = [0, 1, 2].filter((k) => k !== axis), point = (value, a, b) => Object.assign([], { [axis]: value, [one]: a, [other]: b });
      for (const value of [0, 1, ...ticks.map(([value]) => value)]) {
        trace([point(value, 1 - far[one], far[other]), point(value, far[one], far[other]), point(value, far[one], 1 - far[other])]);
        context.stroke();
      }
      const left = at([near[0], far[1], 0])[0] < at([far[0], near[1], 0])[0] ? [near[0], far[1]] : [far[0], near[1]];
      const beside = (value, gap) => {
        if (axis === 2) return [at([...left, value])[0] - 130 * gap, at([...left, value])[1]];
        return at(point(value, near[one] + (near[one] ? gap : -gap), -gap / 4)).slice(0, 2);
      };
      context.fillStyle = "#5b6973";
      for (const [value, text] of ticks) context.fillText(text, ...beside(value, 0.13));
      context.fillStyle = "#1b2830";
      context.fillText(label, ...(axis === 2 ? beside(1.14, 0) : beside(0.5, 0.42)));
    });
    const depth = (corners) => at(corners[0])[2] + at(corners[2])[2];
    for (const [fillStyle, corners] of [...faces].sort((a, b) => depth(b[1]) - depth(a[1]))) {
      Object.assign(context, { fillStyle, strokeStyle: "#fff", lineWidth: 0.5 });
      trace(corners);
      context.fill();
      context.stroke();
    }
    context.globalAlpha = 0.7;
    for (const [, fillStyle, points] of groups) {
      context.fillStyle = fillStyle;
      for (const [x, y] of points.map(at)) context.fillRect(x - 2, y - 2, 4, 4);
    }
  }

  function move(dx, dy) {
    [turn, tilt] = [turn + dx / 120, Math.max(0.05, Math.min(1.2, tilt + dy / 160))];
    draw();
  }
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => event.buttons && move(event.movementX, event.movementY));
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (step) (event.preventDefault(), move(...step));
  });
  new ResizeObserver(draw).observe(canvas);
}
