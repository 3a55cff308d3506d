// The lesson's three linked pictures: the permutation diagram, the graph and the yard.

const rowColour = (row) => (row >= data.firstSetRow ? data.rowColours[(row - data.firstSetRow) % data.rowColours.length] : "#ffffff");
const joined = (u, v) => data.edges.some(([a, b]) => a === Math.min(u, v) && b === Math.max(u, v));

/** Only the vertices go by numbers, so that no other number can be taken for one. */
function labelOf(scene, id) {
  const { role, leaves } = scene.blocks[id];
  return { separator: `S${leaves}`, floor: "floor" }[role] ?? id;
}

/** Draws a scene's empty rows into `yard`. Returns its blocks, and the holder of a [row, position]. */
function drawScene(yard, scene) {
  yard.replaceChildren();
  yard.style.setProperty("--capacity", scene.capacity);
  const slots = drawRows(yard, scene.rows.map(() => scene.capacity));
  const fillers = scene.fillers.flatMap((count, i) => {
    if (!count) return [];
    const filler = element("div", "fillers", element("small", "", `${count} filler${count > 1 ? "s" : ""}`));
    filler.style.setProperty("--count", count);
    slots[i][0].before(filler);
    for (const slot of slots[i].splice(0, count)) slot.remove();
    return [filler];
  });
  const blocks = Object.entries(scene.blocks).map(([id, { role, leaves, colours }]) => {
    const block = drawBlock(labelOf(scene, id), leaves, colours);
    block.title = `${role} ${block.title}`;
    Object.assign(block.dataset, { role, block: id });
    return [id, block];
  });
  return { scene, fillers, blocks: Object.fromEntries(blocks), holder: ([row, position]) => slots[row - 1][position - 1] };
}

let board = null;

/** Puts one of the two games' yards on the stage, unless it is there. */
function useBoard(name) {
  if (board?.scene === data.games[name]) return;
  $(".tray").replaceChildren();
  board = drawScene($("#site .yard"), data.games[name]);
  for (const [id, block] of Object.entries(board.blocks)) if (block.dataset.role === "vertex") block.dataset.vertex = id;
}

/** A small yard that lacks one part, at a few moments side by side. */
function showExhibit(exhibit) {
  const figures = exhibit.moments.map(([period, { slots, count, placed }]) => {
    const yard = element("div", "yard");
    const { blocks, holder } = drawScene(yard, exhibit);
    for (const [id, slot] of Object.entries(slots)) holder(slot).append(blocks[id]);
    for (const id of placed) blocks[id].classList.add("moved");
    const caption = period ? `After period ${period}. Relocations so far: ${count}` : "At the start";
    return element("figure", "", element("figcaption", "", caption), yard);
  });
  $("#exhibit").replaceChildren(...figures);
}

function light(vertex) {
  for (const part of $$("[data-vertex]")) part.classList.toggle("lit", part.dataset.vertex === vertex);
  for (const edge of $$(".edge")) edge.classList.toggle("lit", edge.dataset.edge.split("-").includes(vertex));
}

for (const name of ["pointerover", "focusin"]) {
  document.addEventListener(name, ({ target }) => light(target.closest("[data-vertex]")?.dataset.vertex));
}

/**
 * Shows one moment. `slots` maps a block to [row, position], and `rowOf` a vertex to the row that it was sent to.
 * `waiting` blocks must be placed now, and `coming` ones arrive later. `violated` lists edges as "u-v", and the edges
 * among the `marked` vertices are stressed. The `count` of relocations is only so far, unless it `isFinal`.
 */
function stage({ slots, rowOf, count, isFinal = false, waiting = [], coming = [], moved = [], violated = [], marked = [], chosen = null }) {
  const outside = [...waiting, ...coming];
  const places = Object.entries(board.blocks).map(([id, block]) => {
    block.classList.toggle("moved", moved.includes(id) || waiting.includes(id));
    block.classList.toggle("chosen", id === chosen);
    block.tabIndex = waiting.length > 1 && waiting.includes(id) ? 0 : -1;
    block.style.order = outside.indexOf(id);
    if (block.dataset.role === "vertex") block.style.backgroundColor = rowColour(rowOf[id]);
    return [block, outside.includes(id) ? $(".tray") : slots[id] ? board.holder(slots[id]) : null];
  });
  arrange(places, 400);
  for (const vertex of $$(".vertex")) {
    const id = vertex.dataset.vertex;
    vertex.style.setProperty("--fill", rowColour(rowOf[id]));
    vertex.classList.toggle("marked", marked.includes(id));
    for (const tag of $$(".tag", vertex)) tag.textContent = rowOf[id] ? `row ${rowOf[id]}` : "";
  }
  for (const edge of $$(".edge")) {
    edge.classList.toggle("violated", violated.includes(edge.dataset.edge));
    edge.classList.toggle("marked", edge.dataset.edge.split("-").every((end) => marked.includes(end)));
  }
  $("#counted").textContent = isFinal ? "in all" : "so far";
  $(".count").textContent = count;
}

/** The blocks of the stage's yard that arrive after a period, the soonest first. */
function comingAfter(period) {
  const arrives = (id) => board.scene.blocks[id].arrives;
  return Object.keys(board.blocks).filter((id) => arrives(id) > period).sort((a, b) => arrives(a) - arrives(b));
}
