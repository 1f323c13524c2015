// The network's points and lines, scaled to fit a unit square about the origin, with y pointing down.

export class Shapes {
  constructor({ xy, start, end, first_vertex: firstVertex, vertices }) {
    const bounds = [0, 1].map((axis) => {
      let low = Infinity, high = -Infinity;
      for (const points of [xy, vertices]) {
        for (let i = axis; i < points.length; i += 2) [low, high] = [Math.min(low, points[i]), Math.max(high, points[i])];
      }
      return { middle: (low + high) / 2, size: high - low };
    });
    const size = Math.max(bounds[0].size, bounds[1].size) || 1;
    const scaled = (points) => Float64Array.from(points, (v, i) => ((v - bounds[i % 2].middle) / size) * (i % 2 ? -1 : 1));
    this.fromModel = scaled;
    this.toModel = (x, y) => [bounds[0].middle + x * size, bounds[1].middle - y * size];
    [this.width, this.height] = bounds.map((axis) => axis.size / size);
    this.nodes = scaled(xy);
    const bends = scaled(vertices);
    this.links = start.map((from, i) => [
      ...this.node(from), ...bends.subarray(2 * firstVertex[i], 2 * firstVertex[i + 1]), ...this.node(end[i]),
    ]);
  }

  node(i) {
    return [this.nodes[2 * i], this.nodes[2 * i + 1]];
  }

  middle({ element, index }) {
    if (element === "node") return this.node(index);
    const line = this.links[index], at = 2 * Math.floor((line.length / 2 - 1) / 2);
    return [(line[at] + line[at + 2]) / 2, (line[at + 1] + line[at + 3]) / 2];
  }

  // A point on a link's last stretch before a node, `distance` from it if there is room.
  beside(link, node, distance) {
    const line = this.links[link], [x, y] = this.node(node), at = line[0] === x && line[1] === y ? 2 : line.length - 4;
    const dx = line[at] - x, dy = line[at + 1] - y, share = Math.min(0.4, distance / (Math.hypot(dx, dy) || 1));
    return [x + dx * share, y + dy * share];
  }

  // The middle and size of the box around some links and nodes.
  bounds(links, nodes) {
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    for (const points of [...links.map((i) => this.links[i]), ...nodes.map((i) => this.node(i))]) {
      points.forEach((value, i) => ([low[i % 2], high[i % 2]] = [Math.min(low[i % 2], value), Math.max(high[i % 2], value)]));
    }
    if (low[0] > high[0]) return { x: 0, y: 0, width: this.width, height: this.height };
    return { x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2, width: high[0] - low[0], height: high[1] - low[1] };
  }

  // The node or link within `reach` of a point. The `preferred` kind wins unless the other is much nearer.
  nearest(x, y, reach, preferred, only) {
    let best = null, least = reach;
    const offer = (element, index, distance) => {
      const counted = distance + (element === preferred ? 0 : reach * (preferred === "node" ? 0.6 : 0.1));
      if (counted < least && (!only || element === only)) [best, least] = [{ element, index }, counted];
    };
    for (let i = 0; i < this.nodes.length; i += 2) {
      const dx = this.nodes[i] - x, dy = this.nodes[i + 1] - y;
      if (Math.abs(dx) < reach && Math.abs(dy) < reach) offer("node", i / 2, Math.hypot(dx, dy));
    }
    this.links.forEach((line, index) => {
      for (let i = 2; i < line.length; i += 2) {
        const ax = line[i - 2] - x, ay = line[i - 1] - y, dx = line[i] - line[i - 2], dy = line[i + 1] - line[i - 1];
        const along = Math.max(0, Math.min(1, -(ax * dx + ay * dy) / (dx * dx + dy * dy || 1)));
        const squared = (ax + along * dx) ** 2 + (ay + along * dy) ** 2;
        if (squared < reach * reach) offer("link", index, Math.sqrt(squared));
      }
    });
    return best;
  }
}
