// Whatever comes from the vehicle enters the page here, and only as text.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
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

let noticeTimer = 0;

/** @param {Omit<Reply, "id">} reply */
export function notify({ accepted, text }) {
  const notice = element("notice");
  say("notice", sentence(text));
  notice.classList.toggle("refused", !accepted);
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), accepted ? 3000 : 8000);
}
