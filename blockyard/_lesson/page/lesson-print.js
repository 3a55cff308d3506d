// Printing. The screen has one stage for all steps, so each step is drawn there in turn and copied into a handout.

function copyOfStep(section, index) {
  drawStep(section, false);
  const copy = element("article", "", ...$("main").cloneNode(true).children);
  copy.dataset.view = section.dataset.view;
  for (const part of $$("[hidden]", copy)) part.remove();
  for (const part of $$("[id]", copy)) part.removeAttribute("id");
  for (const part of $$(".lit", copy)) part.classList.remove("lit");
  $("h2", copy).prepend(`${index + 1}. `);
  return copy;
}

function removeHandout() {
  $(".handout")?.remove();
}

addEventListener("beforeprint", () => {
  removeHandout();
  const handout = element("div", "handout", $("h1").cloneNode(true), ...steps.map(copyOfStep));
  // Drawing a step changes every graph on the page, so the copies join the page last.
  goToStep(current);
  document.body.append(handout);
});
addEventListener("afterprint", removeHandout);
