// Where the nodes and links are.
//
// Map coordinates fit the network into a unit square about the origin, with y pointing down. A
// list of points is flat, with x and y alternating. A "target" is one node or link, as
// `{ element: "node" | "link", index }`.

// When one kind of element is preferred, the other counts as further away by this share of the
// reach. A node needs more help, because the links that meet at it are always at least as near.
const HANDICAP_IF_PREFERRED = { node: 0.6, link: 0.1 };

/** The points and lines of a network, in map coordinates. */
export class MapGeometry {
  /** Takes the `geometry` of the page's data. */
  constructor({ xy, start, end, first_vertex: firstVertex, vertices }) {
    const box = boundingBox([xy, vertices]);
    this.modelCentre = [box.x, box.y];
    this.modelSize = Math.max(box.width, box.height) || 1; // all points may be in one place
    this.width = box.width / this.modelSize;
    this.height = box.height / this.modelSize;

    this.nodes = this.fromModel(xy);
    const allBends = this.fromModel(vertices);
    this.links = start.map((startNode, link) => {
      const bends = allBends.subarray(2 * firstVertex[link], 2 * firstVertex[link + 1]);
      return [...this.node(startNode), ...bends, ...this.node(end[link])];
    });
  }

  /** Converts a list of points from the model's coordinates. */
  fromModel(points) {
    const [centreX, centreY] = this.modelCentre;
    const converted = new Float64Array(points.length);
    for (let i = 0; i < points.length; i += 2) {
      converted[i] = (points[i] - centreX) / this.modelSize;
      converted[i + 1] = -(points[i + 1] - centreY) / this.modelSize;
    }
    return converted;
  }

  /** Converts one point to the model's coordinates. */
  toModel(x, y) {
    const [centreX, centreY] = this.modelCentre;
    return [centreX + x * this.modelSize, centreY - y * this.modelSize];
  }

  /** Returns x and y of a node. */
  node(index) {
    return [this.nodes[2 * index], this.nodes[2 * index + 1]];
  }

  /** Returns x and y of a target: a node itself, or the middle of a link's middle segment. */
  middle({ element, index }) {
    if (element === "node") return this.node(index);
    const line = this.links[index];
    const segmentCount = line.length / 2 - 1;
    const first = 2 * Math.floor(segmentCount / 2);
    const [x1, y1, x2, y2] = line.slice(first, first + 4);
    return [(x1 + x2) / 2, (y1 + y2) / 2];
  }

  /** Returns a point on a link's segment at a node, `distance` from the node if there is room. */
  pointNearNode(link, node, distance) {
    const line = this.links[link];
    const [x, y] = this.node(node);
    const startsAtNode = line[0] === x && line[1] === y;
    const [nextX, nextY] = startsAtNode ? line.slice(2, 4) : line.slice(-4, -2);
    const dx = nextX - x;
    const dy = nextY - y;
    const length = Math.hypot(dx, dy);
    if (length === 0) return [x, y];
    const share = Math.min(0.4, distance / length);
    return [x + dx * share, y + dy * share];
  }

  /** Returns the centre and size of the box around some links and nodes, or else around all. */
  boxAround(links, nodes) {
    if (links.length === 0 && nodes.length === 0) {
      return { x: 0, y: 0, width: this.width, height: this.height };
    }
    const lines = links.map((link) => this.links[link]);
    const points = nodes.map((node) => this.node(node));
    return boundingBox([...lines, ...points]);
  }

  /**
   * Returns the target nearest to a point, or null if none is within `reach`. The `preferred` kind
   * of element wins unless the other is much nearer. If `only` is given, no other kind is found.
   * This visits every segment of every link.
   */
  nearest(x, y, reach, preferred, only) {
    let best = null;
    let bestDistance = reach;
    function consider(element, index, distance) {
      if (only && element !== only) return;
      const handicap = element === preferred ? 0 : reach * HANDICAP_IF_PREFERRED[preferred];
      if (distance + handicap < bestDistance) {
        best = { element, index };
        bestDistance = distance + handicap;
      }
    }

    for (let i = 0; i < this.nodes.length; i += 2) {
      const dx = this.nodes[i] - x;
      const dy = this.nodes[i + 1] - y;
      if (Math.abs(dx) < reach && Math.abs(dy) < reach) {
        consider("node", i / 2, Math.hypot(dx, dy));
      }
    }
    this.links.forEach((line, index) => {
      for (let i = 0; i + 2 < line.length; i += 2) {
        const squared = squaredDistanceToSegment(x, y, line, i);
        if (squared < reach * reach) consider("link", index, Math.sqrt(squared));
      }
    });
    return best;
  }
}

// Returns the centre and size of the box around several lists of points.
function boundingBox(pointLists) {
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (const points of pointLists) {
    for (let i = 0; i < points.length; i += 2) {
      minX = Math.min(minX, points[i]);
      maxX = Math.max(maxX, points[i]);
      minY = Math.min(minY, points[i + 1]);
      maxY = Math.max(maxY, points[i + 1]);
    }
  }
  return { x: (minX + maxX) / 2, y: (minY + maxY) / 2, width: maxX - minX, height: maxY - minY };
}

// The segment runs from the point that starts at `line[first]` to the next point.
function squaredDistanceToSegment(x, y, line, first) {
  const startX = line[first] - x;
  const startY = line[first + 1] - y;
  const dx = line[first + 2] - line[first];
  const dy = line[first + 3] - line[first + 1];
  const squaredLength = dx * dx + dy * dy;
  const projection = squaredLength > 0 ? -(startX * dx + startY * dy) / squaredLength : 0;
  const along = Math.max(0, Math.min(1, projection));
  return (startX + along * dx) ** 2 + (startY + along * dy) ** 2;
}
