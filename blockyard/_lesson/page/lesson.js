// Walking through the lesson's steps. Their yards are states that the checker computed.

const steps = $$(".step");
const LEAST_TYPE = 12; // pixels; a yard that is wider than the screen even so can be scrolled
const MOST_ROWS_IN_A_COLUMN = 4;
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
  site.classList.toggle("side-by-side", board.scene.rows.length > MOST_ROWS_IN_A_COLUMN);
  for (let size = largest; size >= LEAST_TYPE; size -= 0.5) {
    site.style.setProperty("--type", `${size}px`);
    const isTooTall = innerWidth > 900 && document.documentElement.scrollHeight > innerHeight;
    if (yard.scrollWidth <= yard.clientWidth && !isTooTall) return;
  }
}

function goToStep(wanted) {
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  const step = steps[current].dataset;
  steps.forEach((section, k) => (section.hidden = k !== current));
  $("main").dataset.view = step.view;
  $("#progress").textContent = `${current + 1} of ${steps.length}`;
  enable($("#back"), current > 0);
  enable($("#next"), current < steps.length - 1);
  for (const tab of $$(".chapters button")) tab.setAttribute("aria-current", tab.dataset.chapter === step.chapter);
  useBoard(step.story === "warm-up" ? "warm-up" : "case");
  const hasArrivals = comingAfter(0).length > 0;
  $("#game").hidden = !step.game;
  $("#outside").hidden = !step.game && !hasArrivals;
  $("#outside h3").textContent = hasArrivals ? "Outside, from left to right" : "Waiting outside";
  for (const filler of board.fillers) filler.classList.toggle("unbuilt", !step.roles.includes("filler"));
  if (step.exhibit) showExhibit(data.exhibits[step.exhibit]);
  if (step.game) showGame();
  else showStep(step);
  fit();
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
  Home: () => goToStep(0),
  End: () => goToStep(steps.length),
  u: whilePlaying("#undo"),
  U: whilePlaying("#undo"),
  ...Object.fromEntries([..."123456789"].map((row) => [row, whilePlaying(`.send[data-row="${row}"]`)])),
});
addEventListener("resize", fit);
goToStep(0);
