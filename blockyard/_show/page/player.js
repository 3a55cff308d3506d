// The plan player. It looks each block's state up in the track that the checker's replay gave, and knows no rules.

const lastFrame = 2 * data.periods.length;
const TRAY_OF = { blocker: "blocker", early: "blocker", arriving: "arriving", retrieved: "retrieved" };
let frame = 0;
let followed = null;
let timer = null;

/** The fill and the ink of a block in a period. `palette.py` explains the limits. */
function coloursOf(leaves, period) {
  const { limits, byWait, shades, never } = data.palette;
  if (!leaves) return never;
  return shades.at(limits.findIndex((limit) => leaves - (byWait ? period : 0) <= limit));
}

function drawPlan(plan, p) {
  const panel = $("#plan").content.firstElementChild.cloneNode(true);
  $(".label", panel).textContent = (letterOf(p) && `${letterOf(p)}: `) + plan.label;
  $(".total", panel).textContent = plan.counts.at(-1);
  $("#plans").append(panel);
  const blocks = plan.blocks.map(({ leaves }, b) => {
    const block = drawBlock(data.blocks[b].id, leaves && brief(leaves), coloursOf(leaves, 0));
    if (leaves) block.title = `${data.blocks[b].id}: leaves in ${when(leaves)}`;
    block.addEventListener("click", () => follow(b));
    return block;
  });
  const trays = Object.fromEntries($$(".tray", panel).map((tray) => [tray.dataset.state, tray]));
  const slots = drawRows($(".yard", panel), data.rows.map((row) => row.slots), data.rows.map((row) => row.name));
  if (data.toLength) drawToLength(panel, blocks);
  return { plan, panel, blocks, trays, slots };
}

/** Gives each row and block its length, in slots, and writes the true length on it. */
function drawToLength(panel, blocks) {
  panel.classList.add("to-length");
  $$(".row", panel).forEach((line, i) => {
    line.style.setProperty("--length", data.rows[i].length);
    $(".open-end span", line).replaceWith(` ${data.rows[i].note}`);
  });
  blocks.forEach((block, b) => {
    block.style.setProperty("--length", data.blocks[b].length);
    block.append(element("small", "", data.blocks[b].note));
    block.title += `; its length is ${data.blocks[b].note}`;
  });
}

function showPlan({ plan, panel, blocks, trays, slots }, milliseconds) {
  const places = plan.blocks.map(({ track, leaves }, b) => {
    const now = track.findLastIndex(([start]) => start <= frame);
    const [since, state, row, position] = track[now] ?? [];
    const cause = state === "relocated" && since === frame ? track[now - 1][1] : state;
    blocks[b].classList.toggle("moved", cause === "blocker");
    blocks[b].classList.toggle("early", cause === "early");
    blocks[b].classList.toggle("chosen", b === followed);
    if (!state || (state === "retrieved" && frame > since + 1)) return [blocks[b], null];
    [blocks[b].style.backgroundColor, blocks[b].style.color] = coloursOf(leaves, data.periods[(frame - 1) >> 1] ?? 0);
    return [blocks[b], state in TRAY_OF ? trays[TRAY_OF[state]] : slots[row - 1][position - 1]];
  });
  arrange(places, milliseconds);
  const behind = plan.counts[frame] - Math.min(...data.plans.map((other) => other.counts[frame]));
  $(".count", panel).textContent = plan.counts[frame];
  $(".lead", panel).textContent = behind ? `(${behind} more)` : "";
  for (const stop of $$(".journey button", panel)) {
    stop.setAttribute("aria-current", Math.ceil(stop.dataset.frame / 2) === Math.ceil(frame / 2));
  }
  const holder = $(".trays", panel); // it may grow but not shrink, so that the page keeps still
  holder.style.minHeight = `${holder.offsetHeight}px`;
}

