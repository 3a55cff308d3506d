// Drawing a yard, for both pages. Users' text only ever goes in as textContent.

const data = JSON.parse(document.getElementById("data").textContent);
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** A disabled button would lose the keyboard's focus, so it is only marked as such. */
function enable(button, enabled) {
  button.setAttribute("aria-disabled", !enabled);
}

function onClick(button, action) {
  button.addEventListener("click", () => button.getAttribute("aria-disabled") !== "true" && action());
}

/** Page-wide keys, which give way to any control that uses the same key. */
function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const taken = event.target.matches(event.key === " " ? "button, select" : "select, input");
    if (taken || event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}

/** The places that the longest text takes, within limits. East Asian letters take two. */
function widest(texts, least) {
  const widths = texts.map((text) => [...text].reduce((sum, letter) => sum + (letter > "\u10ff" ? 2 : 1), 0));
  return Math.min(32, widths.reduce((a, b) => Math.max(a, b), least));
}

/** Makes slots wide enough for the longest id. */
function fitSlots(ids, capacity) {
  document.body.style.setProperty("--letters", widest(ids, 3));
  document.body.style.setProperty("--capacity", capacity);
}

/** Sets the largest type, down to a readable least, at which the yard fits its width and `height` pixels. */
function fitType(holder, height) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const yard = $(".yard", holder);
  for (let size = 1.4 * rem; size >= 10; size *= 0.94) {
    holder.style.setProperty("--type", `${size}px`);
    const tall = yard.offsetHeight > height && size > 0.8 * rem;
    if (yard.scrollWidth <= yard.clientWidth && !tall) return;
  }
}

/** Fills `yard` with empty rows of so many slots each, and returns their slots by [row - 1][position - 1]. */
function drawRows(yard, capacities, names = []) {
  const slots = capacities.map((length) => Array.from({ length }, () => element("div", "slot")));
  const lines = slots.map((row, i) => {
    const name = element("span", "row-name", element("span", "", "row "), names[i] ?? String(i + 1));
    const openEnd = element("span", "open-end", "↔", element("span", "", " open"));
    const line = element("div", "row", name, element("div", "slots", ...row), openEnd);
    line.dataset.row = i + 1;
    return line;
  });
  yard.style.setProperty("--name", `${0.3 + 0.65 * widest(names, 2)}em`);
  yard.append(element("div", "rows", ...lines));
  return slots;
}

function drawBlock(id, leaves, [fill, ink]) {
  const block = element("button", "block", element("b", "", id), element("small", "", leaves ?? "never"));
  block.dataset.block = id;
  block.title = `${id}: ${leaves ? `leaves in period ${leaves}` : "never leaves"}`;
  block.tabIndex = -1;
  block.style.backgroundColor = fill;
  block.style.color = ink;
  return block;
}

/** Puts each block into its holder, or takes it away if that is null, and lets those that move glide there. */
function arrange(places, milliseconds) {
  const moving = places.filter(([block, holder]) => block.parentNode !== holder);
  const glide = milliseconds && moving.length < 200 && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const before = moving.map(([block]) => glide && block.isConnected && block.getBoundingClientRect());
  // Asking for a block's animations makes the browser lay the page out, so that is done before any block moves.
  for (const animation of moving.flatMap(([block]) => block.getAnimations())) animation.cancel();
  for (const [block, holder] of moving) {
    if (holder) holder.append(block);
    else block.remove();
  }
  const after = moving.map(([block], k) => before[k] && block.isConnected && block.getBoundingClientRect());
  moving.forEach(([block], k) => {
    if (!after[k]) return;
    const from = `translate(${before[k].x - after[k].x}px, ${before[k].y - after[k].y}px)`;
    block.animate({ transform: [from, "none"], zIndex: [3, 3] }, { duration: milliseconds, easing: "ease-in-out" });
  });
}
