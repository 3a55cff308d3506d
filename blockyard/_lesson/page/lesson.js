// Walking through the lesson's steps. Their yards are states that the checker computed.

const steps = $$(".step");
const LEAST_TYPE = 12; // pixels; a yard that is wider than the screen even so can be scrolled
const MOST_ROWS_IN_A_COLUMN = 4;
const CHAPTERS_THAT_KNOW_THE_ANSWER = ["Backward", "Play"];
let current = 0;

function showStep({ roles, story, period, mark, sets }) {
  const moments = data.stories[story];
  const moment = moments[period];
  const built = Object.entries(moment.slots).filter(([block]) => roles.includes(facts(block).role));
  const until = sets === "1" ? moments.length - 1 : Number(period);
  const sent = moments.slice(0, until + 1).flatMap(({ placed }) => placed);
  const rowOf = Object.fromEntries(sent.map((vertex) => [vertex, moments[until].slots[vertex][0]]));
  const inFront = ([u, v]) => rowOf[u] >= data.firstSetRow && rowOf[u] === rowOf[v] && moment.slots[v][1] > moment.slots[u][1];
  const violated = sets === "1" ? [] : data.edges.filter(inFront).map((edge) => edge.join("-"));
  const coming = comingAfter(Number(period));
  stage({ slots: Object.fromEntries(built), rowOf, violated, coming, count: moment.count, moved: moment.placed, marked: mark.split(" ") });
}

/** The largest type at which the yard fits the width, and on a wide screen also the height that is left. */
function fit() {
  const [site, yard] = [$("#site"), $("#site .yard")];
  const largest = (innerWidth > 900 ? 1.5 : 1.1) * parseFloat(getComputedStyle(document.documentElement).fontSize);
  for (let size = largest; size >= LEAST_TYPE; size -= 0.5) {
    site.style.setProperty("--type", `${size}px`);
    const isTooTall = innerWidth > 900 && document.documentElement.scrollHeight > innerHeight;
    if (yard.scrollWidth <= yard.clientWidth && !isTooTall) return;
  }
}

/** Shows a step's text and pictures. Unless it `isPlayed`, a game is only its yard at the start. */
function drawStep(section, isPlayed) {
  const step = section.dataset;
  for (const other of steps) other.hidden = other !== section;
  $("main").dataset.view = step.view;
  useBoard(step.story === "warm-up" ? "warm-up" : "case");
  $("#site").classList.toggle("side-by-side", board.scene.rows.length > MOST_ROWS_IN_A_COLUMN);
  const hasArrivals = comingAfter(0).length > 0;
  $("#game").hidden = !isPlayed;
  $("#outside").hidden = !isPlayed && !hasArrivals;
  $("#outside h3").textContent = hasArrivals ? "Outside, from left to right" : "Waiting outside";
  $("#over-budget").hidden = data.yes || !CHAPTERS_THAT_KNOW_THE_ANSWER.includes(step.chapter);
  for (const filler of board.fillers) filler.classList.toggle("unbuilt", !step.roles.includes("filler"));
  if (step.exhibit) showExhibit(data.exhibits[step.exhibit]);
  if (isPlayed) showGame();
  else showStep(step);
}

function goToStep(wanted) {
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  const { chapter, game } = steps[current].dataset;
  $("#progress").textContent = `${current + 1} of ${steps.length}`;
  enable($("#back"), current > 0);
  enable($("#next"), current < steps.length - 1);
  for (const tab of $$(".chapters button")) tab.setAttribute("aria-current", tab.dataset.chapter === chapter);
  drawStep(steps[current], Boolean(game));
  fit();
  // The address is replaced, so that the browser's Back button need not walk through every step.
  history.replaceState(null, "", `#step-${current + 1}`);
}

/** An address that ends in #step-7 opens the seventh step, and one that names no step opens the first. */
function goToAddress() {
  const number = location.hash.match(/^#step-(\d+)$/)?.[1] ?? 1;
  goToStep(Number(number) - 1);
}

const whilePlaying = (selector) => () => !$("#game").hidden && $(selector)?.click();
onClick($("#back"), () => goToStep(current - 1));
onClick($("#next"), () => goToStep(current + 1));
for (const tab of $$(".chapters button")) {
  onClick(tab, () => goToStep(steps.findIndex((step) => step.dataset.chapter === tab.dataset.chapter)));
}
onKeys({
  ArrowLeft: () => goToStep(current - 1),
  ArrowRight: () => goToStep(current + 1),
  PageUp: () => goToStep(current - 1),
  PageDown: () => goToStep(current + 1),
  Home: () => goToStep(0),
  End: () => goToStep(steps.length),
  u: whilePlaying("#undo"),
  U: whilePlaying("#undo"),
  ...Object.fromEntries([..."123456789"].map((row) => [row, whilePlaying(`.send[data-row="${row}"]`)])),
});
addEventListener("resize", fit);
addEventListener("hashchange", goToAddress);
goToAddress();
