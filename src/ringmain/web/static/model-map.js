// The user's model as a map without colours, on which assets can be found by name.
import { rowIds } from "./format.js";
import { NetworkMap } from "./map.js";

const PLAIN_LAYER = {
  title: "",
  element: "link",
  outages: null,
  colours: [],
  classes: [],
  weights: [],
  ticks: [],
  marks: [],
  labels: [],
};

/** A map that converts between its targets and the names that options take. */
export class ModelMap extends NetworkMap {
  /** `page` is the outcome of checking the files. `hint` tells the user what a click does. */
  constructor(host, page, hint = "") {
    super(host, { ...page.data, layers: [{ ...PLAIN_LAYER, hint }], impacts: {} });
    this.indexOfId = { link: indexById(this.tables.link), node: indexById(this.tables.node) };
  }

  /** Returns a target's ID. */
  idOf({ element, index }) {
    return rowIds(this.tables[element])[index];
  }

  /** Returns a target's name as an asset: its ID, or `node:ID` if a link has the same ID. */
  assetName(target) {
    const id = this.idOf(target);
    const isAmbiguous = target.element === "node" && this.indexOfId.link.has(id);
    return isAmbiguous ? `node:${id}` : id;
  }

  /** Returns the target that an asset's name stands for, or null. A link wins over a node. */
  findAsset(name) {
    const withoutPrefix = name.replace(/^node:/, "");
    return this.find("link", name) ?? this.find("node", name) ?? this.find("node", withoutPrefix);
  }

  /** Returns the node or link of an ID as a target, or null. */
  find(element, id) {
    const index = this.indexOfId[element].get(id);
    return index === undefined ? null : { element, index };
  }
}

function indexById(table) {
  return new Map(rowIds(table).map((id, index) => [id, index]));
}
