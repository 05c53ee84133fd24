/** @param {string} id @returns {HTMLElement} */
export const part = (id) => document.getElementById(id);

/** What is the same is left alone, or the browser would redraw it and screen readers repeat it. */
export function set(holder, name, value) {
  if (holder[name] !== value) holder[name] = value;
}

export const write = (id, text) => set(part(id), "textContent", text);

const fontSizes = new Map();

/**
 * For a box that must keep its size, whatever the length of a language's words.
 * @param {string} id @param {string} room differs whenever that size does
 * @param {number[]} [sizes] of the font, in the order to try
 */
export function shrinkToFit(id, room, sizes = [14, 13, 12, 11, 10]) {
  const box = part(id);
  const key = `${id} ${room} ${box.textContent}`;
  set(box.style, "fontSize", fontSizes.get(key) ?? "");
  if (fontSizes.has(key)) return;
  const overflows = () => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth;
  for (const size of sizes) if (overflows()) box.style.fontSize = `${size}px`;
  fontSizes.set(key, box.style.fontSize);
}

/** @param {string} tag @param {object} properties @param {...(Node | string)} children @returns {HTMLElement} */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
