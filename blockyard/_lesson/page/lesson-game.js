// Play mode. The student's choices cannot be replayed in advance, so this file takes blocks out and puts them back.
// That is all it knows of the rules; the plan that it saves is for `blockyard check` to judge.

const facts = (block) => board.scene.blocks[block];
const isVertex = (block) => facts(block).role === "vertex";
const named = (block) => (facts(block).role === "floor" ? "the floor" : `${facts(block).role} ${labelOf(board.scene, block)}`);
const sentence = (text) => text[0].toUpperCase() + text.slice(1);
const relocations = (count) => `${count || "no"} relocation${count > 1 ? "s" : ""}`;
const roomIn = (game, row) => board.scene.capacity - board.scene.fillers[row - 1] - game.rows[row - 1].length;
const isWarmUp = () => board.scene === data.games["warm-up"];

// For each of the two games: the [block, row] choices so far, and the earlier lists that Undo goes back to.
const histories = new Map(Object.values(data.games).map((scene) => [scene, { choices: [], takeBacks: [] }]));
const played = () => histories.get(board.scene);
let picked = null;

/** The game after the choices so far, run on to the next block that needs a row. */
function replayChoices() {
  const rows = board.scene.rows.map((row) => [...row]);
  const game = { rows, period: 0, waiting: [], steps: [], count: 0, rowOf: {}, violated: [] };
  runOn(game);
  for (const [block, row] of played().choices) {
    game.verdict = judge(game, block, row);
    game.rows[row - 1].push(block);
    game.rowOf[block] = row;
    game.waiting = game.waiting.filter((other) => other !== block);
    game.steps.at(-1).place.push({ block, row });
    game.lastPlaced = game.rows.map((blocks) => [...blocks]);
    runOn(game);
  }
  return game;
}

function runOn(game) {
  while (!game.waiting.length && game.period < board.scene.periods) {
    const period = ++game.period;
    const due = (what) => Object.keys(board.blocks).filter((block) => facts(block)[what] === period);
    for (const leaver of due("leaves")) {
      const row = game.rows.find((blocks) => blocks.includes(leaver));
      game.waiting.push(...row.splice(row.indexOf(leaver)).slice(1));
    }
    game.count += game.waiting.length;
    game.waiting.push(...due("arrives"));
    game.steps.push({ period, retrieve: due("leaves"), place: [] });
  }
}

const rowsWithRoom = (game) => game.rows.map((_, i) => i + 1).filter((row) => roomIn(game, row) > 0);

/** Says what a choice will cost and why, and notes the edges that it violates. */
function judge(game, block, row) {
  const earlier = game.rows[row - 1].filter((other) => facts(other).leaves < facts(block).leaves);
  if (!earlier.length) {
    return { costly: false, text: `Safe: nothing in row ${row} leaves before ${named(block)}, so it can stay there.` };
  }
  const first = earlier.reduce((a, b) => (facts(a).leaves < facts(b).leaves ? a : b));
  const cost = `${sentence(named(first))} leaves in period ${facts(first).leaves}, so ${named(block)} will be forced out.`;
  if (isWarmUp()) return { costly: true, text: cost };
  if (!isVertex(first)) {
    const why = rowsWithRoom(game).length === 1 ? `You had no choice: every other row is full with its q = ${data.q}.` : "";
    return { costly: true, text: `Row 1 is not safe. ${cost} ${why}` };
  }
  const edges = earlier.filter((other) => isVertex(other) && joined(other, block)).map((other) => `${other}-${block}`);
  game.violated.push(...edges);
  const why = edges.length
    ? `That puts the edge${edges.length > 1 ? "s" : ""} ${edges.join(", ")} into one row.`
    : `No edge joins ${first} and ${block}, but you placed the smaller one first.`;
  return { costly: true, text: `${why} ${cost}` };
}

