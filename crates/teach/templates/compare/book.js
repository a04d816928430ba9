// The book's matrix and questions.

/**
 * Shows the programs behind a cell, with its own outlined, or hides them again.
 * @param {HTMLElement} cell
 */
function toggleCell(cell) {
  const row = around(cell, "tr");
  const behind = document.getElementById(cell.getAttribute("aria-controls") ?? "");
  if (!row || !behind) return;
  const opens = cell.getAttribute("aria-expanded") !== "true";
  const panels = all(behind, ".panel");
  behind.hidden = !opens;
  all(row, "button").forEach((each, position) => {
    const isShown = opens && each === cell;
    each.setAttribute("aria-expanded", String(isShown));
    panels[position].classList.toggle("chosen", isShown);
    if (isShown) panels[position].scrollIntoView({ block: "nearest" });
  });
}

/**
 * Only the first try at a question counts towards the score.
 * @param {HTMLElement} choice
 */
function answer(choice) {
  const question = around(choice, ".question");
  if (!question) return;
  const isRight = choice.dataset.right === "true";
  choice.classList.add(isRight ? "right" : "wrong");
  question.dataset.firstTry ??= String(isRight);
  all(question, ".verdict")[0].textContent =
    `${isRight ? "Right" : "No"}: that is the result in ${choice.dataset.givers}.`;
  const right = all(document, '[data-first-try="true"]').length;
  const tried = all(document, "[data-first-try]").length;
  all(document, "#score")[0].textContent = `${right} of ${tried} right at the first try.`;
}

document.addEventListener("click", (event) => {
  const cell = around(event.target, ".answers button");
  if (cell) toggleCell(cell);
  const choice = around(event.target, ".choices button");
  if (choice) answer(choice);
});
