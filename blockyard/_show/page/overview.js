// The overview of a long plan: the fill, the moves and the relocations over time. A click goes to that period.

const SVG = "http://www.w3.org/2000/svg";

/** A filled step curve from 0 to `most`. `values` are for the busy periods; with `lasts`, each holds until the next. */
function stepCurve(className, values, most, lasts, before = 0) {
  const steps = data.periods.map((period, k) => `H${period - 1}V${-values[k]}` + (lasts ? "" : `H${period}V0`));
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", `M0 0V${-before}${steps.join("")}H${data.horizon}V0Z`);
  const curve = document.createElementNS(SVG, "svg");
  curve.setAttribute("class", className);
  curve.setAttribute("viewBox", `0 ${-most} ${data.horizon} ${most}`);
  curve.setAttribute("preserveAspectRatio", "none");
  curve.append(path);
  return curve;
}

function seriesOf(plan) {
  const [atStart, ...fills] = plan.fills;
  return {
    atStart,
    fills,
    moves: plan.tallies.map(sumOf),
    relocations: plan.tallies.map((tally) => tally[2]),
  };
}

/** The index of the busy period that is nearest to the pointer. */
function periodAt(event) {
  const box = $("#overview .line:not(.axis) .strip").getBoundingClientRect();
  const period = ((event.clientX - box.left) / box.width) * data.horizon + 0.5;
  return data.periods.reduce((best, other, k) => (Math.abs(other - period) < Math.abs(data.periods[best] - period) ? k : best), 0);
}

function drawOverview(goToPeriod) {
  const series = data.plans.map(seriesOf);
  const most = (name, least) => series.flatMap((each) => each[name]).reduce((a, b) => Math.max(a, b), least);
  const [mostMoves, mostRelocations] = [most("moves", data.limit || 1), most("relocations", 1)];
  const lines = (name, scale, draw) => series.map((each, p) => chartLine(`${name} ${letterOf(p)}\n0 to ${scale}`, draw(each)));
  drawChart($("#overview"), [
    ...lines("fill", "100 %", (each) => [stepCurve("fill", each.fills, 1, true, each.atStart)]),
    ...lines("moves", mostMoves, (each) => [stepCurve("moves", each.moves, mostMoves), ...limitLine(mostMoves)]),
    ...lines("relocations", mostRelocations, (each) => [stepCurve("relocations", each.relocations, mostRelocations)]),
  ]);
  $("#overview").addEventListener("click", (event) => goToPeriod(periodAt(event)));
  $("#overview").addEventListener("pointermove", (event) => {
    const k = periodAt(event);
    const facts = series.map(({ fills, moves, relocations }, p) => {
      return `${letterOf(p)} ${Math.round(100 * fills[k])} % full, ${moves[k]} moves, ${relocations[k]} relocated`;
    });
    $("#pointed").textContent = `${when(data.periods[k])}: ${facts.join("; ")}`;
  });
}