function showJourney({ plan, panel }) {
  const track = followed === null ? [] : plan.blocks[followed].track;
  const stops = track.flatMap(([start, state, row, position], k) => {
    const period = start ? when(data.periods[(start - 1) >> 1]) : "start";
    const text = {
      initial: `in row ${ownRow(row)}, position ${ownPosition(position)}`,
      stored: `stored in row ${ownRow(row)}`,
      relocated: `${track[k - 1]?.[1] === "early" ? "moved early" : "relocated"} from row ${ownRow(track[k - 1]?.[2])} to row ${ownRow(row)}`,
      retrieved: `retrieved from row ${ownRow(row)}`,
    }[state];
    if (!text) return [];
    const stop = element("button", "", `${period}: ${text}`);
    stop.dataset.frame = start;
    stop.addEventListener("click", () => jump(start));
    return [element("li", "", stop)];
  });
  $(".journey", panel).replaceChildren(...stops);
}

function go(wanted, milliseconds = 0) {
  frame = Math.max(0, Math.min(lastFrame, wanted));
  for (const view of views) showPlan(view, milliseconds);
  const period = data.periods[(frame - 1) >> 1];
  const coming = $(".tray .early") ? "blocks come out, some of them early" : "retrieved blocks and their blockers come out";
  const half = frame % 2 ? `first half: ${coming}` : "second half: all go in";
  const moment = frame ? `P${when(period).slice(1)}, ${half}` : "The start";
  $("#moment").textContent = frame && frame === lastFrame ? `${moment}. The end.` : moment;
  $("#frame").value = frame;
  $("#frame").setAttribute("aria-valuetext", moment);
  for (const cursor of $$(".cursor")) cursor.style.cssText = frame ? `--now: ${share(period)}; --period: ${1 / data.horizon}` : "display: none";
  for (const id of ["#first", "#back"]) enable($(id), frame > 0);
  for (const id of ["#next", "#last"]) enable($(id), frame < lastFrame);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  $("#play").textContent = "Play";
}

function jump(wanted) {
  pause();
  go(wanted, Math.abs(wanted - frame) === 1 ? 350 : 0);
}

function tick() {
  const interval = 1200 / $("#speed").value;
  go(frame === lastFrame ? 0 : frame + 1, interval / 2);
  if (frame === lastFrame) pause();
  else timer = setTimeout(tick, interval);
}

function togglePlay() {
  if (timer) return pause();
  $("#play").textContent = "Pause";
  tick();
}

/** Choosing the followed block again lets it go. */
function follow(block) {
  followed = block === followed ? null : block;
  $("#follow").value = followed ?? "";
  lines.forEach((line, b) => line?.classList.toggle("chosen", b === followed));
  const chart = $("#windows");
  const offset = (lines[followed]?.offsetTop ?? chart.scrollTop) - chart.scrollTop;
  if (offset < 0 || offset > chart.clientHeight - 20) chart.scrollTop += offset - chart.clientHeight / 2;
  views.forEach(showJourney);
  go(frame);
}

function fit() {
  for (const { panel } of views) {
    $(".trays", panel).style.minHeight = "";
    fitType(panel, innerHeight - 16 * parseFloat(getComputedStyle(document.body).fontSize));
  }
}

const longest = data.rows.reduce((most, row) => Math.max(most, row.length), 0);
const inSmallType = (text) => text.slice(Math.floor(text.length / 4));
fitSlots(data.blocks.flatMap((block) => [block.id, block.note?.slice(2) ?? ""]).concat(inSmallType(brief(1))), longest);
const views = data.plans.map(drawPlan);
const lines = drawWindows(follow);
($("#overview") ? drawOverview : drawMoves)((k) => jump(2 * k + 1));
data.blocks.forEach((block, b) => $("#follow").append(new Option(block.id, b)));
$("#follow").addEventListener("change", ({ target }) => follow(target.value ? Number(target.value) : null));
$("#frame").max = lastFrame;
$("#frame").addEventListener("input", ({ target }) => jump(Number(target.value)));
const actions = {
  first: () => jump(0),
  back: () => jump(frame - 1),
  play: togglePlay,
  next: () => jump(frame + 1),
  last: () => jump(lastFrame),
};
for (const [id, action] of Object.entries(actions)) onClick($(`#${id}`), action);
onKeys({ Home: actions.first, ArrowLeft: actions.back, " ": actions.play, ArrowRight: actions.next, End: actions.last });
addEventListener("resize", fit);
fit();
go(0);
