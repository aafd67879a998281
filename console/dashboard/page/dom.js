// DOM helpers. The vehicle's messages enter the page only as text, never as HTML.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/**
 * @param {string} id
 * @param {boolean} pressed
 */
export function press(id, pressed) {
  element(id).setAttribute("aria-pressed", String(pressed));
}

/**
 * @param {string} id
 * @param {boolean} enabled
 */
export function enable(id, enabled) {
  element(id).toggleAttribute("disabled", !enabled);
}

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Formats a duration as 1:05, or 1:01:05.
 * @param {number} seconds
 */
export function clockText(seconds) {
  const two = (/** @type {number} */ part) => String(Math.floor(part % 60)).padStart(2, "0");
  const minutes = seconds < 3600 ? Math.floor(seconds / 60) : `${Math.floor(seconds / 3600)}:${two(seconds / 60)}`;
  return `${minutes}:${two(seconds)}`;
}

let noticeTimer = 0;

/** @param {{accepted: boolean, text: string}} reply */
export function notify({ accepted, text }) {
  const notice = element("notice");
  say("notice", sentence(text));
  notice.classList.toggle("refused", !accepted);
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), accepted ? 3000 : 8000);
}

/** @param {Error} error */
export function notifyFailure(error) {
  notify({ accepted: false, text: error.message });
}

/** A double click presses a button once, unless the button is one that people press in quick succession. */
export function ignoreSecondClicks() {
  addEventListener("click", (event) => {
    const button = event.target instanceof Element && event.target.closest("button:not([data-repeats])");
    if (button && event.detail > 1) event.stopPropagation();
  }, true);
}
