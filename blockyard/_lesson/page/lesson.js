// Walking through the lesson's steps. Their yards are states that the checker computed.

const steps = $$(".step");
let current = 0;
const playing = () => current === steps.length - 1;

function showStep({ roles, story, period, mark, sets }) {
  const moments = data.stories[story];
  const moment = moments[period];
  const built = Object.entries(moment.slots).filter(([block]) => roles.includes(data.blocks[block].role));
  const until = sets === "1" ? moments.length - 1 : Number(period);
  const sent = moments.slice(0, until + 1).flatMap(({ relocated }) => relocated);
  const rowOf = Object.fromEntries(sent.map((vertex) => [vertex, moments[until].slots[vertex][0]]));
  const inFront = ([u, v]) => rowOf[u] > 1 && rowOf[u] === rowOf[v] && moment.slots[v][1] > moment.slots[u][1];
  const violated = sets === "1" ? [] : data.edges.filter(inFront).map((edge) => edge.join("-"));
  for (const block of $$(".block.chosen")) block.classList.remove("chosen");
  const slots = Object.fromEntries(built);
  stage({ slots, rowOf, violated, count: moment.count, moved: moment.relocated, marked: mark.split(" ") });
}

function goToStep(wanted) {
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  steps.forEach((step, k) => (step.hidden = k !== current));
  $("#outside").hidden = !playing();
  $("#progress").textContent = `step ${current + 1} of ${steps.length}`;
  enable($("#back"), current > 0);
  enable($("#next"), !playing());
  for (const tab of $$(".chapters button")) {
    tab.setAttribute("aria-current", tab.dataset.chapter === steps[current].dataset.chapter);
  }
  if (playing()) showGame();
  else showStep(steps[current].dataset);
}

const fit = () => fitType($("#site"), innerHeight * 0.28);
const whilePlaying = (button) => () => playing() && button.click();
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
  u: whilePlaying($("#undo")),
  U: whilePlaying($("#undo")),
  ...Object.fromEntries($$(".send").map((button) => [button.dataset.row, whilePlaying(button)])),
});
addEventListener("resize", fit);
fit();
goToStep(0);
