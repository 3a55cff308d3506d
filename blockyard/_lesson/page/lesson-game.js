// Play mode. The student's choices cannot be replayed in advance, so this file takes blocks out and puts them back.
// That is all it knows of the rules; the plan that it saves is for `blockyard check` to judge.

const leavesIn = (block) => data.blocks[block].leaves ?? Infinity;
const named = (block) => (data.blocks[block].role === "floor" ? "the floor" : `${data.blocks[block].role} ${block}`);
const sentence = (text) => text[0].toUpperCase() + text.slice(1);
const takeBacks = [];
let choices = [];
let picked = null;

/** The game after these [block, row] choices, run on to the next blocker. */
function replayChoices() {
  const game = { rows: data.rows.map((row) => [...row]), waiting: [], steps: [], count: 0, rowOf: {}, violated: [] };
  runOn(game);
  for (const [block, row] of choices) {
    game.verdict = judge(game, block, row);
    game.rows[row - 1].push(block);
    game.rowOf[block] = row;
    game.waiting = game.waiting.filter((other) => other !== block);
    game.steps.at(-1).place.push({ block, row });
    runOn(game);
  }
  return game;
}

function runOn(game) {
  const leaver = (period) => Object.keys(data.blocks).find((block) => leavesIn(block) === period);
  while (!game.waiting.length && leaver(game.steps.length + 1)) {
    const period = game.steps.length + 1;
    const row = game.rows.find((blocks) => blocks.includes(leaver(period)));
    game.waiting = row.splice(row.indexOf(leaver(period))).slice(1);
    game.count += game.waiting.length;
    game.steps.push({ period, retrieve: [leaver(period)], place: [] });
  }
}

const othersFull = (game) => game.rows.slice(1).every((row) => row.length === data.capacity);

/** Says what a choice will cost and why, and notes the edges that it violates. */
function judge(game, block, row) {
  const earlier = game.rows[row - 1].filter((other) => leavesIn(other) < leavesIn(block));
  if (!earlier.length) {
    return { costly: false, text: `Good: nothing in row ${row} leaves before vertex ${block}, so it can stay there.` };
  }
  const first = earlier.reduce((a, b) => (leavesIn(a) < leavesIn(b) ? a : b));
  const cost = `${sentence(named(first))} leaves in period ${leavesIn(first)}, and vertex ${block} will have to move again.`;
  if (!isVertex(first)) {
    const why = othersFull(game)
      ? `You had no other choice: every other row is full. That is how the yard enforces q = ${data.q}.`
      : "Row 1 is not one of the sets: its separators and floor all leave before any vertex.";
    return { costly: true, text: `Going back to row 1 breaks no edge, but it costs all the same. ${cost} ${why}` };
  }
  const edges = earlier.filter((other) => isVertex(other) && joined(other, block)).map((other) => `${other}-${block}`);
  game.violated.push(...edges);
  const why = edges.length
    ? `That violates the edge${edges.length > 1 ? "s" : ""} ${edges.join(" and ")}.`
    : `No edge joins ${first} and ${block}, but you placed the smaller one first.`;
  return { costly: true, text: `${why} ${cost}` };
}

function promptFor(game) {
  if (game.waiting.length) {
    const { period, retrieve } = game.steps.at(-1);
    const again = game.waiting.filter((block) => block in game.rowOf);
    return [
      `Period ${period}: ${named(retrieve[0])} leaves.`,
      again.length ? `Extra relocation: ${again.map(named).join(", ")}, in the way again.` : "",
      othersFull(game) ? "Only row 1 has room." : "",
      `Where does vertex ${picked} go?`,
      game.waiting.length > 1 ? "Choose another waiting block to place it first." : "",
    ].join(" ");
  }
  if (game.count === data.s) return `Done in ${data.s} relocations, the least possible. Your rows are a split, so the answer is yes.`;
  const result = `Done in ${game.count} relocations, ${game.count - data.s} more than ${data.s}.`;
  return data.yes ? `${result} It can be done: undo, and try again.` : `${result} No plan reaches ${data.s} here: ${data.reason}.`;
}

function showGame() {
  const game = replayChoices();
  if (!game.waiting.includes(picked)) picked = game.waiting.toSorted((a, b) => b - a)[0] ?? null;
  const slots = Object.fromEntries(game.rows.flatMap((row, i) => row.map((block, j) => [block, [i + 1, j + 1]])));
  stage({ ...game, slots });
  for (const [id, block] of Object.entries(blockElements)) block.classList.toggle("chosen", id === picked);
  $("#prompt").textContent = promptFor(game);
  $("#feedback").textContent = game.verdict?.text ?? "Choose a row with its button or its number key. U takes a choice back.";
  $("#feedback").classList.toggle("costly", Boolean(game.verdict?.costly));
  for (const button of $$(".send")) {
    const room = data.capacity - game.rows[button.dataset.row - 1].length;
    button.textContent = `Row ${button.dataset.row}${room ? "" : " (full)"}`;
    button.style.setProperty("--fill", rowColour(Number(button.dataset.row)));
    enable(button, picked !== null && room > 0);
  }
  enable($("#undo"), choices.length + takeBacks.length > 0);
  enable($("#download"), !game.waiting.length);
}

function choose(next) {
  takeBacks.push(choices);
  choices = next;
  showGame();
}

function download(name, document) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([`${JSON.stringify(document, null, 1)}\n`], { type: "application/json" }));
  link.download = name;
  link.click();
}

for (const button of $$(".send")) onClick(button, () => choose([...choices, [picked, Number(button.dataset.row)]]));
onClick($("#undo"), () => {
  choices = takeBacks.pop() ?? [];
  showGame();
});
onClick($("#restart"), () => choose([]));
onClick($("#solution"), () => {
  // Move by move, so that Undo walks back through the solution and then to the student's own game.
  data.solution.forEach((_, k) => takeBacks.push(k ? data.solution.slice(0, k) : choices));
  choices = data.solution;
  showGame();
});
onClick($("#download"), () => download("plan.json", { format: "blockyard-plan/1", steps: replayChoices().steps }));
onClick($("#download-yard"), () => download("yard.json", JSON.parse($("#instance").textContent)));
$(".tray").addEventListener("click", ({ target }) => {
  picked = target.closest(".block")?.dataset.block ?? picked;
  showGame();
});
