// Fills the options of a form from clicks on the map.
//
// An option's `pick` says what it takes: a "node", a "link", an "asset", which is either, or a
// "point", which is "X,Y" in the model's coordinates or else a node.

/** Lets one option at a time take its values from the map, and marks what all of them hold. */
export class MapPicker {
  /** Takes a `ModelMap`, and a form's options and values. Any earlier picking on the map stops. */
  constructor(map, options, values) {
    this.map = map;
    this.options = options.filter((option) => option.pick);
    this.values = values;
    this.pressedButton = null;
    this.#stop();
  }

  /**
   * Starts picking for an option, or stops if its button is pressed already. `onPicked` gets the
   * text for each click. An option with a single value stops after one.
   */
  toggle(option, button, onPicked) {
    const wasPressed = button === this.pressedButton;
    this.#stop();
    if (wasPressed) return;

    this.pressedButton = button;
    button.setAttribute("aria-pressed", true);
    this.map.canvas.scrollIntoView({ block: "nearest" });
    const only = option.pick === "node" || option.pick === "link" ? option.pick : null;
    const onClick = (target, point) => {
      if (option.pick === "point") {
        const rounded = point.map((coordinate) => Number(coordinate.toPrecision(8)));
        onPicked(rounded.join(","));
      } else if (target) {
        onPicked(only ? this.map.idOf(target) : this.map.assetName(target));
      }
      if (!option.many) this.#stop();
    };
    this.map.pickWith(onClick, only);
  }

  /** Marks on the map every node, link and point that the options hold. */
  showPins() {
    const targets = [];
    const points = [];
    for (const { name, pick } of this.options) {
      const texts = [this.values[name] ?? []].flat(); // whether it holds one or many
      for (const text of texts) {
        const target = this.#findTarget(pick, text);
        if (target) {
          targets.push(target);
        } else if (pick === "point") {
          const point = text.split(",").map(Number);
          if (point.length === 2 && point.every(Number.isFinite)) points.push(point);
        }
      }
    }
    this.map.pin(targets, points);
  }

  #findTarget(pick, text) {
    if (pick === "asset") return this.map.findAsset(text);
    return this.map.find(pick === "link" ? "link" : "node", text);
  }

  #stop() {
    this.pressedButton?.setAttribute("aria-pressed", false);
    this.pressedButton = null;
    this.map.pickWith(null);
  }
}
