// The two charts under the player: the moves in each period, and the windows.

const share = (period) => (period - 0.5) / data.horizon;
const letterOf = (plan) => (data.plans.length > 1 ? String.fromCharCode(65 + (plan % 26)) : "");

// Periods, rows and positions as the yard's own file writes them.
const ownPeriod = (period) => period - 1 + data.firstPeriod;
const ownPosition = (position) => position - 1 + data.firstPosition;
const ownRow = (row) => data.rows[row - 1]?.name;

function dateOf(period) {
  if (!data.firstTime) return null;
  const moment = new Date(Date.parse(data.firstTime) + (period - 1) * data.periodSeconds * 1000);
  if (!data.hasDates) {
    const hours = Math.floor((moment - Date.parse("0001-01-01T00:00Z")) / 3_600_000); // they go on past 24
    return String(hours).padStart(2, "0") + moment.toISOString().slice(13, 16);
  }
  return moment.toISOString().slice(0, data.hasClock ? 16 : 10).replace("T", " ");
}

const brief = (period) => dateOf(period) ?? String(ownPeriod(period));

function when(period) {
  return `period ${ownPeriod(period)}${data.firstTime ? ` (${dateOf(period)})` : ""}`;
}

function placed(made, from, to = from) {
  made.style.left = `${100 * share(from)}%`;
  if (to > from) made.style.width = `${(100 * (to - from)) / data.horizon}%`;
  return made;
}

function chartLine(name, items) {
  const label = element("span", "", name);
  label.title = name;
  return element("div", "line", label, element("div", "strip", ...items));
}

/** As many ticks as fit side by side, at round steps. */
function drawAxis(line) {
  const strip = $(".strip", line);
  const letter = 0.62 * parseFloat(getComputedStyle(strip).fontSize);
  const room = letter * ((dateOf(1) ?? String(data.horizon)).length + 1);
  const least = (room * data.horizon) / Math.max(1, strip.clientWidth);
  const step = [1, 10, 100, 1000, 10000, 100000].flatMap((ten) => [ten, 2 * ten, 5 * ten]).find((n) => n >= least);
  strip.replaceChildren();
  for (let period = step; period <= data.horizon; period += step) {
    const x = share(period) * strip.clientWidth;
    if (Math.min(x, strip.clientWidth - x) < room / 2 - letter / 2) continue;
    strip.append(placed(element("span", "tick", brief(period)), period));
  }
}

function drawChart(chart, lines) {
  const axis = chartLine(data.hasDates ? "date" : data.firstTime ? "time" : "period", []);
  axis.classList.add("axis");
  chart.append(element("div", "lines", axis, ...lines, element("div", "cursor")));
  new ResizeObserver(() => drawAxis(axis)).observe(chart);
}

const sumOf = (tally) => tally[0] + tally[1] + tally[2];

/** The dashed line of the move limit in a strip that runs from 0 to `most`, if there is a limit. */
function limitLine(most) {
  if (data.limit === null) return [];
  const line = element("div", "limit");
  line.style.bottom = `${(100 * data.limit) / most}%`;
  return [line];
}

function drawMoves(goToPeriod) {
  const most = data.plans.flatMap((plan) => plan.tallies).reduce((a, b) => Math.max(a, sumOf(b)), data.limit || 1);
  const lines = data.plans.map((plan, p) => {
    const items = plan.tallies.map((tally, k) => {
      const parts = ["retrieve", "store", "relocate"].map((action, a) => {
        const part = element("div", action);
        part.style.height = `${(100 * tally[a]) / most}%`;
        return part;
      });
      const bar = placed(element("div", "bar", ...parts), data.periods[k] - 0.4, data.periods[k] + 0.4);
      bar.title = `${when(data.periods[k])}: ${tally[0]} retrieved, ${tally[1]} stored, ${tally[2]} relocated`;
      bar.addEventListener("click", () => goToPeriod(k));
      return bar;
    });
    items.push(...limitLine(most));
    return chartLine(`${letterOf(p) ? `plan ${letterOf(p)}\n` : ""}0 to ${most}`, items);
  });
  drawChart($("#moves"), lines);
}

function windowBars(periods, side) {
  const members = new Set(periods);
  const ends = periods.filter((period) => !members.has(period + 1));
  return periods
    .filter((period) => !members.has(period - 1))
    .map((start, k) => placed(element("div", `window ${side}`), start - 0.47, ends[k] + 0.47));
}

/** Returns each block's line, or undefined for one that has no request and never moves. */
function drawWindows(follow) {
  const signs = { arriving: "●", retrieved: "●", blocker: "✕", early: "◆" };
  const starts = [];
  const lines = data.blocks.map((block, b) => {
    const marks = data.plans.flatMap((plan, p) =>
      plan.blocks[b].track
        .filter(([, state]) => state in signs)
        .map(([frame, state]) => {
          const period = data.periods[(frame - 1) >> 1];
          const mark = placed(element("span", { blocker: "mark moved", early: "mark early" }[state] ?? "mark", signs[state]), period);
          mark.style.top = `${(100 * (p + 0.5)) / data.plans.length}%`;
          starts[b] ??= period;
          return mark;
        }),
    );
    starts[b] = block.store[0] ?? block.retrieve[0] ?? starts[b];
    if (!starts[b]) return undefined;
    const bars = [...windowBars(block.store, "store"), ...windowBars(block.retrieve, "retrieve")];
    const line = chartLine(block.id, [...bars, ...marks]);
    line.addEventListener("click", () => follow(b));
    return line;
  });
  const order = [...lines.keys()].filter((b) => lines[b]).sort((a, b) => starts[a] - starts[b]);
  drawChart($("#windows"), order.map((b) => lines[b]));
  for (const line of lines) line?.style.setProperty("--plans", data.plans.length);
  return lines;
}
