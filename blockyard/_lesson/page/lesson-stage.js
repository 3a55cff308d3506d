// The lesson's three linked pictures: the permutation diagram, the graph and the yard.

const isVertex = (block) => data.blocks[block].role === "vertex";
const rowColour = (row) => (row > 1 ? data.rowColours[(row - 2) % data.rowColours.length] : "#ffffff");
const joined = (u, v) => data.edges.some(([a, b]) => a === Math.min(u, v) && b === Math.max(u, v));

fitSlots(Object.keys(data.blocks), data.capacity);
$("main").classList.toggle("large", data.s > 7);
const slotHolders = drawRows($(".yard"), data.rows.length, data.capacity);
const blockElements = Object.fromEntries(
  Object.entries(data.blocks).map(([id, { role, leaves, colours }]) => {
    const block = drawBlock(id, leaves, colours);
    block.title = `${role} ${block.title}`;
    if (role === "vertex") block.dataset.vertex = id;
    return [id, block];
  }),
);

function light(vertex) {
  for (const part of $$("[data-vertex]")) part.classList.toggle("lit", part.dataset.vertex === vertex);
  for (const edge of $$(".edge")) edge.classList.toggle("lit", edge.dataset.edge.split("-").includes(vertex));
}

for (const name of ["pointerover", "focusin"]) {
  document.addEventListener(name, ({ target }) => light(target.closest("[data-vertex]")?.dataset.vertex));
}

/**
 * Shows one moment. `slots` maps a block to [row, position], and `rowOf` a vertex to the row that it was sent to.
 * `violated` lists edges as "u-v", and the edges among the `marked` vertices are stressed.
 */
function stage({ slots, rowOf, count, waiting = [], moved = [], violated = [], marked = [] }) {
  const places = Object.entries(blockElements).map(([id, block]) => {
    block.classList.toggle("moved", moved.includes(id) || waiting.includes(id));
    block.tabIndex = waiting.length > 1 && waiting.includes(id) ? 0 : -1;
    if (isVertex(id)) block.style.backgroundColor = rowColour(rowOf[id]);
    if (waiting.includes(id)) return [block, $(".tray")];
    return [block, slots[id] ? slotHolders[slots[id][0] - 1][slots[id][1] - 1] : null];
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
  $(".count").textContent = count;
}
