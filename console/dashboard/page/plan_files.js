// Mission files on the operator's computer. The dashboard's daemon reads and writes the formats.

import { element, enable, make, notify, notifyFailure } from "./dom.js";
import { askInTurn, bytesOf, LONG_PATIENCE_MS } from "./link.js";
import { draftOf, ordersOf } from "./orders.js";

const MOST_MIB = 16;

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read`));
    reader.readAsDataURL(file);
  });
}

export class PlanFiles {
  #plan;

  /**
   * @param {import("./plan.js").Plan} plan
   * @param {() => void} onOpened
   */
  constructor(plan, onOpened) {
    this.#plan = plan;
    const chooser = /** @type {HTMLInputElement} */ (element("file"));
    element("open").onclick = () => chooser.click();
    chooser.onchange = async () => {
      const file = chooser.files?.[0];
      if (file) await this.#open(file).then(onOpened, notifyFailure);
      chooser.value = "";
    };
    element("save").onclick = () => this.#save().catch(notifyFailure);
  }

  update() {
    enable("save", this.#plan.shapes().length > 0);
  }

  /** @param {File} file */
  async #open(file) {
    if (file.size > MOST_MIB << 20) throw new Error(`${file.name} is larger than ${MOST_MIB} MiB; use 'screeway goto'`);
    const orders = await askInTurn("open_mission", { name: file.name, content: await base64Of(file) }, LONG_PATIENCE_MS);
    this.#plan.replaceAll(draftOf(orders));
    notify({ accepted: true, text: `opened ${file.name}; it is not sent yet` });
  }

  async #save() {
    const areas = this.#plan.areas();
    const orders = ordersOf({ ...this.#plan.draft, areas: areas.length > 0 ? areas : undefined });
    const { name, content } = await askInTurn("save_mission", orders, LONG_PATIENCE_MS);
    const href = URL.createObjectURL(new Blob([bytesOf(content)], { type: "application/geo+json" }));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), LONG_PATIENCE_MS);
  }
}