function promptFor(game) {
  if (!game.waiting.length) return `${verdictOn(game.count)} The picture shows the yard after your last choice.`;
  const { retrieve: [leaver], place } = game.steps.at(-1);
  const forced = [...place.map(({ block }) => block), ...game.waiting];
  const event = leaver ? `${named(leaver)} leaves, and forces out ${forced.join(", ")}` : `${named(picked)} arrives`;
  if (!rowsWithRoom(game).length) return `Period ${game.period}: ${event}. No row has room, so there is no plan at all.`;
  const order = game.waiting.length > 1 ? " Click another waiting block to place it first." : "";
  return `Period ${game.period}: ${event}. Where does ${named(picked)} go? It leaves in period ${facts(picked).leaves}.${order}`;
}

function verdictOn(count) {
  const { goal } = board.scene;
  const done = `Done, with ${relocations(count)}.`;
  if (count === goal) return `${done} That is the least possible. ${isWarmUp() ? "Press Next." : "Your rows are a split."}`;
  if (isWarmUp() || data.yes) return `${done} It can be done with ${goal}. Undo, and try again.`;
  return `${done} That is over the budget. No plan reaches ${goal} here: ${data.reason}.`;
}

function showGame() {
  const game = replayChoices();
  const latestFirst = (a, b) => facts(b).leaves - facts(a).leaves;
  if (!game.waiting.includes(picked)) picked = game.waiting.toSorted(latestFirst)[0] ?? null;
  const shown = game.waiting.length ? game.rows : (game.lastPlaced ?? game.rows);
  const slots = Object.fromEntries(shown.flatMap((row, i) => row.map((block, j) => [block, [i + 1, j + 1]])));
  stage({ ...game, slots, isFinal: !game.waiting.length, coming: comingAfter(game.period), chosen: picked });
  $("#prompt").textContent = promptFor(game);
  $("#feedback").textContent = game.verdict?.text ?? "Choose a row with its button or its number key.";
  $("#feedback").classList.toggle("costly", Boolean(game.verdict?.costly));
  if ($$(".send").length !== game.rows.length) $("#sends").replaceChildren(...game.rows.map((_, i) => sendButton(i + 1)));
  for (const button of $$(".send")) {
    const row = Number(button.dataset.row);
    button.style.setProperty("--fill", isWarmUp() ? "#fff" : rowColour(row));
    enable(button, picked !== null && roomIn(game, row) > 0);
  }
  enable($("#undo"), played().takeBacks.length > 0);
  enable($("#solution"), board.scene.solution !== null);
  enable($("#download"), !game.waiting.length);
  for (const id of ["#download", "#download-yard"]) $(id).hidden = isWarmUp();
}

function sendButton(row) {
  const button = element("button", "send", `Row ${row}`);
  button.dataset.row = row;
  button.addEventListener("click", () => {
    if (picked === null) return;
    if (roomIn(replayChoices(), row) > 0) choose([...played().choices, [picked, row]]);
    else $("#feedback").textContent = `Row ${row} is full.`;
  });
  return button;
}

function choose(choices) {
  played().takeBacks.push(played().choices);
  played().choices = choices;
  showGame();
}

function download(name, document) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([`${JSON.stringify(document, null, 1)}\n`], { type: "application/json" }));
  link.download = name;
  link.click();
}

onClick($("#undo"), () => {
  played().choices = played().takeBacks.pop();
  showGame();
});
onClick($("#restart"), () => choose([]));
onClick($("#solution"), () => {
  // Move by move, so that Undo walks back through the solution and then to the student's own game.
  board.scene.solution.forEach((_, k) => choose(board.scene.solution.slice(0, k + 1)));
});
onClick($("#download"), () => download("plan.json", { format: "blockyard-plan/1", steps: replayChoices().steps }));
onClick($("#download-yard"), () => download("yard.json", board.scene.instance));
$(".tray").addEventListener("click", ({ target }) => {
  if ($("#game").hidden) return;
  picked = target.closest(".block")?.dataset.block ?? picked;
  showGame();
});
